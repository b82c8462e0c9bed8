use std::fmt::Display;
use std::process::ExitCode;

use crate::console;

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

/// Why a command stops early, and with which exit status.
#[derive(Debug)]
pub(crate) enum Failure {
    /// A check found differences, and has listed them.
    Check,
    Input(String),
    Running(String),
    Interrupted(String),
    /// Whoever was reading standard output has stopped, as `head` does.
    OutputClosed,
}

impl Failure {
    pub(crate) fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    pub(crate) fn running(message: impl Display) -> Self {
        Self::Running(message.to_string())
    }

    pub(crate) fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::OutputClosed => return ExitCode::SUCCESS,
            Self::Check => return ExitCode::from(1),
            Self::Input(message) => (2, message),
            Self::Running(message) => (3, message),
            Self::Interrupted(message) => (130, message),
        };
        console::note(format!("error: {message}"));
        ExitCode::from(status)
    }
}

impl From<montecarlo::Error> for Failure {
    fn from(error: montecarlo::Error) -> Self {
        match error {
            montecarlo::Error::Input(message) => Self::Input(message),
            montecarlo::Error::Interrupted => Self::Interrupted(error.to_string()),
            other => Self::running(other),
        }
    }
}

impl From<curve_io::ReadError> for Failure {
    fn from(error: curve_io::ReadError) -> Self {
        Self::input(error)
    }
}

impl From<clusterers::FitError> for Failure {
    fn from(error: clusterers::FitError) -> Self {
        Self::input(error)
    }
}

impl From<report::ReportError> for Failure {
    fn from(error: report::ReportError) -> Self {
        Self::running(error)
    }
}
