//! What the methods that align curves share. The kernels are in the crate `alignment`.

mod comparison;
mod grid;
mod means;
mod procedure;
mod result;
mod rule;
mod silhouettes;

pub(crate) use comparison::Metric;
pub(crate) use procedure::Procedure;
pub use result::{Alignment, Timing};
pub use rule::{AlignedRule, Overlay};
