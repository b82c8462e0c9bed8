//! Charts that are plain structs, in which the caller arranges the panels.

use crate::colour::Colour;

/// The words around a figure. An empty string leaves that part out.
#[derive(Debug, Clone, Default)]
pub struct Frame {
    /// The heading above the figure.
    pub title: String,
    /// What the horizontal axis measures.
    pub x_label: String,
    /// What the vertical axis measures.
    pub y_label: String,
}

/// Tukey boxplots by panel, group and series, on one shared vertical axis.
#[derive(Debug, Clone, Default)]
pub struct Boxplots {
    /// The title and axis labels.
    pub frame: Frame,
    /// The names in the legend. Series `i` has the colour `Colour::Series(i)`.
    pub series: Vec<String>,
    /// The panels, in reading order.
    pub panels: Vec<BoxPanel>,
}

/// One panel of [`Boxplots`]. Groups that do not fit side by side continue on further rows.
#[derive(Debug, Clone, Default)]
pub struct BoxPanel {
    /// The heading above the panel.
    pub title: String,
    /// The groups, from left to right.
    pub groups: Vec<BoxGroup>,
}

/// The boxes that share one label on the horizontal axis.
#[derive(Debug, Clone, Default)]
pub struct BoxGroup {
    /// The label below the boxes.
    pub label: String,
    /// One box per series. `None` means no values, and is shown by a small cross.
    pub boxes: Vec<Option<TukeyBox>>,
}

/// The statistics of one box. A box with a quartile that is not finite counts as having no values.
#[derive(Debug, Clone, Default)]
pub struct TukeyBox {
    /// The end of the lower whisker.
    pub low: f64,
    /// The first quartile.
    pub q1: f64,
    /// The median.
    pub median: f64,
    /// The third quartile.
    pub q3: f64,
    /// The end of the upper whisker.
    pub high: f64,
    /// The values beyond the whiskers, in any order.
    pub outliers: Vec<f64>,
}

/// Panels of lines on shared axes.
#[derive(Debug, Clone, Default)]
pub struct Lines {
    /// The title and axis labels.
    pub frame: Frame,
    /// What each colour means.
    pub legend: Vec<(String, Colour)>,
    /// The panels, in reading order.
    pub panels: Vec<LinePanel>,
}

/// One panel of [`Lines`].
#[derive(Debug, Clone, Default)]
pub struct LinePanel {
    /// The heading above the panel.
    pub title: String,
    /// The lines. Thin ones are drawn first, and otherwise later lines cover earlier ones.
    pub lines: Vec<Line>,
    /// A shaded region behind the lines.
    pub band: Option<Band>,
    /// Positions to point out on the horizontal axis.
    pub marks: Vec<Mark>,
}

/// One line.
#[derive(Debug, Clone, Default)]
pub struct Line {
    /// The (x, y) points in drawing order. A point that is not finite breaks the line.
    pub points: Vec<(f64, f64)>,
    /// The colour.
    pub colour: Colour,
    /// The kind of stroke.
    pub stroke: Stroke,
}

/// How a [`Line`] is drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stroke {
    /// One of many: narrow and translucent.
    #[default]
    Thin,
    /// Wide and opaque.
    Bold,
    /// Opaque and dashed.
    Dashed,
    /// Bold, with a dot at each point. If every x in the figure is whole, so are the ticks.
    Markers,
    /// Only a dot at each point, as in a scatter plot. Dots lie behind all but thin lines.
    Points,
    /// Bold, with an arrowhead at its end, as for a path through points.
    Arrow,
    /// Bold, for counts that stand side by side around whole numbers, which are the ticks.
    Spikes,
}

/// A shaded region between two curves, as long as the shortest of its three vectors.
#[derive(Debug, Clone, Default)]
pub struct Band {
    /// The horizontal positions, ascending.
    pub x: Vec<f64>,
    /// The lower edge at each position.
    pub lower: Vec<f64>,
    /// The upper edge at each position.
    pub upper: Vec<f64>,
    /// The colour, which is drawn translucent.
    pub colour: Colour,
}

/// A dashed vertical line.
#[derive(Debug, Clone, Default)]
pub struct Mark {
    /// The position on the horizontal axis.
    pub x: f64,
    /// The label above the line. It is left out where other labels leave no room.
    pub label: String,
}

/// A histogram of stacked counts.
#[derive(Debug, Clone, Default)]
pub struct Histogram {
    /// The title and axis labels.
    pub frame: Frame,
    /// The ascending bin edges: one more than there are bins.
    pub edges: Vec<f64>,
    /// The name, colour and count per bin of each stack, from the bottom up.
    pub stacks: Vec<(String, Colour, Vec<usize>)>,
    /// Positions to point out on the horizontal axis.
    pub marks: Vec<Mark>,
}
