//! The chosen number of clusters against the true one.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use analysis::words::format_number;
use montecarlo::{FigureEntry, FigureKind, Manifest, MethodEntry, Results};
use report::{Chart, Line, LinePanel, Lines, Mark, ResultsTable, Score, Stroke};

use super::caveats;
use super::phrasing::Phrasing;
use super::sweeps::shown_axes;
use crate::error::{Error, Result};
use crate::output::write_csv;

/// A table with more columns joins the largest K into one.
const MAX_COLUMNS: usize = 20;
/// The width over which the methods stand side by side at one K.
const SPREAD: f64 = 0.6;

/// One method's choices on a scenario's data sets with one true K.
struct Tally {
    /// Positions among the figure's.
    scenario: usize,
    method: usize,
    true_k: usize,
    /// The number of data sets, by chosen K.
    counts: BTreeMap<usize, usize>,
}

impl Tally {
    fn share(&self, is_counted: impl Fn(usize) -> bool) -> f64 {
        let counted = self.counts.iter().filter(|(k, _)| is_counted(**k));
        counted.map(|(_, &count)| count).sum::<usize>() as f64
            / self.counts.values().sum::<usize>() as f64
    }
}

pub(super) struct Choices<'a> {
    results: &'a Results,
    entry: FigureEntry,
    /// By scenario, true K and method.
    tallies: Vec<Tally>,
}

impl<'a> Choices<'a> {
    /// Methods that are told K are left out, unless all are.
    pub(super) fn new(results: &'a Results, entry: &FigureEntry) -> Result<Self> {
        let mut entry = entry.clone();
        let chooses = |method: &usize| results.manifest().methods[*method].chooses_k();
        if entry.methods.iter().any(chooses) {
            entry.methods.retain(chooses);
        }
        let mut counts: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
        for (row, &scenario) in entry.scenarios.iter().enumerate() {
            for (column, &method) in entry.methods.iter().enumerate() {
                for ((true_k, chosen), count) in results.choices_of_k(scenario, method) {
                    counts
                        .entry((row, true_k, column))
                        .or_default()
                        .insert(chosen, count);
                }
            }
        }
        if counts.is_empty() {
            return Err(Error::input(
                "no row tells its chosen and its true K; add chosen_k and true_k to `metrics`, and run `kmodels sim` again",
            ));
        }
        let tally = |((scenario, true_k, method), counts)| Tally {
            scenario,
            method,
            true_k,
            counts,
        };
        Ok(Self {
            results,
            entry,
            tallies: counts.into_iter().map(tally).collect(),
        })
    }

    /// The chosen and the true numbers, ascending.
    fn numbers(&self) -> Vec<usize> {
        let own = self
            .tallies
            .iter()
            .flat_map(|tally| tally.counts.keys().chain([&tally.true_k]));
        BTreeSet::from_iter(own.copied()).into_iter().collect()
    }

    pub(super) fn chart(&self) -> Chart {
        let phrasing = Phrasing::new(self.results.manifest(), &self.entry);
        let (names, legend) = (phrasing.scenarios(), phrasing.legend());
        let numbers = self.numbers();
        let panel = |tallies: &[Tally]| {
            let line = |tally: &Tally| {
                let offset = SPREAD * ((tally.method as f64 + 0.5) / legend.len() as f64 - 0.5);
                let spike = |k: usize| {
                    let heights = [0.0, tally.share(|chosen| chosen == k), f64::NAN];
                    heights.map(|height| (k as f64 + offset, height))
                };
                Line {
                    points: numbers.iter().copied().flat_map(spike).collect(),
                    colour: legend[tally.method].1,
                    stroke: Stroke::Spikes,
                }
            };
            LinePanel {
                title: names[tallies[0].scenario].clone(),
                lines: tallies.iter().map(line).collect(),
                marks: vec![Mark {
                    x: tallies[0].true_k as f64,
                    label: format!("true K = {}", tallies[0].true_k),
                }],
                band: None,
            }
        };
        let runs = self
            .tallies
            .chunk_by(|a, b| (a.scenario, a.true_k) == (b.scenario, b.true_k));
        let mut frame = phrasing.frame("", "Chosen K", "Share of data sets");
        frame.y_label += &caveats::without_failed(self.results, &self.entry);
        Lines {
            frame,
            panels: runs.map(panel).collect(),
            legend,
        }
        .into()
    }

