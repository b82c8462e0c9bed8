//! The curves, and the levels that they are in.

use analysis::numbers::spread;
use analysis::{OrderedLevels, PartialCurve};
use report::{Chart, Colour, Line, LinePanel, Lines, Mark, Plate, Stroke};

use super::parts::{
    Captioned, MAX_PANELS, POINTS, View, frame, level_legend, over_time, panel, sampling_note,
    views,
};
use crate::fit::presentation::Presentation;

const MAX_CURVES: usize = 200;
const CURVES_PER_PANEL: usize = 90;
/// A curve with up to so many values has a dot at each.
const MAX_DOTS: usize = 9;
/// No level has a colour near it.
const COMPLETED: Colour = Colour::Series(1);

/// About `most` curves, with their levels' colours. Every level shows, however small.
fn sample(levels: &OrderedLevels<'_>, most: usize) -> Vec<(usize, Colour)> {
    let mut sample = Vec::new();
    for index in 0..levels.k {
        let members: Vec<usize> = levels.members(index).collect();
        let share = (most * members.len()).div_ceil(levels.labels.len()).max(3);
        let colour = Colour::Level {
            index,
            of: levels.k,
        };
        sample.extend(spread(members.len(), share).map(|member| (members[member], colour)));
    }
    sample
}

/// What was completed lies behind what was seen.
fn level_lines(shown: &Presentation, view: View<'_>, sample: &[(usize, Colour)]) -> Vec<Line> {
    let (mut completed, mut seen) = (Vec::new(), Vec::new());
    for &(position, colour) in sample {
        let curve = shown.fit.curves.curve(position);
        let Some(PartialCurve { stretches, .. }) = view.seen.completed.get(&position) else {
            seen.push(view.line(curve, colour, Stroke::Thin));
            continue;
        };
        seen.extend(parts(view, curve, stretches, colour, Stroke::Thin));
        completed.extend(parts(
            view,
            curve,
            &gaps(view, stretches),
            COMPLETED,
            Stroke::Thin,
        ));
    }
    completed.extend(seen);
    completed
}

type Stretch = (f64, f64);

/// The rest of the time range.
fn gaps(view: View<'_>, stretches: &[Stretch]) -> Vec<Stretch> {
    let (start, end) = view.functions.basis().range();
    let starts = [start].into_iter().chain(stretches.iter().map(|own| own.1));
    starts
        .zip(stretches.iter().map(|own| own.0).chain([end]))
        .collect()
}

fn parts(
    view: View<'_>,
    curve: &[f64],
    stretches: &[Stretch],
    colour: Colour,
    stroke: Stroke,
) -> Vec<Line> {
    let (start, end) = view.functions.basis().range();
    let part = |&(first, last): &Stretch| {
        let steps = ((last - first) / (end - start) * (POINTS - 1) as f64).ceil();
        let times = (0..=steps as usize).map(|step| first + (last - first) * step as f64 / steps);
        (first < last).then(|| view.line_at(curve, times.collect(), colour, stroke))
    };
    stretches.iter().filter_map(part).collect()
}

/// From the first to the last time at which any of a level's curves was seen.
fn stretch_seen(view: View<'_>, levels: &OrderedLevels<'_>, level: usize) -> Stretch {
    let whole = [view.functions.basis().range()];
    let stretches = |curve| {
        view.seen
            .completed
            .get(&curve)
            .map_or(&whole[..], |own| &own.stretches)
    };
    let all = levels.members(level).flat_map(stretches).copied();
    all.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or(whole[0])
}

fn points_of(curve: &curve_io::Curve) -> Vec<(f64, f64)> {
    curve
        .times
        .iter()
        .copied()
        .zip(curve.values.iter().copied())
        .collect()
}

/// The values of a curve that has few.
fn dots(curve: &curve_io::Curve, colour: Colour) -> Option<Line> {
    let mut points = points_of(curve);
    points.retain(|(_, value)| !value.is_nan());
    (points.len() <= MAX_DOTS).then_some(Line {
        points,
        colour,
        stroke: Stroke::Points,
    })
}

