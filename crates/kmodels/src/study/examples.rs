//! Pictures of data sets.

use analysis::numbers::spread;
use montecarlo::{Example, Manifest, Replayed, Results};
use report::{Colour, Figure, Frame, Line, LinePanel, Lines, Stroke};

use crate::text::fixed;

const MOST_PANELS: usize = 12;

/// The first replicate of each scenario, or of some for each q, coloured by true level.
pub(super) fn of_study(results: &Results) -> Option<Figure> {
    let manifest = results.manifest();
    let names = manifest.scenario_names();
    let mut shown: Vec<usize> = (0..names.len()).collect();
    if shown.len() > MOST_PANELS {
        let q = |scenario: usize| manifest.scenarios[scenario].data.q;
        shown.sort_by(|&a, &b| q(a).total_cmp(&q(b)));
        shown = spread(shown.len(), MOST_PANELS)
            .map(|index| shown[index])
            .collect();
    }
    let examples: Vec<_> = shown
        .iter()
        .filter_map(|&scenario| Some((scenario, results.example(scenario)?)))
        .collect();
    let levels = examples.iter().map(|(_, example)| example.groups).max()?;
    let panels = examples.iter().map(|(scenario, example)| {
        panel(names[*scenario].clone(), example, levels, |curve| {
            example.curves[curve].group
        })
    });
    let all_synthetic = shown
        .iter()
        .all(|&scenario| manifest.is_synthetic(scenario));
    let title = format!(
        "{} (up to 60 per data set)",
        if all_synthetic {
            "Synthetic curves"
        } else {
            "Curves"
        }
    );
    Some(figure(
        title,
        legend("True level", levels),
        panels.collect(),
    ))
}

/// One data set coloured by its truth, and by each method's labels.
pub(crate) fn replayed(
    manifest: &Manifest,
    scenario: usize,
    replicate: usize,
    replayed: &Replayed,
) -> Figure {
    let example = replayed.data_set.example();
    let partitions = replayed
        .rows
        .iter()
        .filter_map(|row| row.partition.as_ref());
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

    let mut panels = vec![panel("Truth".to_owned(), &example, levels, |curve| {
        example.curves[curve].group
    })];
    for row in &replayed.rows {
        let name = &manifest.methods[row.method].name;
        let Some(partition) = &row.partition else {
            panels.push(panel(format!("{name}: failed"), &example, levels, |_| None));
            continue;
        };
        let ranks = ranks_by_truth(&partition.labels, &replayed.data_set.truth);
        let title = format!("{name}: {} {}", metric.name(), fixed(row.values[main], 3));
        let rank =
            |curve: usize| ranks[usize::from(partition.labels[example.curves[curve].position])];
        panels.push(panel(title, &example, levels, rank));
    }
    let synthetic = if manifest.is_synthetic(scenario) {
        " (synthetic)"
    } else {
        ""
    };
    let title = format!(
        "Replicate {replicate} of {}{synthetic}. Clusters are coloured in the order of their mean true level.",
        manifest.scenario_names()[scenario]
    );
    figure(title, legend("Level", levels), panels)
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

/// `level` is given a curve's position among those of the example.
fn panel(
    title: String,
    example: &Example,
    levels: usize,
    level: impl Fn(usize) -> Option<usize>,
) -> LinePanel {
    let line = |curve: usize| Line {
        points: example.curves[curve].points.clone(),
        colour: level(curve).map_or(Colour::Neutral, |index| Colour::Level { index, of: levels }),
        stroke: Stroke::Thin,
    };
    LinePanel {
        title,
        lines: (0..example.curves.len()).map(line).collect(),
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
    spread(levels - 1, MOST_PANELS - 1)
        .chain([levels - 1])
        .map(entry)
        .collect()
}

fn figure(title: String, legend: Vec<(String, Colour)>, panels: Vec<LinePanel>) -> Figure {
    let frame = Frame {
        title,
        x_label: "Time".into(),
        y_label: "Signal".into(),
    };
    Figure::lines(Lines {
        frame,
        legend,
        panels,
    })
}
