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
    /// The run was [cancelled](crate::Cancel) or [interrupted](crate::interrupt).
    #[error("interrupted; finished work is saved, and the same command carries on")]
    Interrupted,
}

/// What an [`Error`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A config, a file, a folder or a program that the user gave.
    Input,
    /// The machine, as with a full disk.
    Running,
    /// The run was asked to stop.
    Interrupted,
}

impl Error {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Input(_) => ErrorKind::Input,
            Self::Running(_) => ErrorKind::Running,
            Self::Interrupted => ErrorKind::Interrupted,
        }
    }

    pub(crate) fn saving(path: &Path, cause: &io::Error) -> Self {
        Self::Running(format!(
            "cannot write {}: {cause}; once that is mended, the same command carries on",
            path.display()
        ))
    }

    pub(crate) fn reading(path: &Path, cause: &io::Error) -> Self {
        Self::Input(format!("cannot read {}: {cause}", path.display()))
    }
}

impl From<curve_io::ReadError> for Error {
    fn from(error: curve_io::ReadError) -> Self {
        Self::Input(error.to_string())
    }
}