pub(super) fn curves(shown: &Presentation) -> Option<Captioned> {
    let draw = |view: View<'_>| {
        let drawn = &view.seen.examples;
        let line = |curve| Line {
            points: points_of(curve),
            colour: Colour::Neutral,
            stroke: Stroke::Thin,
        };
        let mut panel = panel(drawn.iter().map(line).collect());
        if !view.seen.completed.is_empty() {
            panel.lines.extend(
                drawn
                    .iter()
                    .filter_map(|curve| dots(curve, Colour::Neutral)),
            );
        }
        let (start, end) = view.functions.basis().range();
        let slack = 0.01 * (end - start);
        let mut mark = |x: f64, label: &str| {
            panel.marks.push(Mark {
                x,
                label: label.into(),
            })
        };
        if drawn.iter().any(|curve| curve.times[0] < start - slack) {
            mark(start, "used from");
        }
        if drawn
            .iter()
            .any(|curve| curve.times[curve.times.len() - 1] > end + slack)
        {
            mark(end, "used to");
        }
        panel
    };
    let baseline = if shown.fit.recipe.baseline.is_some() {
        ", less their baselines"
    } else {
        ""
    };
    let sampling = sampling_note(shown, shown.fit.examples.len());
    Some(Captioned {
        caption: format!("The curves as observed{baseline}.{sampling}"),
        chart: over_time(shown, &shown.value_label, vec![], draw),
    })
}

pub(super) fn levels(shown: &Presentation) -> Option<Captioned> {
    let levels = shown.fit.levels();
    let sample = sample(&levels, MAX_CURVES);
    let draw = |view: View<'_>| {
        let mut lines = level_lines(shown, view, &sample);
        let values = |&(position, colour): &(usize, Colour)| {
            dots(&view.seen.completed.get(&position)?.observed, colour)
        };
        lines.extend(sample.iter().filter_map(values));
        panel(lines)
    };
    let mut legend = level_legend(levels.k);
    let mut caption = "The smoothed curves, coloured by level.".to_owned();
    if shown.fit.seen.is_some() {
        legend.push(("Completed".to_owned(), COMPLETED));
        caption += " They are orange where they were completed, and any dots are the values of curves that have few.";
    }
    Some(Captioned {
        caption: caption + &sampling_note(shown, sample.len()),
        chart: over_time(shown, &shown.value_label, legend, draw),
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
    let view = views(shown, 1)[0];
    let panels = spread(by_k.len(), MAX_PANELS).map(|index| {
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
            ..panel(level_lines(shown, view, &sample(&levels, CURVES_PER_PANEL)))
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
        chart: Chart::Lines(Lines {
            frame: frame(&shown.time_label, &view.y_label(shown)),
            legend,
            panels: panels.collect(),
        }),
    })
}

pub(super) fn means(shown: &Presentation) -> Option<Captioned> {
    let levels = shown.fit.levels();
    let legend = level_legend(levels.k);
    let draw = |view: View<'_>| {
        let mut lines = Vec::new();
        for (level, (mean, &(_, colour))) in shown.fit.means.iter().zip(&legend).enumerate() {
            if let Some(alignment) = levels.alignment {
                let times = view.functions.basis().grid(alignment.points());
                let values = alignment.mean(level, view.index, &times);
                let (points, stroke) = (times.into_iter().zip(values).collect(), Stroke::Bold);
                lines.push(Line {
                    points,
                    colour,
                    stroke,
                });
                continue;
            }
            let seen = [stretch_seen(view, &levels, level)];
            lines.extend(parts(view, mean, &seen, colour, Stroke::Bold));
            lines.extend(parts(
                view,
                mean,
                &gaps(view, &seen),
                colour,
                Stroke::Dashed,
            ));
        }
        panel(lines)
    };
    let mut caption = "Each level's mean curve.".to_owned();
    if levels.alignment.is_some() {
        caption = "Each level's mean curve, under the method's own alignment.".to_owned();
    } else if shown.fit.seen.is_some() {
        caption +=
            " It includes what was completed, and is dashed where none of its curves was seen.";
    }
    Some(Captioned {
        caption,
        chart: over_time(shown, &shown.value_label, legend.clone(), draw),
    })
}
