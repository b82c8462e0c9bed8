//! Layout: from the description of a chart to shapes at fixed positions.
//!
//! Lengths are in the units of [`crate::render`]: PNG pixels, 2.5 to a pixel on screen.

mod axis;
mod boxplots;
pub(crate) mod chart;
mod histogram;
mod labels;
mod legend;
mod lines;
mod marks;
mod sheet;
mod strokes;
mod thinning;
mod tukey;

use crate::error::ReportError;
use crate::render::scene::Scene;
use crate::render::{raster, svg};
use chart::{Boxplots, Histogram, Lines};

/// A laid-out figure, ready to be written as SVG or PNG.
///
/// A figure has a fixed width and grows in height with its content. Its SVG stays under about
/// 700 KB: lines are thinned, and where there are more panels, series or lines than anyone could
/// read, some are left out and a note at the foot of the figure says so.
#[derive(Debug, Clone)]
pub struct Figure {
    scene: Scene,
}

impl Figure {
    /// Lays out Tukey boxplots.
    pub fn boxplots(chart: Boxplots) -> Figure {
        let scene = boxplots::lay_out(chart);
        Figure { scene }
    }

    /// Lays out panels of lines.
    pub fn lines(chart: Lines) -> Figure {
        let scene = lines::lay_out(chart);
        Figure { scene }
    }

    /// Lays out a stacked histogram.
    pub fn histogram(chart: Histogram) -> Figure {
        let scene = histogram::lay_out(chart);
        Figure { scene }
    }

    /// An SVG document 800 pixels wide, which can also be placed inside HTML as it is.
    pub fn svg(&self) -> Result<String, ReportError> {
        svg::write(&self.scene)
    }

    /// A PNG image 2000 pixels wide, marked as 300 dpi. Its text is set in DejaVu Sans, and a
    /// character which that font lacks, such as a Chinese one, shows as an empty box.
    pub fn png(&self) -> Result<Vec<u8>, ReportError> {
        raster::write(&self.scene)
    }
}
