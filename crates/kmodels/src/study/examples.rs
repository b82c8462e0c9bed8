//! Pictures of data sets.

use std::collections::HashMap;

use analysis::numbers::spread;

use montecarlo::{Drawn, Example, ExampleCurve, Manifest, ReplayedRow, Results};
use report::{Chart, Colour, Figure, Frame, Line, LinePanel, Lines, Size, Stroke};

use super::figures::Plot;
use crate::text::fixed;

const MAX_PANELS: usize = 12;

/// The first replicate of some scenarios, coloured by true level.
pub(super) fn of_study(results: &Results) -> Option<Plot> {
    let manifest = results.manifest();
    let names = manifest.scenario_names();
    let drawn = |scenario: usize| Some((scenario, results.example(scenario)?));
    let examples_of = |most| Vec::from_iter(covering(manifest, most).into_iter().filter_map(drawn));
    let mut examples = examples_of(MAX_PANELS);
    let channels = examples
        .iter()
        .map(|(_, example)| by_channel(example).count())
        .max()?;
    if channels > 1 {
        examples = examples_of(MAX_PANELS / channels);
    }
    let shown: Vec<_> = examples.iter().map(|(scenario, _)| *scenario).collect();
    let levels = examples.iter().map(|(_, example)| example.groups).max()?;
    let is_even = examples.iter().all(|(_, example)| example.groups == levels);
    let panels = examples.iter().flat_map(|(scenario, example)| {
        by_channel(example).map(|(suffix, curves)| {
            panel(
                format!("{}{suffix}", names[*scenario]),
                curves,
                example.groups,
                |curve| curve.group,
            )
        })
    });
    let ends = [("Lowest true level", 0), ("Highest true level", 1)]
        .map(|(name, index)| (name.to_owned(), Colour::Level { index, of: 2 }));
    let legend = if is_even {
        legend("True level", levels)
    } else {
        ends.into()
    };

    let all_synthetic = shown
        .iter()
        .all(|&scenario| manifest.is_synthetic(scenario));
    let omissions = omissions(manifest, &shown);
    let title = format!(
        "{} (up to 60 per data set){omissions}",
        if all_synthetic {
            "Synthetic curves"
        } else {
            "Curves"
        }
    );
    let lines = lines(title, legend, panels.collect());
    // Only the scenarios of one generated table and one channel have the same units.
    let source = |&scenario: &usize| manifest.scenarios[scenario].source;
    let chart = match all_synthetic
        && channels == 1
        && shown
            .iter()
            .all(|scenario| source(scenario) == source(&shown[0]))
    {
        true => lines.into(),
        false => lines.with_own_axes(),
    };
    Some(Plot {
        figure: Figure::new(Chart::clone(&chart), Size::default()),
        chart,
        caption: "Curves from the first replicate, coloured by their true level.".to_owned(),
    })
}

/// Each channel's curves, with what a panel's title gains from it.
fn by_channel(example: &Example) -> impl Iterator<Item = (String, &[ExampleCurve])> {
    let only = example
        .channels
        .is_empty()
        .then(|| (String::new(), &example.curves[..]));
    let several = example
        .channels
        .iter()
        .map(|(name, curves)| (format!(": {name}"), &curves[..]));
    only.into_iter().chain(several)
}

/// Up to `most` scenarios. Each in turn is the one whose values have been shown least.
fn covering(manifest: &Manifest, most: usize) -> Vec<usize> {
    let coordinates = manifest.coordinates();
    let mut times_shown: HashMap<&(String, String), usize> = HashMap::new();
    let mut chosen: Vec<usize> = Vec::new();
    while chosen.len() < coordinates.len().min(most) {
        let staleness = |&scenario: &usize| {
            let counts = coordinates[scenario]
                .iter()
                .map(|value| times_shown.get(value).copied().unwrap_or(0));
            (
                counts.clone().filter(|&count| count > 0).count(),
                counts.sum::<usize>(),
            )
        };
        let left = (0..coordinates.len()).filter(|scenario| !chosen.contains(scenario));
        let next = left.min_by_key(staleness).unwrap_or(0);
        for value in &coordinates[next] {
            *times_shown.entry(value).or_default() += 1;
        }
        chosen.push(next);
    }
    chosen.sort_unstable();
    chosen
}

