//! The crate's behaviour, as seen in the SVG, PNG, PDF, HTML and text that it returns.

mod axes;
mod boxplots;
mod histograms;
mod limits;
mod lines;
mod loops;
mod pages;
mod panels;
mod paper;
mod plates;
mod ranks;
mod results;
mod studies;
mod support;
mod tables;
