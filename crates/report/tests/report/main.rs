//! The crate's behaviour, as seen in the SVG, PNG, HTML and text that it returns.

mod axes;
mod boxplots;
mod histograms;
mod limits;
mod lines;
mod pages;
mod support;
mod tables;
