//! How good a partition is: against the truth, or by the curves alone.

mod accuracy;
mod agreement;
mod following;
mod matching;
mod permutation;
mod silhouette;
mod spread;

pub use accuracy::Accuracy;
pub use agreement::Agreement;
pub use following::poorly_explained;
pub(crate) use following::{centred_ranks, misplaces_the_largest};
#[doc(hidden)]
pub use matching::cheapest_matching;
pub use permutation::MOST_PERMUTED;
pub(crate) use silhouette::silhouette;
pub use silhouette::{projection_silhouettes, silhouettes};
pub(crate) use spread::{CLEAR_SEPARATION, LevelSpreads, between_squares, within_squares};
pub use spread::{bss_wss, separations};
