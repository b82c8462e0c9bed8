//! A study's boxplots.

use montecarlo::{Comparison, Manifest, Metric, Results, Whiskers};
use report::{BoxGroup, BoxPanel, Boxplots, Figure, Frame, TukeyBox};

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
    let metric = comparison.metric;
    let mut panels = Vec::new();
    let mut x_label = String::new();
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
        values.retain(|(_, value)| !value.is_empty());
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
