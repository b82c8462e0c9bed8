//! Reproducible simulation studies of curve clustering.
//!
//! A [`Study`] is read from a config. Run in a [`Folder`], which saves each row as it is finished,
//! it gives [`Results`], which summarise themselves and can be [`compare`]d with a baseline.

mod command;
mod config;
mod error;
mod generator;
mod manifest;
mod merge;
mod metrics;
mod regression;
mod results;
mod rows;
mod runner;
mod statistics;
mod store;
mod streams;
mod tables;
mod template;

pub use config::{Override, Study, parse_k_range};
pub use error::Error;
pub use generator::{Generator, Scenario, Simulated, Spacing};
pub use manifest::{Build, Manifest, MethodEntry, Precision, ScenarioEntry, Shard};
pub use merge::merge;
pub use metrics::Metric;
pub use regression::{Comparison, Finding, compare, compare_exactly};
pub use results::{Failure, Results};
pub use runner::{Progress, interrupt, panic_message, run};
pub use statistics::{Difference, Summary, Whiskers, quantile};
pub use store::Folder;
pub use tables::format_number;
