//! Two orders of the same curves, against each other.

use analysis::numbers::spread;
use report::{Chart, Colour, Line, Lines, Stroke};

use super::parts::{Captioned, View, frame, level_legend, over_time, panel, sampling_note};
use crate::fit::presentation::Presentation;

const MAX_POINTS: usize = 1500;

pub(super) fn scores(shown: &Presentation) -> Option<Captioned> {
    let second = shown.fit.second_order.as_ref()?;
    let (across, up) = (shown.fit.levels().scores, second.scores()?);
    let legend = second_legend(second.k);
    let mut lines: Vec<Line> = (legend.iter())
        .map(|&(_, colour)| Line {
            points: Vec::new(),
            colour,
            stroke: Stroke::Points,
        })
        .collect();
    for curve in spread(across.len(), MAX_POINTS) {
        lines[second.labels[curve]]
            .points
            .push((across[curve], up[curve]));
    }
    Some(Captioned {
        caption: format!(
            "Each curve's score in both orders, coloured by its level in the second. labels.csv \
             has that as second_level.{}",
            sampling_note(shown, across.len().min(MAX_POINTS))
        ),
        chart: Chart::Lines(Lines {
            frame: frame("Score in the order taken", "Score in the second order"),
            legend,
            panels: vec![panel(lines)],
        }),
    })
}

pub(super) fn means(shown: &Presentation) -> Option<Captioned> {
    let second = shown.fit.second_order.as_ref()?;
    let means = second
        .means(&clusterers::Dataset::new(&shown.fit.curves))
        .ok()?;
    let legend = second_legend(second.k);
    let draw = |view: View<'_>| {
        let levels = means.iter().zip(&legend);
        panel(
            levels
                .map(|(mean, &(_, colour))| view.line(mean, colour, Stroke::Bold))
                .collect(),
        )
    };
    Some(Captioned {
        caption: "The mean curve of each level of the second order.".into(),
        chart: over_time(shown, &shown.value_label, legend.clone(), draw),
    })
}

fn second_legend(k: usize) -> Vec<(String, Colour)> {
    let named = |(level, (_, colour))| (format!("Second level {level}"), colour);
    (1..).zip(level_legend(k)).map(named).collect()
}
