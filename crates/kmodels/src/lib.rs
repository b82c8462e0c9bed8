//! The `kmodels` program, and how it presents fits and studies.
//!
//! The work is done by the `analysis` and `montecarlo` crates. [`fit::Presentation`] and
//! [`study::publish`] turn their results into files, and [`run`] is the whole command line. Only
//! the commands use the terminal.

mod arguments;
mod cli;
mod commands;
mod console;
mod error;
pub mod fit;
mod given;
mod output;
mod program;
mod r;
mod reading_page;
mod signals;
mod slurm;
mod spelling;
pub mod study;
mod text;
mod truth;

pub use cli::run;
pub use error::{Error, ErrorKind};
pub use program::program;
pub use truth::{Truth, truth_of};
#[doc(hidden)]
pub use {
    given::{GivenLevels, unpack_curves},
    spelling::Language,
};
