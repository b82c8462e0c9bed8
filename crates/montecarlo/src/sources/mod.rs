//! Where data sets come from: the [`DataSource`](source::DataSource) trait, a module per kind,
//! and the observation and smoothing that they share. `docs/data-sources.md` is their manual.

pub(crate) mod command;
pub(crate) mod components;
pub(crate) mod data_set;
mod digest;
pub(crate) mod drawn;
pub(crate) mod example;
pub(crate) mod file;
pub(crate) mod formula;
pub(crate) mod groups;
pub(crate) mod kind;
pub(crate) mod means;
pub(crate) mod observation;
pub(crate) mod receipt;
pub(crate) mod source;
mod standards;
pub(crate) mod treatment;

use kind::Kind;

/// The first is the default.
pub(crate) const REGISTRY: [&Kind; 4] = [
    &components::KIND,
    &formula::KIND,
    &file::KIND,
    &command::KIND,
];
