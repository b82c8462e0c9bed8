use std::fmt::Display;

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// Why a command stops early: one line with the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What an [`Error`] is about, which decides the exit status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A check found differences, and has listed them.
    Check,
    /// Something that the user gave is at fault.
    Input,
    /// Something failed while running.
    Running,
    /// A study was asked to stop.
    Interrupted,
    /// Whoever was reading standard output has stopped, as `head` does.
    OutputClosed,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self {
            kind,
            message: message.to_string(),
        }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn running(message: impl Display) -> Self {
        Self::new(ErrorKind::Running, message)
    }

    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl From<montecarlo::Error> for Error {
    fn from(error: montecarlo::Error) -> Self {
        match error.kind() {
            montecarlo::ErrorKind::Input => Self::input(error),
            montecarlo::ErrorKind::Interrupted => Self::new(ErrorKind::Interrupted, error),
            _ => Self::running(error),
        }
    }
}

impl From<analysis::Error> for Error {
    fn from(error: analysis::Error) -> Self {
        match error.kind() {
            analysis::ErrorKind::Writing => Self::running(error),
            _ => Self::input(error),
        }
    }
}

impl From<curve_io::ReadError> for Error {
    fn from(error: curve_io::ReadError) -> Self {
        Self::input(error)
    }
}

impl From<clusterers::FitError> for Error {
    fn from(error: clusterers::FitError) -> Self {
        Self::input(error)
    }
}

impl From<report::ReportError> for Error {
    fn from(error: report::ReportError) -> Self {
        Self::running(error)
    }
}