fn omissions(manifest: &Manifest, shown: &[usize]) -> String {
    let coordinates = manifest.coordinates();
    if shown.len() == coordinates.len() {
        return String::new();
    }
    let mut absent: Vec<String> = Vec::new();
    for value in coordinates
        .iter()
        .flatten()
        .filter(|(_, value)| !value.is_empty())
    {
        let name = format!("{} = {}", value.0, value.1);
        if !shown
            .iter()
            .any(|&scenario| coordinates[scenario].contains(value))
            && !absent.contains(&name)
        {
            absent.push(name);
        }
    }
    let coverage = match absent.as_slice() {
        [] => "which show every value of every axis".to_owned(),
        [_] | [_, _] | [_, _, _] => format!("which leave out {}", absent.join(", ")),
        _ => format!("which leave out {} of the axes' values", absent.len()),
    };
    format!(
        " of {} of the {} scenarios, {coverage}",
        shown.len(),
        coordinates.len()
    )
}

/// One data set coloured by its truth, and by each method's labels.
pub(crate) fn replayed(
    manifest: &Manifest,
    scenario: usize,
    replicate: usize,
    drawn: &Drawn,
    rows: &[ReplayedRow],
) -> Figure {
    let example = drawn.example();
    let partitions = rows.iter().filter_map(|row| row.partition.as_ref());
    let clusters = partitions
        .flat_map(|partition| &partition.labels)
        .max()
        .map_or(0, |&k| usize::from(k));
    let levels = clusters.max(example.groups);
    let metric = manifest.main_metric();
    let main = manifest
        .metrics
        .iter()
        .position(|&own| own == metric)
        .unwrap_or(0);

    let mut panels = vec![panel(
        "Truth".to_owned(),
        &example.curves,
        levels,
        |curve| curve.group,
    )];
    for row in rows {
        let name = &manifest.methods[row.method].name;
        let Some(partition) = &row.partition else {
            panels.push(panel(
                format!("{name}: failed"),
                &example.curves,
                levels,
                |_| None,
            ));
            continue;
        };
        let ranks = ranks_by_truth(&partition.labels, &drawn.truth);
        let title = format!("{name}: {} {}", metric.name(), fixed(row.values[main], 3));
        let rank = |curve: &ExampleCurve| ranks[usize::from(partition.labels[curve.position])];
        panels.push(panel(title, &example.curves, levels, rank));
    }
    let synthetic = if manifest.is_synthetic(scenario) {
        " (synthetic)"
    } else {
        ""
    };
    let channel = example
        .channels
        .first()
        .map(|(name, _)| format!(", channel {name}"));
    let channel = channel.unwrap_or_default();
    let title = format!(
        "Replicate {replicate} of {}{synthetic}{channel}. Clusters are coloured in the order of their mean true level.",
        manifest.scenario_names()[scenario]
    );
    Figure::lines(lines(title, legend("Level", levels), panels))
}

/// For each label, its cluster's rank by mean true level, so that like gets the colour of like.
fn ranks_by_truth(labels: &[u8], truth: &[f64]) -> Vec<Option<usize>> {
    let largest = labels.iter().copied().max().unwrap_or(0);
    let mean = |cluster: u8| {
        let members = labels
            .iter()
            .zip(truth)
            .filter(|(label, level)| **label == cluster && !level.is_nan());
        members.clone().map(|(_, level)| level).sum::<f64>() / members.count() as f64
    };
    let used = (1..=largest).filter(|cluster| labels.contains(cluster));
    let mut order: Vec<_> = used.map(|cluster| (mean(cluster), cluster)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    (0..=largest)
        .map(|label| order.iter().position(|&(_, cluster)| cluster == label))
        .collect()
}

fn panel(
    title: String,
    curves: &[ExampleCurve],
    levels: usize,
    level: impl Fn(&ExampleCurve) -> Option<usize>,
) -> LinePanel {
    let line = |curve: &ExampleCurve| Line {
        points: curve.points.clone(),
        colour: level(curve).map_or(Colour::Neutral, |index| Colour::Level { index, of: levels }),
        stroke: Stroke::Thin,
    };
    LinePanel {
        title,
        lines: curves.iter().map(line).collect(),
        ..LinePanel::default()
    }
}

fn legend(noun: &str, levels: usize) -> Vec<(String, Colour)> {
    let entry = |index: usize| {
        (
            format!("{noun} {}", index + 1),
            Colour::Level { index, of: levels },
        )
    };
    spread(levels - 1, MAX_PANELS - 1)
        .chain([levels - 1])
        .map(entry)
        .collect()
}

fn lines(title: String, legend: Vec<(String, Colour)>, panels: Vec<LinePanel>) -> Lines {
    let frame = Frame {
        title,
        x_label: "Time".into(),
        y_label: "Signal".into(),
    };
    Lines {
        frame,
        legend,
        panels,
    }
}
