//! A fit's figures, each with its caption.

use analysis::numbers::spread;
use analysis::words::significant;
use analysis::{Fit, OrderedLevels};
use clusterers::RouteKind;
use fda_core::dot;
use report::{
    Band, Colour, Figure, Frame, Histogram, Line, LinePanel, Lines, Mark, Plate, Size, Stroke,
};

use super::presentation::Presentation;

/// Smooth curves are drawn, and written, at this many times.
pub(super) const POINTS: usize = 201;
const MOST_CURVES: usize = 200;
const MOST_POINTS: usize = 1500;
const CURVES_PER_PANEL: usize = 90;
const MOST_PANELS: usize = 12;

/// Each figure, by the name of its files.
pub(super) const ALL: [(&str, Describe); 10] = [
    ("curves", curves),
    ("levels", levels),
    ("plate", plate),
    ("levels-by-k", levels_by_k),
    ("means", means),
    ("beta", beta),
    ("path", path),
    ("plane", plane),
    ("scores", scores),
    ("silhouette", silhouette),
];

/// A fit has no β, no path or no wells, and so not every figure.
pub(super) type Describe = fn(&Presentation) -> Option<Captioned>;

pub(super) struct Captioned {
    pub(super) caption: String,
    pub(super) figure: Figure,
}

fn frame(x_label: &str, y_label: &str) -> Frame {
    Frame {
        title: String::new(),
        x_label: x_label.into(),
        y_label: y_label.into(),
    }
}

fn over_time(
    shown: &Presentation,
    y_label: &str,
    legend: Vec<(String, Colour)>,
    panels: Vec<LinePanel>,
) -> Figure {
    Figure::lines(Lines {
        frame: frame(&shown.time_label, y_label),
        legend,
        panels,
    })
}

fn panel(lines: Vec<Line>) -> LinePanel {
    LinePanel {
        lines,
        ..LinePanel::default()
    }
}

fn smooth_line(shown: &Presentation, curve: &[f64], colour: Colour, stroke: Stroke) -> Line {
    let space = shown.fit.curves.space();
    let times = space.basis().grid(POINTS);
    let values = space.evaluate(curve, &times);
    Line {
        points: times.into_iter().zip(values).collect(),
        colour,
        stroke,
    }
}

fn level_legend(k: usize) -> Vec<(String, Colour)> {
    (0..k)
        .map(|index| {
            (
                format!("Level {}", index + 1),
                Colour::Level { index, of: k },
            )
        })
        .collect()
}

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

fn sampling_note(shown: &Presentation, drawn: usize) -> String {
    match shown.fit.curves.count() {
        count if count > drawn => {
            format!(" {drawn} of the {count} curves are drawn; all were used.")
        }
        _ => String::new(),
    }
}

fn curves(shown: &Presentation) -> Option<Captioned> {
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
        figure: over_time(shown, &shown.value_label, vec![], vec![panel]),
    })
}

fn levels(shown: &Presentation) -> Option<Captioned> {
    let levels = shown.fit.levels();
    let lines = level_lines(shown, &levels, MOST_CURVES);
    let caption = format!(
        "The smoothed curves, coloured by level.{}",
        sampling_note(shown, lines.len())
    );
    Some(Captioned {
        caption,
        figure: over_time(
            shown,
            &shown.value_label,
            level_legend(levels.k),
            vec![panel(lines)],
        ),
    })
}

fn plate(shown: &Presentation) -> Option<Captioned> {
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
        figure: Figure::new(plate, Size::default()),
    })
}

fn levels_by_k(shown: &Presentation) -> Option<Captioned> {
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
        figure: over_time(shown, &shown.value_label, legend, panels.collect()),
    })
}

fn means(shown: &Presentation) -> Option<Captioned> {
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
        figure: over_time(shown, &shown.value_label, legend, panels),
    })
}

fn beta(shown: &Presentation) -> Option<Captioned> {
    let space = shown.fit.curves.space();
    let effect = shown.fit.levels().effect?;
    let colour = Colour::Series(0);
    let mut panel = panel(vec![smooth_line(
        shown,
        &effect.direction,
        colour,
        Stroke::Bold,
    )]);
    let mut caption =
        "The shared effect β: the shape that a curve gains from one level to the next.".to_owned();
    if let Some(stability) = &shown.fit.stability {
        let x = space.basis().grid(POINTS);
        let (lower, upper) = stability.band(space, &x);
        panel.band = Some(Band {
            x,
            lower,
            upper,
            colour,
        });
        caption += &format!(
            " At each time, the band holds 95% of {} resamples.",
            stability.resamples()
        );
    }
    let mut legend = Vec::new();
    let adaptation = shown.fit.search.chosen().clustering.adaptation.as_ref();
    if adaptation.is_some_and(|adaptation| adaptation.left_first_component) {
        let filter = effect.scorer.filter();
        let norm = dot(filter, filter).sqrt();
        let scaled: Vec<f64> = filter.iter().map(|entry| entry / norm).collect();
        panel.lines.push(smooth_line(
            shown,
            &scaled,
            Colour::Series(1),
            Stroke::Dashed,
        ));
        legend = vec![
            ("Effect β".into(), colour),
            ("Filter".into(), Colour::Series(1)),
        ];
        caption += " The filter, scaled here to β's norm, scores a curve while cancelling other variation.";
    }
    Some(Captioned {
        caption,
        figure: over_time(shown, "β", legend, vec![panel]),
    })
}

