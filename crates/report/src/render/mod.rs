//! A scene of positioned shapes, and its drawing through plotters.
//!
//! The plotters backends are our own: the stock SVG backend repeats every attribute on every shape
//! and writes absolute positions, and the stock bitmap backend does not anti-alias wide strokes.
//! Plotters has none for PDF.

pub(crate) mod font;
pub(crate) mod pdf;
mod pdf_fonts;
pub(crate) mod raster;
pub(crate) mod scene;
pub(crate) mod svg;
