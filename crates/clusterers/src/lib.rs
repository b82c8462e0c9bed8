//! K-Models, its competitors, and scores for partitions of curves.
//!
//! Every method implements [`Clusterer`]. To cluster a matrix with a curve in each row:
//!
//! ```
//! use clusterers::{Clusterer, CurveSet, Dataset, KModels};
//!
//! let times: Vec<f64> = (0..50).map(f64::from).collect();
//! let rows: Vec<Vec<f64>> = [5.0, 1.1, 9.2, 0.9, 8.8, 5.1]
//!     .iter()
//!     .map(|height| times.iter().map(|t| height * t / (t + 10.0)).collect())
//!     .collect();
//!
//! let curves = CurveSet::from_rows(&times, &rows)?;
//! let levels = KModels::default().cluster(&Dataset::new(&curves), 3, 2026)?;
//! assert_eq!(levels.labels, [1, 0, 2, 0, 2, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adaptation;
mod aligning;
mod classifier;
mod clusterer;
mod clustering;
mod dataset;
mod derivative;
mod effect;
mod error;
mod gaussians;
mod guide;
mod kernels;
mod labels;
mod line;
mod methods;
mod order;
mod path;
mod route;
mod rule;
pub mod scores;
mod selection;
mod settings;
mod shared;
mod starts;
mod tree;

pub use adaptation::Adaptation;
pub use aligning::{AlignedRule, Alignment, Overlay, Timing};
pub use classifier::{Classified, Classifier};
pub use clusterer::Clusterer;
pub use clustering::Clustering;
pub use dataset::{Dataset, MOST_EXACT_CURVES};
pub use effect::{Effect, Scale, Scorer};
pub use error::{FitError, OptionError};
pub use fda_core::CurveSet;
pub use gaussians::{Covariance, Gaussians};
pub use guide::{Estimate, Guidance, Guide};
pub use methods::{
    AdaptiveKModels, AlignedKMeans, Auto, DtwKMeans, FpcaKMeans, GuidedKModels, Init, KMeans,
    KModels, KShape, Mixture, Pam, PathKModels, Ward, aligns, is_ordered, kinds, method,
};
pub use order::Order;
pub use path::{Path, Waypoint};
pub use route::{Route, RouteKind};
pub use rule::{Examples, Rule, SlopeRule};
pub use selection::{Candidate, Choice, choose_k};
pub use settings::{Settings, suggest};
