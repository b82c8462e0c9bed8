//! Reproducible simulation studies of curve clustering.
//!
//! A [`Study`] is read from a config, or put together by a [`StudyBuilder`]. A [`Run`] computes its
//! rows, in a [`Folder`] that saves each as it is finished, or in memory. That gives [`Results`],
//! which summarise themselves and can be [`compare`]d with a baseline.
//!
//! ```
//! use montecarlo::{Metric, Run, Study};
//! use serde_json::json;
//!
//! let study = Study::builder()
//!     .set("replicates", 5)
//!     .data(json!({"q": [0.025, 0.2], "n": 60}))
//!     .method(json!({"kind": "kmeans"}))
//!     .build()?;
//! let results = Run::new(&study).finish()?;
//! assert!(results.summary(1, 0, Metric::Ari).mean > results.summary(0, 0, Metric::Ari).mean);
//! # Ok::<(), montecarlo::Error>(())
//! ```

// The leaves.
mod cancel;
mod error;
mod fault;
mod limits;
mod metric;
mod named_metric;
mod notice;
mod streams;
mod values;

// Each folder uses only the leaves and the folders above it.
mod external;

mod sources;

mod design;

mod store;

mod summary;

mod run;

pub use analysis::numbers::quantile;
pub use analysis::words::format_number;
pub use analysis::{Build, parse_k_range};
pub use cancel::{Cancel, interrupt};
pub use design::builder::StudyBuilder;
pub use design::entries::{MethodEntry, Precision, ScenarioEntry, SourceEntry};
pub use design::figures::{FigureEntry, FigureKind};
pub use design::manifest::Manifest;
pub use design::overrides::Override;
pub use design::shard::Shard;
pub use design::study::Study;
#[doc(hidden)]
pub use design::wording::Wording;
pub use error::{Error, ErrorKind};
pub use external::method::Reply;
pub use external::metric::{CustomMetric, MetricInput};
pub use external::requests::Request;
pub use fault::{Fault, panic_message};
pub use metric::Metric;
pub use named_metric::NamedMetric;
pub use notice::Notice;
pub use run::replay::{Replay, Replayed, ReplayedRow};
pub use run::runner::{Run, run};
pub use run::shards::recheck_shards;
pub use run::worker::Progress;
pub use sources::components::generator::{Generator, Simulated};
pub use sources::components::scenario::{Scenario, Spacing};
pub use sources::data_set::DataSet;
pub use sources::drawn::{Drawn, Smooth};
pub use sources::example::{Example, ExampleCurve};
pub use sources::source::{DataSource, Draw, Sample};
#[doc(hidden)]
pub use store::estimates::{MeansSketch, SketchedChannel};
pub use store::folder::Folder;
pub use store::merge::merge;
pub use store::partition::Partition;
pub use store::remarks::DataMessage;
pub use store::results::{Failure, Results};
pub use store::rows::Row;
pub use summary::ranks::Ranking;
pub use summary::regression::{Comparison, Finding, compare, compare_exactly, compare_on};
pub use summary::standings::Standing;
pub use summary::statistics::{Difference, Summary, Whiskers};