    pub(super) fn table(&self) -> ResultsTable {
        let (manifest, wording) = (self.results.manifest(), &self.entry.wording);
        let phrasing = Phrasing::new(manifest, &self.entry);
        let (axes, values) = shown_axes(manifest, &self.entry.scenarios, &[], true);
        let mut numbers = self.numbers();
        let open_end = numbers.get(MAX_COLUMNS).map(|_| numbers[MAX_COLUMNS - 1]);
        numbers.truncate(MAX_COLUMNS);
        let heading = |&k: &usize| format!("{}{k}", if open_end == Some(k) { "≥ " } else { "" });
        let usual = "The percentage of data sets with each chosen K.";
        let caption = wording.caption.as_deref().unwrap_or(usual).to_owned()
            + &caveats::left_out(self.results, &self.entry);
        let mut table = ResultsTable::new(
            &caption,
            axes.iter()
                .map(|axis| wording.axis(axis))
                .chain(["true K", "method"]),
            numbers.iter().map(heading).chain(["correct".to_owned()]),
        );
        for tally in &self.tallies {
            let label = manifest.methods[self.entry.methods[tally.method]].label();
            let shares = numbers
                .iter()
                .map(|&k| tally.share(|chosen| chosen == k || (open_end == Some(k) && chosen > k)));
            let shares = shares.chain([tally.share(|chosen| chosen == tally.true_k)]);
            let mut cells = phrasing.cells(&axes, &values[tally.scenario]);
            cells.extend([tally.true_k.to_string(), label]);
            table.add(
                cells,
                shares.map(|share| Some(Score::new(&percentage(share), ""))),
            );
        }
        phrasing.finish(table)
    }

    /// With a row for each scenario, method, true K and chosen K.
    pub(super) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let manifest = self.results.manifest();
        let (mut header, values) = shown_axes(manifest, &self.entry.scenarios, &[], true);
        header.extend(["method", "true_k", "chosen_k", "data_sets", "share"].map(String::from));
        let rows = self.tallies.iter().flat_map(|tally| {
            let name = &manifest.methods[self.entry.methods[tally.method]].name;
            let values = &values[tally.scenario];
            tally.counts.iter().map(move |(&k, &count)| {
                let numbers = [
                    tally.true_k as f64,
                    k as f64,
                    count as f64,
                    tally.share(|chosen| chosen == k),
                ];
                [values, &[name.clone()][..], &numbers.map(format_number)].concat()
            })
        });
        write_csv(out, &header, rows)
    }
}

/// The whole study's, if any of its methods choose.
pub(super) fn usual(manifest: &Manifest) -> Option<FigureEntry> {
    let mut entry = FigureEntry::whole(manifest, manifest.main_metric());
    entry.kind = FigureKind::ChosenK;
    manifest
        .methods
        .iter()
        .any(MethodEntry::chooses_k)
        .then_some(entry)
}

pub(crate) fn choice_of_k(results: &Results) -> Option<ResultsTable> {
    Some(
        Choices::new(results, &usual(results.manifest())?)
            .ok()?
            .table(),
    )
}

/// Only none is 0, and only all is 100.
fn percentage(share: f64) -> String {
    match format!("{:.0}", 100.0 * share).as_str() {
        "0" if share > 0.0 => "< 1".to_owned(),
        "100" if share < 1.0 => "> 99".to_owned(),
        rounded => rounded.to_owned(),
    }
}
