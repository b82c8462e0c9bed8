//! The order behind the levels: the effect or the path, the scores, and where they are cut.

use analysis::Fit;
use analysis::numbers::spread;
use analysis::words::significant;
use clusterers::RouteKind;
use fda_core::dot;
use report::{Band, Chart, Colour, Histogram, Line, Lines, Mark, Stroke};

use super::parts::{Captioned, POINTS, View, frame, level_legend, over_time, panel, sampling_note};
use crate::fit::presentation::Presentation;

const MAX_POINTS: usize = 1500;

pub(super) fn beta(shown: &Presentation) -> Option<Captioned> {
    let effect = shown.fit.levels().effect?;
    let stability = shown.fit.stability.as_ref();
    let adaptation = shown.fit.search.chosen().clustering.adaptation.as_ref();
    let filter = adaptation
        .filter(|adaptation| adaptation.left_first_component)
        .map(|_| {
            let filter = effect.scorer.filter();
            let norm = dot(filter, filter).sqrt();
            Vec::from_iter(filter.iter().map(|entry| entry / norm))
        });
    let [colour, filter_colour] = [0, 1].map(Colour::Series);
    let draw = |view: View<'_>| {
        let mut panel = panel(vec![view.line(&effect.direction, colour, Stroke::Bold)]);
        panel.lines.extend(
            filter
                .iter()
                .map(|filter| view.line(filter, filter_colour, Stroke::Dashed)),
        );
        panel.band = stability.map(|stability| {
            let x = view.functions.basis().grid(POINTS);
            let (lower, upper) = stability.band_in(view.functions, &x);
            Band {
                x,
                lower,
                upper,
                colour,
            }
        });
        panel
    };
    let mut caption = String::from(match shown.fit.levels().alignment {
        Some(_) => {
            "β is the first principal component before alignment, and only numbers the levels."
        }
        None => "The shared effect β: the shape that a curve gains from one level to the next.",
    });
    if let Some(stability) = stability {
        caption += &format!(
            " At each time, the band holds 95% of {} resamples.",
            stability.resamples()
        );
    }
    let mut legend = Vec::new();
    if filter.is_some() {
        legend = vec![
            ("Effect β".into(), colour),
            ("Filter".into(), filter_colour),
        ];
        caption += " The filter, scaled here to β's norm, scores a curve while cancelling other variation.";
    }
    Some(Captioned {
        caption,
        chart: over_time(shown, "β", legend, draw),
    })
}

pub(super) fn path(shown: &Presentation) -> Option<Captioned> {
    let waypoints = &shown.fit.waypoints;
    let last = waypoints.len().checked_sub(1)?;
    let colour = |index| Colour::Level {
        index,
        of: waypoints.len(),
    };
    let draw = |view: View<'_>| {
        let line = |index: usize| view.line(&waypoints[index].curve, colour(index), Stroke::Bold);
        panel((0..=last).map(line).collect())
    };
    let legend = vec![
        ("Start of the path".into(), colour(0)),
        ("End of the path".into(), colour(last)),
    ];
    Some(Captioned {
        caption: format!(
            "How the curve changes along the path: the mean curve at {} places on it.",
            waypoints.len()
        ),
        chart: over_time(shown, &shown.value_label, legend, draw),
    })
}

pub(super) fn plane(shown: &Presentation) -> Option<Captioned> {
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
        let share = (MAX_POINTS * members.len()).div_ceil(curves.count());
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
        chart: Chart::Lines(Lines {
            frame: frame("First principal component", "Second principal component"),
            legend,
            panels: vec![panel(lines)],
        }),
    })
}

pub(super) fn scores(shown: &Presentation) -> Option<Captioned> {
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
        None if let Some(calibration) = shown.guiding() => match calibration.is_log_scale() {
            true => "Score: the natural logarithm of the estimate",
            false => "Score: the estimate",
        },
        None if is_log => "Score (log scale)",
        None => "Score",
    };
    let edges = (0..=bins).map(|edge| low + width * edge as f64).collect();
    let chart = Chart::Histogram(Histogram {
        frame: frame(x_label, "Curves"),
        edges,
        stacks,
        marks,
    });
    Some(Captioned {
        caption: caption.into(),
        chart,
    })
}

pub(super) fn silhouette(shown: &Presentation) -> Option<Captioned> {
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
    let aligns = shown.fit.levels().alignment.is_some();
    let y_label = if aligns {
        "Mean silhouette"
    } else {
        "Mean silhouette of the scores"
    };
    let frame = frame("Number of levels, K", y_label);
    let mut caption = match shown.fit.levels().path {
        _ if aligns => "The silhouette is 1 for tight, distant levels. It is in the method's own distance.",
        Some(_) => "The silhouette is 1 for tight, distant levels. The path heaps scores at its ends, so it can be high without any gap.",
        None => "The silhouette is 1 for tight, distant levels, and about 0.55 for scores with no gaps.",
    }.to_owned();
    if shown.fit.search.chosen().clustering.route.is_some() {
        caption += " auto does not go by it, but by the gaps between levels.";
    }
    let chart = Chart::Lines(Lines {
        frame,
        legend: vec![],
        panels: vec![panel],
    });
    Some(Captioned { caption, chart })
}
