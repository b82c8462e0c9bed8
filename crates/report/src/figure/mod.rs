//! From the description of a chart to shapes at fixed positions, with a module for each kind.

mod arrangement;
mod boxplots;
mod facets;
mod histogram;
mod lines;
mod means;
mod nested_loop;
mod plan;
mod plate;
mod ranks;
mod tukey;
mod view;

use self::lines::Axes;
use crate::chart::Chart;
use crate::chart::plain::{Boxplots, Histogram, Lines};
use crate::error::ReportError;
use crate::render::scene::Scene;
use crate::render::{pdf, raster, svg};
use crate::size::{Size, UNITS_PER_MM};

/// A laid-out figure, ready to be written as SVG, PNG or PDF.
///
/// A figure has the width that it was given, and grows in height with its content. Its size in
/// bytes is bounded: lines are thinned, and where there are more panels, series or lines than
/// anyone could read, some are left out and a note at the foot of the figure says so.
#[derive(Debug, Clone)]
pub struct Figure {
    scene: Scene,
    has_omissions: bool,
}

impl Figure {
    /// Lays out any chart at a size.
    pub fn new(chart: impl Into<Chart>, size: Size) -> Figure {
        let sheet = match chart.into() {
            Chart::Boxplots(chart) => boxplots::lay_out(boxplots::facets_of(chart), size),
            Chart::BoxPanels(chart) => boxplots::lay_out(chart.into(), size),
            Chart::MeanPanels(chart) => means::lay_out(chart.into(), size),
            Chart::Lines(chart) => lines::lay_out(chart, size, Axes::Shared),
            Chart::SeparateLines(chart) => lines::lay_out(chart, size, Axes::Own),
            Chart::LinesOnLogY(chart) => lines::lay_out(chart, size, Axes::LogY),
            Chart::LinesOnLogAxes(chart) => lines::lay_out(chart, size, Axes::LogBoth),
            Chart::LinesOnLogX(chart) => lines::lay_out(chart, size, Axes::LogX),
            Chart::Histogram(chart) => histogram::lay_out(chart, size),
            Chart::NestedLoop(chart) => nested_loop::lay_out(chart, size),
            Chart::Ranks(chart) => ranks::lay_out(chart, size),
            Chart::Plate(chart) => plate::lay_out(chart, size),
        };
        Figure {
            has_omissions: sheet.notes.has_omissions,
            scene: sheet.finish(),
        }
    }

    /// Lays out Tukey boxplots at the default size.
    pub fn boxplots(chart: Boxplots) -> Figure {
        Figure::new(chart, Size::default())
    }

    /// Lays out panels of lines at the default size.
    pub fn lines(chart: Lines) -> Figure {
        Figure::new(chart, Size::default())
    }

    /// Lays out a stacked histogram at the default size.
    pub fn histogram(chart: Histogram) -> Figure {
        Figure::new(chart, Size::default())
    }

    /// Whether no panel, group or series is left out, and the figure is no taller than it was
    /// asked to be, or else than a page's 230 mm. If not, another kind of chart may suit better.
    pub fn fits(&self) -> bool {
        !self.has_omissions && self.scene.height <= self.scene.paper.greatest_height()
    }

    /// The width and height on paper.
    pub fn millimetres(&self) -> (f64, f64) {
        let (width, height) = self.scene.size();
        (
            f64::from(width) / UNITS_PER_MM,
            f64::from(height) / UNITS_PER_MM,
        )
    }

    /// An SVG document, which can also be placed inside HTML as it is. At the default size it is
    /// 800 pixels wide, and at any other it is measured in millimetres.
    pub fn svg(&self) -> Result<String, ReportError> {
        svg::write(&self.scene)
    }

    /// A PNG image at 300 dpi, which is 2000 pixels wide at the default size. Its text is set in
    /// DejaVu Sans, and a character which that font lacks, such as a Chinese one, shows as an
    /// empty box.
    pub fn png(&self) -> Result<Vec<u8>, ReportError> {
        raster::write(&self.scene)
    }

    /// A vector PDF of one page, as large as the figure, with the part of DejaVu Sans that it uses.
    /// A character which that font lacks shows as an empty box, but is still found by a search.
    pub fn pdf(&self) -> Result<Vec<u8>, ReportError> {
        pdf::write(&self.scene)
    }
}
