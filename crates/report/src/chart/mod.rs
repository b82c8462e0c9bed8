//! Descriptions of what a figure shows.

pub(crate) mod panels;
pub(crate) mod plain;
pub(crate) mod plate;
pub(crate) mod ranks;
pub(crate) mod series;
pub(crate) mod sweep;

use panels::Panels;
use plain::{Boxplots, Histogram, Lines, TukeyBox};
use plate::Plate;
use ranks::Ranks;
use sweep::{Estimate, NestedLoop};

/// Any chart. Each kind converts into this with `into()`, and can then be drawn at several sizes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Chart {
    /// Boxes in panels that each have their own title and groups.
    Boxplots(Boxplots),
    /// Curves or points in panels that each have their own title.
    Lines(Lines),
    /// The same, where each panel has axes of its own.
    SeparateLines(Lines),
    /// The same, on shared axes of which the vertical one is logarithmic.
    LinesOnLogY(Lines),
    /// The same, where both are.
    LinesOnLogAxes(Lines),
    /// The same, where only the horizontal one is.
    LinesOnLogX(Lines),
    /// Stacked counts.
    Histogram(Histogram),
    /// Boxes in a grid with named rows and columns.
    BoxPanels(Panels<TukeyBox>),
    /// Means and their intervals in a grid with named rows and columns.
    MeanPanels(Panels<Estimate>),
    /// Every scenario of many axes along one line.
    NestedLoop(NestedLoop),
    /// Mean ranks, and the groups that cannot be told apart.
    Ranks(Ranks),
    /// The wells of a microplate.
    Plate(Plate),
}

impl Lines {
    /// With axes of its own for each panel, as panels in different units need.
    pub fn with_own_axes(self) -> Chart {
        Chart::SeparateLines(self)
    }
}

macro_rules! charts_from {
    ($($variant:ident($kind:ty)),* $(,)?) => {$(
        impl From<$kind> for Chart {
            fn from(chart: $kind) -> Self {
                Self::$variant(chart)
            }
        }
    )*};
}

charts_from!(
    Boxplots(Boxplots),
    Lines(Lines),
    Histogram(Histogram),
    BoxPanels(Panels<TukeyBox>),
    MeanPanels(Panels<Estimate>),
    NestedLoop(NestedLoop),
    Ranks(Ranks),
    Plate(Plate),
);
