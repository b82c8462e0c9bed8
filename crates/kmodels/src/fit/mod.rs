//! What a fit shows: its tables, figures and report.

pub(crate) mod amounts;
mod figures;
pub(crate) mod files;
mod functions;
mod page;
mod presentation;
pub(crate) mod progress;
pub(crate) mod tables;

pub(crate) use figures::POINTS;
pub use presentation::Presentation;
