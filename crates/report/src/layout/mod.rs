//! The parts that figures are built from.
//!
//! Lengths are dots of a 300 dpi print, which are also the PNG's pixels: 2.5 to a pixel on screen.

pub(crate) mod axis;
pub(crate) mod lattice;
pub(crate) mod legend;
pub(crate) mod marks;
pub(crate) mod notes;
pub(crate) mod plot;
pub(crate) mod scale;
pub(crate) mod sheet;
pub(crate) mod strokes;
pub(crate) mod symbols;
pub(crate) mod thinning;
