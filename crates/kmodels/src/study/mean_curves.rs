//! Estimated cluster means, over the true ones.

use montecarlo::{FigureEntry, MeansSketch, Results};
use report::{Chart, Colour, Line, LinePanel, Lines, Stroke};

use super::phrasing::Phrasing;
use crate::error::{Error, Result};

/// A panel for each scenario, method and channel that has any.
pub(super) fn chart(results: &Results, entry: &FigureEntry) -> Result<Chart> {
    let phrasing = Phrasing::new(results.manifest(), entry);
    let mut panels = Vec::new();
    let mut has_channels = false;
    for (&scenario, name) in entry.scenarios.iter().zip(phrasing.scenarios()) {
        for &method in &entry.methods {
            let sketches = results.sketches(scenario, method);
            let channels = sketches.first().map_or(&[][..], |first| &first.channels);
            has_channels |= channels.len() > 1;
            for (channel, own) in channels.iter().enumerate() {
                let name = if entry.scenarios.len() > 1 { &name } else { "" };
                let mut title = vec![phrasing.method(method), name.to_owned(), own.name.clone()];
                title.retain(|part| !part.is_empty());
                panels.push(LinePanel {
                    title: title.join(", "),
                    lines: lines(&sketches, channel),
                    ..LinePanel::default()
                });
            }
        }
    }
    if panels.is_empty() {
        return Err(Error::input(
            "no estimated means are stored; they need a value of mean_error, and a folder that keeps its labels and its journal",
        ));
    }
    let lines = Lines {
        frame: phrasing.frame("", "Time", "Mean"),
        legend: vec![("True means".to_owned(), Colour::Neutral)],
        panels,
    };
    Ok(if has_channels {
        lines.with_own_axes()
    } else {
        lines.into()
    })
}

/// The first data set's true means, and each estimate in the colour of its group.
fn lines(sketches: &[MeansSketch], channel: usize) -> Vec<Line> {
    let line = |times: &[f64], values: &[f64], colour, stroke| Line {
        points: times.iter().copied().zip(values.iter().copied()).collect(),
        colour,
        stroke,
    };
    let mut lines = Vec::new();
    for sketch in sketches {
        let Some(own) = sketch.channels.get(channel) else {
            continue;
        };
        for (values, &group) in own.estimates.iter().zip(&sketch.groups) {
            lines.push(line(
                &own.times,
                values,
                Colour::Series(group),
                Stroke::Thin,
            ));
        }
    }
    let first = &sketches[0].channels[channel];
    lines.extend(
        first
            .truth
            .iter()
            .map(|values| line(&first.times, values, Colour::Neutral, Stroke::Dashed)),
    );
    lines
}
