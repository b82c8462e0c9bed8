//! Distances and means of curves that differ in timing, and k-means with them.
//!
//! This crate serves `clusterers`, and none of its items is offered to other programs. It sees
//! curves as values on one even grid, and counts time in steps of that grid.
#![doc(hidden)]

mod aligner;
mod dtw;
mod kmeans;
mod lanes;
mod registration;
mod series;
mod shape;
#[cfg(test)]
mod testing;
mod warp;

pub use aligner::{Aligner, Centre, Match, Member};
pub use dtw::Dtw;
pub use kmeans::{Solution, draw_seeds, kmeans, polish};
pub use registration::{Limits, Measure, Registration, common_clocks};
pub use series::{Series, interpolate};
pub use shape::ShapeBased;
pub use warp::Warp;
