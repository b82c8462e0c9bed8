//! From observed curves to ordered levels, and a model that predicts them.
//!
//! [`fit`] [`prepare`]s the curves, [`search_k`]es the numbers of levels, checks how well the
//! model suits, and resamples. It prints nothing: [`Finding`]s, [`Warning`]s and [`Note`]s are
//! values. [`fit_levels`] stops at the levels, and [`fit_subjects`] takes several channels.
//!
//! ```
//! use analysis::{Curve, Options};
//!
//! let curve = |height: f64| Curve {
//!     id: format!("height {height}"),
//!     times: (0..30).map(f64::from).collect(),
//!     values: (0..30).map(|t| height * f64::from(t).sqrt()).collect(),
//! };
//! let mut options = Options::default();
//! options.k = 2..=2;
//! let fit = analysis::fit([5.0, 1.1, 0.9, 5.1].map(curve).into(), &options)?;
//! assert_eq!(fit.levels().labels, [1, 0, 0, 1]);
//! assert_eq!(fit.model().predict(vec![curve(4.0)])?.levels, [1]);
//! # Ok::<(), analysis::Error>(())
//! ```

mod aligned;
mod amounts;
mod blank;
mod change;
mod channel;
mod dates;
mod diagnostics;
mod error;
mod finding;
mod fit;
mod gaps;
mod levelling;
mod levels;
mod model;
mod new_curves;
mod note;
pub mod numbers;
mod options;
mod plan;
mod preparation;
mod prepare;
mod program;
mod progress;
mod recipe;
mod search;
mod second_order;
mod selection;
mod smoothing;
mod span;
mod stability;
mod warning;
pub mod words;

pub use amounts::{Amount, Amounts, Calibration, Check, Flag, Known, KnownScale, Support};
pub use change::{Change, ChangeKind};
pub use channel::{FittedChannel, PartialCurve};
pub use curve_io::{Channel, Curve, Subjects};
pub use error::{Error, ErrorKind};
pub use fda_core::{BasisKind, ChannelWeights};
pub use finding::Finding;
pub use fit::{Fit, fit, fit_subjects, fit_subjects_with_progress};
pub use levelling::{ChannelFunctions, Levelling, fit_levels, fit_subject_levels};
pub use levels::OrderedLevels;
pub use model::{Model, Prediction};
pub use note::Note;
pub use options::{Method, Options};
pub use preparation::{Partial, Preparation, parse_channel_weights};
pub use prepare::{Prepared, Preparer, prepare};
pub use program::Build;
pub use progress::Progress;
pub use recipe::Recipe;
pub use search::{Search, Threads, parse_k_range, search_k};
pub use span::Span;
pub use stability::Stability;
pub use warning::Warning;
