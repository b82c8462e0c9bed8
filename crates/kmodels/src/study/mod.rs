//! What a study shows: its tables, figures and report.

pub(crate) mod caveats;
mod choices;
pub(crate) mod data_files;
mod design;
pub(crate) mod examples;
pub(crate) mod exports;
pub(crate) mod figures;
mod files;
pub(crate) mod hints;
pub(crate) mod label_table;
mod mean_curves;
mod page;
pub(crate) mod phrasing;
pub(crate) mod scoreboard;
mod sweeps;
pub(crate) mod tables;
mod trade_off;
pub(crate) mod troubles;
pub(crate) mod verdict;

pub(crate) use choices::choice_of_k;
pub use files::{publish, texts};
pub(crate) use files::{publish_partial, read_latest, redraw, require_replicate};
pub use troubles::warnings;
