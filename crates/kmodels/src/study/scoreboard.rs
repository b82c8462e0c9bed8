//! One metric's table, with a row per scenario and a column per method.

use std::io::{self, Write};

use analysis::words::format_number;
use montecarlo::{FigureEntry, Metric, Results, Summary};
use report::{ResultsTable, Score};

use super::caveats;
use super::phrasing::Phrasing;
use super::sweeps::shown_axes;
use super::tables::decimals;
use crate::output::write_csv;
use crate::text::fixed;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Best,
    Close,
    None,
}

struct Cell {
    summary: Summary,
    mark: Mark,
    /// The rows that succeeded and have no value.
    empty: usize,
}

impl Cell {
    /// Its mean, and beside that its error and whatever the mean leaves out.
    fn score(&self, decimals: usize) -> Option<Score> {
        let Summary {
            mean,
            mcse,
            replicates,
            failed,
            ..
        } = self.summary;
        let remarks = [
            mcse.is_finite().then(|| fixed(mcse, decimals)),
            (failed > 0).then(|| format!("{failed} failed")),
            (self.empty > 0 && replicates > 0).then(|| format!("{} empty", self.empty)),
        ];
        let remarks: Vec<_> = remarks.into_iter().flatten().collect();
        let score = Score::new(&fixed(mean, decimals), &remarks.join("; "));
        (replicates + failed > 0).then_some(match self.mark {
            Mark::Best => score.best(),
            Mark::Close => score.close(),
            Mark::None => score,
        })
    }
}

/// A method that lacks rows may have skipped the hard data sets. It is marked as the best only if
/// it would be with the scenario's worst value in their place.
fn unmark_doubtful_lead(cells: &mut [Cell], metric: Metric) {
    let Some(sign) = metric.direction() else {
        return;
    };
    let ends = cells
        .iter()
        .flat_map(|cell| [0, 4].map(|end| sign * cell.summary.quartiles[end]));
    let worst = ends.fold(f64::INFINITY, f64::min);
    let others = cells.iter().filter(|cell| cell.mark != Mark::Best);
    let next = others
        .map(|cell| sign * cell.summary.mean)
        .fold(f64::NEG_INFINITY, f64::max);
    for cell in cells.iter_mut().filter(|cell| cell.mark == Mark::Best) {
        let (present, lacking) = (
            cell.summary.replicates as f64,
            (cell.summary.failed + cell.empty) as f64,
        );
        if lacking > 0.0
            && present * sign * cell.summary.mean + lacking * worst < (present + lacking) * next
        {
            cell.mark = Mark::None;
        }
    }
}

/// A scenario's values, and each method's result there.
type Row = (Vec<String>, Vec<Cell>);

pub(crate) struct Scoreboard<'a> {
    results: &'a Results,
    entry: &'a FigureEntry,
    axes: Vec<String>,
    rows: Vec<Row>,
}

impl<'a> Scoreboard<'a> {
    pub(crate) fn new(results: &'a Results, entry: &'a FigureEntry) -> Self {
        let (axes, coordinates) = shown_axes(results.manifest(), &entry.scenarios, &[], true);
        let standings = results.standings(&entry.scenarios, &entry.methods, entry.metric);
        let cells = |&scenario: &usize| {
            let standing = standings
                .iter()
                .find(|standing| standing.scenario == scenario && standing.margin.is_some());
            let mark = |method: &usize| match standing {
                Some(standing) if standing.best.contains(method) => Mark::Best,
                Some(standing) if standing.can_tell && standing.close.contains(method) => {
                    Mark::Close
                }
                _ => Mark::None,
            };
            let cell = |method: &usize| Cell {
                summary: results.summary(scenario, *method, entry.metric),
                mark: mark(method),
                empty: caveats::empty_rows(results, scenario, *method, entry.metric),
            };
            let mut cells = Vec::from_iter(entry.methods.iter().map(cell));
            unmark_doubtful_lead(&mut cells, entry.metric);
            cells
        };
        let rows = coordinates
            .into_iter()
            .zip(entry.scenarios.iter().map(cells))
            .collect();
        Self {
            results,
            entry,
            axes,
            rows,
        }
    }

    fn summaries(&self) -> impl Iterator<Item = &Summary> {
        self.rows
            .iter()
            .flat_map(|(_, cells)| cells)
            .map(|cell| &cell.summary)
    }

    fn caption(&self) -> String {
        let has_errors = self.summaries().any(|summary| summary.mcse.is_finite());
        let ending = if has_errors {
            ": mean (Monte Carlo standard error)."
        } else {
            "."
        };
        let usual = || format!("{}{ending}", self.entry.metric.label());
        let caption = self.entry.wording.caption.clone().unwrap_or_else(usual);
        caption + &caveats::left_out(self.results, self.entry)
    }

    pub(crate) fn table(&self) -> ResultsTable {
        let methods = &self.results.manifest().methods;
        let labels = self
            .entry
            .methods
            .iter()
            .map(|&method| methods[method].label());
        let phrasing = Phrasing::new(self.results.manifest(), self.entry);
        let axes = self.axes.iter().map(|axis| self.entry.wording.axis(axis));
        let mut table = ResultsTable::new(&self.caption(), axes, labels);
        let decimals = decimals(
            self.entry.metric,
            self.summaries().map(|summary| summary.mean),
        );
        for (values, cells) in &self.rows {
            let scores = cells.iter().map(|cell| cell.score(decimals));
            table.add(phrasing.cells(&self.axes, values), scores);
        }
        phrasing.finish(table)
    }

    /// With all digits. Each method has a column of means, then come their errors, their marks and
    /// their numbers of failed rows.
    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let methods = &self.results.manifest().methods;
        let mut header = self.axes.clone();
        for suffix in ["", " mcse", " mark", " failed"] {
            header.extend(
                self.entry
                    .methods
                    .iter()
                    .map(|&method| format!("{}{suffix}", methods[method].name)),
            );
        }
        let word = |mark: Mark| match mark {
            Mark::Best => "best",
            Mark::Close => "close",
            Mark::None => "",
        };
        let rows = self.rows.iter().map(|(values, cells)| {
            let mut row = values.clone();
            row.extend(cells.iter().map(|cell| format_number(cell.summary.mean)));
            row.extend(cells.iter().map(|cell| format_number(cell.summary.mcse)));
            row.extend(cells.iter().map(|cell| word(cell.mark).to_owned()));
            row.extend(cells.iter().map(|cell| cell.summary.failed.to_string()));
            row
        });
        write_csv(out, &header, rows)
    }
}
