//! Accuracy against run time.

use montecarlo::{FigureEntry, Metric, Results};
use report::{Chart, Line, LinePanel, Lines, Stroke};

use super::caveats;
use super::phrasing::Phrasing;

/// A panel for each scenario, with a point for each method, and its interval.
pub(super) fn chart(results: &Results, entry: &FigureEntry) -> Chart {
    let phrasing = Phrasing::new(results.manifest(), entry);
    let legend = phrasing.legend();
    let (least, greatest) = entry.metric.bounds();
    let panel = |(&scenario, title): (&usize, String)| {
        let mut lines = Vec::new();
        for (&method, &(_, colour)) in entry.methods.iter().zip(&legend) {
            let seconds = results.summary(scenario, method, Metric::Seconds).mean;
            let summary = results.summary(scenario, method, entry.metric);
            let (low, high) = summary.interval();
            let line = |values: &[f64], stroke| Line {
                points: values
                    .iter()
                    .map(|value| (seconds, value.clamp(least, greatest)))
                    .collect(),
                colour,
                stroke,
            };
            lines.extend([
                line(&[low, high], Stroke::Bold),
                line(&[summary.mean], Stroke::Markers),
            ]);
        }
        LinePanel {
            title,
            lines,
            ..LinePanel::default()
        }
    };
    let mut frame = phrasing.frame("", "Seconds per data set (log scale)", entry.metric.label());
    frame.y_label += &caveats::without_failed(results, entry);
    Chart::LinesOnLogX(Lines {
        frame,
        panels: entry
            .scenarios
            .iter()
            .zip(phrasing.scenarios())
            .map(panel)
            .collect(),
        legend,
    })
}