fn path(shown: &Presentation) -> Option<Captioned> {
    let waypoints = &shown.fit.waypoints;
    let last = waypoints.len().checked_sub(1)?;
    let colour = |index| Colour::Level {
        index,
        of: waypoints.len(),
    };
    let lines = (0..=last)
        .map(|index| smooth_line(shown, &waypoints[index].curve, colour(index), Stroke::Bold));
    let legend = vec![
        ("Start of the path".into(), colour(0)),
        ("End of the path".into(), colour(last)),
    ];
    Some(Captioned {
        caption: format!(
            "How the curve changes along the path: the mean curve at {} places on it.",
            waypoints.len()
        ),
        figure: over_time(
            shown,
            &shown.value_label,
            legend,
            vec![panel(lines.collect())],
        ),
    })
}

fn plane(shown: &Presentation) -> Option<Captioned> {
    let Fit {
        curves,
        components,
        waypoints,
        ..
    } = &shown.fit;
    let levels = shown.fit.levels();
    levels.path?;
    let mean = curves.mean();
    let score =
        |curve: &[f64], axis: usize| dot(curve, &components[axis]) - dot(&mean, &components[axis]);
    let point = |curve: &[f64]| (score(curve, 0), score(curve, 1));
    let legend = level_legend(levels.k);
    let mut lines = Vec::new();
    for (level, &(_, colour)) in legend.iter().enumerate() {
        let members: Vec<usize> = levels.members(level).collect();
        let share = (MOST_POINTS * members.len()).div_ceil(curves.count());
        let points =
            spread(members.len(), share).map(|member| point(curves.curve(members[member])));
        lines.push(Line {
            points: points.collect(),
            colour,
            stroke: Stroke::Points,
        });
    }
    let drawn = lines.iter().map(|line| line.points.len()).sum();
    let points = waypoints
        .iter()
        .map(|waypoint| point(&waypoint.curve))
        .collect();
    lines.push(Line {
        points,
        colour: Colour::Neutral,
        stroke: Stroke::Arrow,
    });
    Some(Captioned {
        caption: format!(
            "The path among the curves, each of which is a point here.{}",
            sampling_note(shown, drawn)
        ),
        figure: Figure::lines(Lines {
            frame: frame("First principal component", "Second principal component"),
            legend,
            panels: vec![panel(lines)],
        }),
    })
}

fn scores(shown: &Presentation) -> Option<Captioned> {
    let levels = shown.fit.levels();
    let scores = levels.scores;
    let (low, high) = scores
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(a, b), &s| {
            (a.min(s), b.max(s))
        });
    let bins = (4 * scores.len().isqrt()).clamp(24, 100);
    let width = (high - low) / bins as f64;
    let mut stacks: Vec<_> = level_legend(levels.k)
        .into_iter()
        .map(|(name, c)| (name, c, vec![0; bins]))
        .collect();
    for (score, &level) in scores.iter().zip(levels.labels) {
        stacks[level].2[(((score - low) / width) as usize).min(bins - 1)] += 1;
    }
    let marks: Vec<_> = levels
        .cuts()
        .iter()
        .map(|&x| Mark {
            x,
            label: significant(x),
        })
        .collect();
    let caption = match marks.is_empty() {
        true => "The curves' scores on β. This method goes by whole curves, so levels may overlap.",
        false => "The curves' scores, and the cut points between levels.",
    };
    let route = shown.fit.search.chosen().clustering.route;
    let is_log = shown.fit.options.method.is_log_scale()
        || route.is_some_and(|route| route.kind == RouteKind::Log);
    let x_label = match levels.path {
        Some(_) => "Score along the path",
        None if is_log => "Score (log scale)",
        None => "Score",
    };
    let edges = (0..=bins).map(|edge| low + width * edge as f64).collect();
    let figure = Figure::histogram(Histogram {
        frame: frame(x_label, "Curves"),
        edges,
        stacks,
        marks,
    });
    Some(Captioned {
        caption: caption.into(),
        figure,
    })
}

fn silhouette(shown: &Presentation) -> Option<Captioned> {
    let points = shown
        .fit
        .search
        .candidates
        .iter()
        .map(|c| (c.clustering.k as f64, c.silhouette))
        .collect();
    let mut panel = panel(vec![Line {
        points,
        colour: Colour::Series(0),
        stroke: Stroke::Markers,
    }]);
    panel.marks.push(Mark {
        x: shown.fit.levels().k as f64,
        label: "chosen".into(),
    });
    let frame = frame("Number of levels, K", "Mean silhouette of the scores");
    let caption =
        "The silhouette is 1 for tight, distant levels, and about 0.55 for scores with no gaps.";
    let figure = Figure::lines(Lines {
        frame,
        legend: vec![],
        panels: vec![panel],
    });
    Some(Captioned {
        caption: caption.into(),
        figure,
    })
}
