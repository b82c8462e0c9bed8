//! What a fit's figures are made of.

use report::{Chart, Colour, Frame, Line, LinePanel, Lines, Stroke};

use crate::fit::presentation::Presentation;

/// Smooth curves are drawn, and written, at this many times.
pub(in crate::fit) const POINTS: usize = 201;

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

pub(super) fn over_time(
    shown: &Presentation,
    y_label: &str,
    legend: Vec<(String, Colour)>,
    panels: Vec<LinePanel>,
) -> Chart {
    Chart::Lines(Lines {
        frame: frame(&shown.time_label, y_label),
        legend,
        panels,
    })
}

pub(super) fn panel(lines: Vec<Line>) -> LinePanel {
    LinePanel {
        lines,
        ..LinePanel::default()
    }
}

pub(super) fn smooth_line(
    shown: &Presentation,
    curve: &[f64],
    colour: Colour,
    stroke: Stroke,
) -> Line {
    let space = shown.fit.curves.space();
    let times = space.basis().grid(POINTS);
    let values = space.evaluate(curve, &times);
    Line {
        points: times.into_iter().zip(values).collect(),
        colour,
        stroke,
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
