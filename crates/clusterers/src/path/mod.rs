//! An order along a curved path: the slowest mode of a random walk from curve to similar curve,
//! once by values and once by slopes. `docs/methods.md` has an outline.

mod bridges;
mod faint;
mod fitted;
mod lanczos;
mod links;
mod neighbours;
mod scorer;
mod signal;
mod view;

pub use fitted::{Path, Waypoint};
pub(crate) use neighbours::{Neighbours, neighbours};
pub(crate) use scorer::PathScorer;
