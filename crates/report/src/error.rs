//! The crate's one error type.

use std::fmt::Display;

/// A figure or page could not be rendered. Odd data are never the cause: they are drawn as far as
/// they can be.
#[derive(Debug, Clone, thiserror::Error)]
#[error("cannot {action}: {cause}")]
pub struct ReportError {
    action: &'static str,
    cause: String,
}

impl ReportError {
    pub(crate) fn new(action: &'static str, cause: impl Display) -> Self {
        let cause = cause.to_string();
        Self { action, cause }
    }
}
