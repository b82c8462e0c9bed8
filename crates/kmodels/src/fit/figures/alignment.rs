//! The curves before and after a method has aligned them.

use analysis::numbers::spread;
use clusterers::Overlay;
use report::{Chart, Line, LinePanel, Lines, Stroke};

use super::parts::{Captioned, MAX_PANELS, frame, level_legend, sampling_note, views};
use crate::fit::presentation::Presentation;

/// Longer curves are drawn at this many of their times.
const MAX_POINTS: usize = 400;

pub(super) fn alignment(shown: &Presentation) -> Option<Captioned> {
    let (levels, overlays) = (shown.fit.levels(), &shown.fit.overlays);
    let alignment = levels.alignment?;
    let (points, legend) = (alignment.points(), level_legend(levels.k));
    let view = views(shown, 1)[0];
    let times = view.functions.basis().grid(points);
    let line = |values: &[f64], colour, stroke| Line {
        points: spread(points, MAX_POINTS)
            .map(|at| (times[at], values[at]))
            .collect(),
        colour,
        stroke,
    };
    let panel = |title: String, shows: &[usize], is_after: bool| {
        let mut lines = Vec::new();
        for (curve, Overlay { before, after, .. }) in overlays {
            let (level, values) = (levels.labels[*curve], if is_after { after } else { before });
            if shows.contains(&level) {
                lines.push(line(
                    &values[view.index * points..],
                    legend[level].1,
                    Stroke::Thin,
                ));
            }
        }
        let mean = |&level: &usize| {
            line(
                &alignment.mean(level, view.index, &times),
                legend[level].1,
                Stroke::Bold,
            )
        };
        lines.extend(shows.iter().filter(|_| is_after).map(mean));
        LinePanel {
            title,
            lines,
            ..LinePanel::default()
        }
    };
    let all: Vec<usize> = (0..levels.k).collect();
    let mut panels = vec![panel("Before alignment".into(), &all, false)];
    let aligned = |&level: &usize| panel(format!("Level {}, aligned", level + 1), &[level], true);
    match levels.k < MAX_PANELS {
        true => panels.extend(all.iter().map(aligned)),
        false => panels.push(panel("Aligned".into(), &all, true)),
    }
    Some(Captioned {
        caption: format!(
            "The curves{} before alignment, and after it with the timing of their level's mean, which is bold.{} labels.csv has each curve's {}.",
            if shown.fit.channels.len() > 1 {
                " of one channel"
            } else {
                ""
            },
            sampling_note(shown, overlays.len()),
            Vec::from_iter(alignment.timings()[0].columns().map(|own| own.0)).join(", "),
        ),
        chart: Chart::Lines(Lines {
            frame: frame(&shown.time_label, &view.y_label(shown)),
            legend,
            panels,
        }),
    })
}
