use std::io;
use std::path::Path;

/// Why a study could not be read, run or saved. Every message is one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something that the user gave is at fault.
    #[error("{0}")]
    Input(String),
    /// Something failed while running.
    #[error("{0}")]
    Running(String),
    /// [`interrupt`](crate::interrupt) was called.
    #[error("interrupted; finished work is saved, and the same command carries on")]
    Interrupted,
}

impl Error {
    pub(crate) fn saving(path: &Path, cause: &io::Error) -> Self {
        Self::Running(format!(
            "cannot write {}: {cause}; once that is mended, the same command carries on",
            path.display()
        ))
    }
}

impl From<curve_io::ReadError> for Error {
    fn from(error: curve_io::ReadError) -> Self {
        Self::Input(error.to_string())
    }
}
