//! The curves, and the levels that they are in.

use analysis::OrderedLevels;
use analysis::numbers::spread;
use report::{Colour, Line, LinePanel, Mark, Plate, Stroke};

use super::parts::{Captioned, level_legend, over_time, panel, sampling_note, smooth_line};
use crate::fit::presentation::Presentation;

const MOST_CURVES: usize = 200;
const CURVES_PER_PANEL: usize = 90;
const MOST_PANELS: usize = 12;

/// About `most` curves in their levels' colours. Every level shows, however small.
fn level_lines(shown: &Presentation, levels: &OrderedLevels<'_>, most: usize) -> Vec<Line> {
    let curves = &shown.fit.curves;
    let mut lines = Vec::new();
    for index in 0..levels.k {
        let members: Vec<usize> = levels.members(index).collect();
        let share = (most * members.len()).div_ceil(curves.count()).max(3);
        let colour = Colour::Level {
            index,
            of: levels.k,
        };
        let line = |i: usize| smooth_line(shown, curves.curve(members[i]), colour, Stroke::Thin);
        lines.extend(spread(members.len(), share).map(line));
    }
    lines
}

pub(super) fn curves(shown: &Presentation) -> Option<Captioned> {
    let (start, end) = shown.fit.recipe.basis.range();
    let line = |curve: &curve_io::Curve| Line {
        points: curve
            .times
            .iter()
            .copied()
            .zip(curve.values.iter().copied())
            .collect(),
        colour: Colour::Neutral,
        stroke: Stroke::Thin,
    };
    let drawn = &shown.fit.examples;
    let mut panel = panel(drawn.iter().map(line).collect());
    let slack = 0.01 * (end - start);
    if drawn.iter().any(|curve| curve.times[0] < start - slack) {
        panel.marks.push(Mark {
            x: start,
            label: "used from".into(),
        });
    }
    if drawn
        .iter()
        .any(|curve| curve.times[curve.times.len() - 1] > end + slack)
    {
        panel.marks.push(Mark {
            x: end,
            label: "used to".into(),
        });
    }
    let baseline = if shown.fit.recipe.baseline.is_some() {
        ", less their baselines"
    } else {
        ""
    };
    let caption = format!(
        "The curves as observed{baseline}.{}",
        sampling_note(shown, drawn.len())
    );
    Some(Captioned {
        caption,
        chart: over_time(shown, &shown.value_label, vec![], vec![panel]),
    })
}

pub(super) fn levels(shown: &Presentation) -> Option<Captioned> {
    let levels = shown.fit.levels();
    let lines = level_lines(shown, &levels, MOST_CURVES);
    let caption = format!(
        "The smoothed curves, coloured by level.{}",
        sampling_note(shown, lines.len())
    );
    Some(Captioned {
        caption,
        chart: over_time(
            shown,
            &shown.value_label,
            level_legend(levels.k),
            vec![panel(lines)],
        ),
    })
}

pub(super) fn plate(shown: &Presentation) -> Option<Captioned> {
    let (ids, positions): (Vec<_>, Vec<_>) = shown.fit.input_order().unzip();
    let layout = curve_io::place_on_plate(&ids)?;
    let levels = shown.fit.levels();
    let mut legend = level_legend(levels.k);
    legend.extend(
        positions
            .contains(&None)
            .then(|| ("No level".to_owned(), Colour::Neutral)),
    );
    let mut plate = Plate::new(legend)
        .at_least(layout.rows * layout.columns)
        .empty_name("No curve");
    for (&(row, column), curve) in layout.wells.iter().zip(positions) {
        let (colour, label) = match curve.map(|curve| levels.labels[curve]) {
            Some(index) => (
                Colour::Level {
                    index,
                    of: levels.k,
                },
                (index + 1).to_string(),
            ),
            None => (Colour::Neutral, String::new()),
        };
        plate.fill(row, column, colour, label).ok()?;
    }
    Some(Captioned {
        caption:
            "Each well's level. Levels that follow the plate's edges, rows or columns, and not \
                  your design, point to an effect of position."
                .into(),
        chart: plate.into(),
    })
}

pub(super) fn levels_by_k(shown: &Presentation) -> Option<Captioned> {
    let by_k = shown.fit.levels_by_k();
    let panels = spread(by_k.len(), MOST_PANELS).map(|index| {
        let levels = by_k[index];
        let title = format!(
            "K = {}{}",
            levels.k,
            if index == shown.fit.search.choice.index {
                " (chosen)"
            } else {
                ""
            }
        );
        LinePanel {
            title,
            ..panel(level_lines(shown, &levels, CURVES_PER_PANEL))
        }
    });
    let ends = ["Lowest level", "Highest level"].into_iter().enumerate();
    let legend = ends
        .map(|(index, name)| (name.to_owned(), Colour::Level { index, of: 2 }))
        .collect();
    let sampled = shown.fit.curves.count() > CURVES_PER_PANEL;
    let caption = format!(
        "The levels for each K{}.",
        if sampled {
            ", shown on a sample of the curves"
        } else {
            ""
        }
    );
    Some(Captioned {
        caption,
        chart: over_time(shown, &shown.value_label, legend, panels.collect()),
    })
}

pub(super) fn means(shown: &Presentation) -> Option<Captioned> {
    let levels = shown.fit.levels();
    let legend = level_legend(levels.k);
    let lines = shown
        .fit
        .means
        .iter()
        .zip(&legend)
        .map(|(mean, entry)| smooth_line(shown, mean, entry.1, Stroke::Bold));
    let panels = vec![panel(lines.collect())];
    Some(Captioned {
        caption: "Each level's mean curve.".into(),
        chart: over_time(shown, &shown.value_label, legend, panels),
    })
}
