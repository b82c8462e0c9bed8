//! Talking to users' programs, for methods, metrics and generators alike.
//!
//! `docs/adding-a-method.md` and `docs/data-sources.md` describe the protocols.

pub(crate) mod command;
pub(crate) mod generator;
pub(crate) mod method;
pub(crate) mod metric;
mod process;
pub(crate) mod programs;
pub(crate) mod requests;
mod standard_error;
mod system;
mod watched;
mod wishes;
