//! Estimates of a quantity from a few curves at which it is known, the standards: an average of
//! Gaussian process regressions. `docs/methods.md` has an outline.

mod average;
mod components;
mod features;
mod guidance;
mod kernels;
mod regression;
mod scorer;
mod size;

pub use average::Estimate;
pub use guidance::Guidance;
pub use scorer::Guide;
