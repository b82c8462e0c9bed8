//! The inner loops, with vector instructions chosen at run time.
//!
//! Lanes run across curves, and sums keep a fixed number of partial totals, so the width of the
//! processor's vectors never changes a bit of a result.

mod distances;
mod points;
mod real;
mod recycled;
mod vectors;

pub(crate) use distances::{Distances, TILE, is_padding, tiles_of};
pub(crate) use points::Points;
pub(crate) use recycled::Recycled;
pub(crate) use vectors::{
    Buffer, LANES, add_scaled, buffer, cluster_means, count_sizes, decay, dispatch, extremes,
    inner, label_by_cuts, normalise, position_of_least, smaller, squared_distance, sum, sum_pairs,
    vectorised,
};
