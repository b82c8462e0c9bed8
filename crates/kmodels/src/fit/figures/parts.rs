//! What a fit's figures are made of.

use analysis::FittedChannel;
use fda_core::Channel;
use report::{Chart, Colour, Frame, Line, LinePanel, Lines, Stroke};

use crate::fit::presentation::Presentation;

/// Smooth curves are drawn, and written, at this many times.
pub(crate) const POINTS: usize = 201;
pub(super) const MAX_PANELS: usize = 12;

pub(in crate::fit) struct Captioned {
    pub(in crate::fit) caption: String,
    pub(in crate::fit) chart: Chart,
}

pub(super) fn frame(x_label: &str, y_label: &str) -> Frame {
    Frame {
        title: String::new(),
        x_label: x_label.into(),
        y_label: y_label.into(),
    }
}

/// One channel of a fit.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) index: usize,
    pub(super) functions: &'a Channel,
    pub(super) seen: &'a FittedChannel,
}

impl View<'_> {
    /// A curve, a mean or β, in the channel's own unit.
    pub(super) fn line(self, curve: &[f64], colour: Colour, stroke: Stroke) -> Line {
        self.line_at(curve, self.functions.basis().grid(POINTS), colour, stroke)
    }

    pub(super) fn line_at(
        self,
        curve: &[f64],
        times: Vec<f64>,
        colour: Colour,
        stroke: Stroke,
    ) -> Line {
        let values = self.functions.evaluate(curve, &times);
        Line {
            points: times.into_iter().zip(values).collect(),
            colour,
            stroke,
        }
    }

    /// For a figure of this channel alone.
    pub(super) fn y_label(self, shown: &Presentation) -> String {
        match shown.fit.channels.len() {
            1 => shown.value_label.clone(),
            _ => self.title(shown),
        }
    }

    /// The name, and the unit unless all channels have the same.
    pub(super) fn title(self, shown: &Presentation) -> String {
        match self
            .seen
            .value_label
            .as_ref()
            .filter(|own| **own != shown.value_label)
        {
            Some(label) if label.contains(&self.seen.name) => label.clone(),
            Some(label) => format!("{}: {label}", self.seen.name),
            None => self.seen.name.clone(),
        }
    }
}

/// Up to `most` channels in their order: those that differ most between the levels.
pub(super) fn views(shown: &Presentation, most: usize) -> Vec<View<'_>> {
    let (all, named) = (shown.fit.curves.space().channels(), &shown.fit.channels);
    let mut positions: Vec<usize> = (0..all.len()).collect();
    positions.sort_by(|&a, &b| named[b].level_share.total_cmp(&named[a].level_share));
    positions.truncate(most);
    positions.sort_unstable();
    let view = |at: usize| View {
        index: at,
        functions: &all[at],
        seen: &named[at],
    };
    positions.into_iter().map(view).collect()
}

/// A panel for each channel, on axes of its own.
pub(super) fn over_time(
    shown: &Presentation,
    y_label: &str,
    legend: Vec<(String, Colour)>,
    mut draw: impl FnMut(View<'_>) -> LinePanel,
) -> Chart {
    let channels = shown.fit.channels.len();
    let titled = |view: View<'_>| LinePanel {
        title: if channels > 1 {
            view.title(shown)
        } else {
            String::new()
        },
        ..draw(view)
    };
    let mut lines = Lines {
        frame: frame(&shown.time_label, y_label),
        legend,
        panels: views(shown, MAX_PANELS).into_iter().map(titled).collect(),
    };
    if channels > MAX_PANELS {
        lines.frame.title =
            format!("The {MAX_PANELS} of {channels} channels that differ most between the levels");
    }
    if channels > 1 {
        lines.with_own_axes()
    } else {
        lines.into()
    }
}

pub(super) fn panel(lines: Vec<Line>) -> LinePanel {
    LinePanel {
        lines,
        ..LinePanel::default()
    }
}

pub(super) fn level_legend(k: usize) -> Vec<(String, Colour)> {
    (0..k)
        .map(|index| {
            (
                format!("Level {}", index + 1),
                Colour::Level { index, of: k },
            )
        })
        .collect()
}

pub(super) fn sampling_note(shown: &Presentation, drawn: usize) -> String {
    match shown.fit.curves.count() {
        count if count > drawn => {
            format!(" {drawn} of the {count} curves are drawn; all were used.")
        }
        _ => String::new(),
    }
}
