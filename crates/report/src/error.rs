//! The crate's one error type.

use std::fmt::Display;

/// What went wrong, for a program to match.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A width or height is out of range.
    Size,
    /// An axis was named that the sweep lacks, or that already has a role.
    Axis,
    /// A well lies outside the largest plate.
    Well,
    /// A figure could not be written in the format asked for.
    Figure,
    /// A page could not be written as HTML.
    Page,
}

/// A figure or page could not be made. Odd values are never the cause: they are drawn as far as
/// they can be.
#[derive(Debug, Clone, thiserror::Error)]
#[error("cannot {action}: {cause}")]
pub struct ReportError {
    kind: ErrorKind,
    action: &'static str,
    cause: String,
}

impl ReportError {
    pub(crate) fn new(kind: ErrorKind, action: &'static str, cause: impl Display) -> Self {
        Self {
            kind,
            action,
            cause: cause.to_string(),
        }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}
