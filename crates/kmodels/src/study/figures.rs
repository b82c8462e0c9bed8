use montecarlo::{Comparison, Manifest, Metric, Results, Whiskers};
use report::{
    BoxGroup, BoxPanel, Boxplots, Colour, Figure, Frame, Line, LinePanel, Lines, Stroke, TukeyBox,
};

use crate::failure::Outcome;
use crate::spread;

const EXAMPLE_PANELS: usize = 12;
/// More curves than this only hide one another.
const EXAMPLE_CURVES: usize = 60;
const EXAMPLE_POINTS: usize = 81;

/// Boxes by q and method, with a panel for each combination of the further axes.
pub(crate) fn boxplots(results: &Results, metric: Metric) -> Figure {
    let methods = &results.manifest().methods;
    let series = methods.iter().map(|method| method.name.clone()).collect();
    let boxes = |scenario| {
        (0..methods.len())
            .map(|m| results.whiskers(scenario, m, metric))
            .collect()
    };
    let (x_label, panels) = facet(results.manifest(), "", boxes);
    let frame = Frame {
        title: String::new(),
        x_label,
        y_label: metric.label().into(),
    };
    Figure::boxplots(Boxplots {
        frame,
        series,
        panels,
    })
}

/// For each method, the baseline's boxes beside the new ones.
pub(crate) fn side_by_side(new: &Results, baseline: &Results, comparison: &Comparison) -> Figure {
    let (metric, mut panels, mut x_label) = (comparison.metric, Vec::new(), String::new());
    for (method, entry) in baseline.manifest().methods.iter().enumerate() {
        let boxes = |scenario: usize| {
            let cell = comparison.scenarios[scenario].zip(comparison.methods[method]);
            vec![
                baseline.whiskers(scenario, method, metric),
                cell.and_then(|(s, m)| new.whiskers(s, m, metric)),
            ]
        };
        let (axis, own) = facet(baseline.manifest(), &entry.name, boxes);
        x_label = axis;
        panels.extend(own);
    }
    let frame = Frame {
        title: String::new(),
        x_label,
        y_label: metric.label().into(),
    };
    Figure::boxplots(Boxplots {
        frame,
        series: vec!["baseline".into(), "new".into()],
        panels,
    })
}

/// The axis along x, which is q if that varies, and the panels.
fn facet(
    manifest: &Manifest,
    heading: &str,
    boxes: impl Fn(usize) -> Vec<Option<Whiskers>>,
) -> (String, Vec<BoxPanel>) {
    let mut axes = manifest.axes();
    let along = axes.iter().position(|axis| axis == "q").unwrap_or(0);
    let mut panels: Vec<BoxPanel> = Vec::new();
    for (scenario, mut values) in manifest.coordinates().into_iter().enumerate() {
        let boxes = boxes(scenario)
            .into_iter()
            .map(|found| found.map(tukey_box))
            .collect();
        let group = BoxGroup {
            label: values.remove(along).1,
            boxes,
        };
        let parts = values.iter().map(|(key, value)| format!("{key} = {value}"));
        let parts: Vec<_> = [heading.to_owned()]
            .into_iter()
            .chain(parts)
            .filter(|p| !p.is_empty())
            .collect();
        let title = parts.join(", ");
        match panels.iter_mut().find(|panel| panel.title == title) {
            Some(panel) => panel.groups.push(group),
            None => panels.push(BoxPanel {
                title,
                groups: vec![group],
            }),
        }
    }
    (axes.swap_remove(along), panels)
}

fn tukey_box(whiskers: Whiskers) -> TukeyBox {
    let [low, q1, median, q3, high] = whiskers.marks;
    TukeyBox {
        low,
        q1,
        median,
        q3,
        high,
        outliers: whiskers.outliers,
    }
}

/// The first replicate of each scenario, or of some for each q, coloured by true level.
pub(super) fn examples(manifest: &Manifest) -> Outcome<Figure> {
    let levels = manifest
        .scenarios
        .iter()
        .map(|entry| entry.data.k)
        .max()
        .unwrap_or(0);
    let colour = |index| Colour::Level { index, of: levels };
    let names = manifest.scenario_names();
    let mut shown: Vec<usize> = (0..names.len()).collect();
    if shown.len() > EXAMPLE_PANELS {
        let q = |scenario: usize| manifest.scenarios[scenario].data.q;
        shown.sort_by(|&a, &b| q(a).total_cmp(&q(b)));
        shown = spread(shown.len(), EXAMPLE_PANELS)
            .map(|index| shown[index])
            .collect();
    }
    let mut panels = Vec::new();
    for scenario in shown {
        let data = manifest.generator(scenario)?.generate(1)?;
        let space = data.curves.space();
        let times = space.basis().grid(EXAMPLE_POINTS);
        let line = |(curve, &level): (&[f64], &usize)| Line {
            points: times
                .iter()
                .copied()
                .zip(space.evaluate(curve, &times))
                .collect(),
            colour: colour(level),
            stroke: Stroke::Thin,
        };
        let lines = data
            .curves
            .iter()
            .zip(&data.levels)
            .take(EXAMPLE_CURVES)
            .map(line)
            .collect();
        panels.push(LinePanel {
            title: names[scenario].clone(),
            lines,
            ..LinePanel::default()
        });
    }
    let title = format!("Synthetic curves (up to {EXAMPLE_CURVES} per data set)");
    Ok(Figure::lines(Lines {
        frame: Frame {
            title,
            x_label: "Time".into(),
            y_label: "Signal".into(),
        },
        legend: (0..levels)
            .map(|level| (format!("True level {}", level + 1), colour(level)))
            .collect(),
        panels,
    }))
}
