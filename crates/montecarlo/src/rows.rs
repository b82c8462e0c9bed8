//! Rows in memory, at 72 bytes each.

use std::collections::HashMap;

use crate::streams::Key;
use crate::{Manifest, Metric};

const LONGEST_MESSAGE: usize = 400;

/// A scenario and a method.
pub(crate) type Cell = (Key, Key);

/// What a method did on one data set.
#[derive(Debug, Clone)]
pub(crate) enum Outcome {
    Scored(Scores),
    Failed(Box<str>),
}

impl Outcome {
    /// A failure, with its reason made one short line.
    pub(crate) fn failed(reason: &str) -> Self {
        let words = reason.split(|c: char| c.is_whitespace() || c.is_control());
        let line = words
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ");
        Self::Failed(line.chars().take(LONGEST_MESSAGE).collect())
    }
}

/// The metrics that were measured. NaN is one that was measured and is not defined.
#[derive(Debug, Clone, Default)]
pub(crate) struct Scores {
    measured: [bool; Metric::ALL.len()],
    values: [f64; Metric::ALL.len()],
}

impl Scores {
    pub(crate) fn get(&self, metric: Metric) -> Option<f64> {
        self.measured[metric as usize].then_some(self.values[metric as usize])
    }

    pub(crate) fn set(&mut self, metric: Metric, value: f64) {
        (self.measured[metric as usize], self.values[metric as usize]) = (true, value);
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub(crate) outcome: Outcome,
    /// The method's run time. NaN if it is not known.
    pub(crate) seconds: f32,
}

impl Row {
    /// A metric's value, if the method ran and the value is defined.
    pub(crate) fn value(&self, metric: Metric) -> Option<f64> {
        match &self.outcome {
            Outcome::Scored(scores) => scores.get(metric).filter(|value| !value.is_nan()),
            Outcome::Failed(_) => None,
        }
    }

    pub(crate) fn failure(&self) -> Option<&str> {
        match &self.outcome {
            Outcome::Scored(_) => None,
            Outcome::Failed(message) => Some(message),
        }
    }
}

/// Rows by cell and by replicate, which counts from 1.
#[derive(Debug)]
pub(crate) struct Rows {
    cells: HashMap<Cell, Vec<Option<Row>>>,
    /// The metrics that the study wants.
    metrics: Vec<Metric>,
}

impl Rows {
    pub(crate) fn new(manifest: &Manifest) -> Self {
        Self {
            cells: HashMap::new(),
            metrics: manifest.metrics.clone(),
        }
    }

    pub(crate) fn get(&self, cell: Cell, replicate: usize) -> Option<&Row> {
        self.cells.get(&cell)?.get(replicate - 1)?.as_ref()
    }

    /// Whether the row is there, with every metric or with a failure.
    pub(crate) fn has(&self, cell: Cell, replicate: usize) -> bool {
        self.get(cell, replicate)
            .is_some_and(|row| match &row.outcome {
                Outcome::Scored(scores) => self
                    .metrics
                    .iter()
                    .all(|&metric| scores.get(metric).is_some()),
                Outcome::Failed(_) => true,
            })
    }

    /// Adds the rows that another study, or a shard, has.
    pub(crate) fn copy_from(&mut self, other: &Self, its_manifest: &Manifest) {
        for (cell, replicate) in places(its_manifest) {
            if let Some(row) = other.get(cell, replicate) {
                self.insert(cell, replicate, row.clone());
            }
        }
    }

    pub(crate) fn set_seconds(&mut self, cell: Cell, replicate: usize, seconds: f32) {
        if let Some(Some(row)) = self
            .cells
            .get_mut(&cell)
            .and_then(|rows| rows.get_mut(replicate - 1))
        {
            row.seconds = seconds;
        }
    }

    /// How many of a study's rows are not there.
    pub(crate) fn missing(&self, manifest: &Manifest) -> usize {
        let absent = |&(cell, replicate): &(Cell, usize)| !self.has(cell, replicate);
        places(manifest).filter(absent).count()
    }

    /// Adds a row. Metrics that only an earlier row in its place has are kept, and a failure
    /// met while adding a metric counts only where that metric is wanted.
    pub(crate) fn insert(&mut self, cell: Cell, replicate: usize, mut row: Row) {
        if row.failure().is_some() && self.has(cell, replicate) {
            return;
        }
        let rows = self.cells.entry(cell).or_default();
        if rows.len() < replicate {
            rows.resize(replicate, None);
        }
        let earlier = rows[replicate - 1].take().map(|row| row.outcome);
        if let (Some(Outcome::Scored(earlier)), Outcome::Scored(scores)) =
            (earlier, &mut row.outcome)
        {
            for metric in Metric::ALL {
                if let (None, Some(value)) = (scores.get(metric), earlier.get(metric)) {
                    scores.set(metric, value);
                }
            }
        }
        rows[replicate - 1] = Some(row);
    }
}

/// The cell and replicate of each of a study's rows.
pub(crate) fn places(manifest: &Manifest) -> impl Iterator<Item = (Cell, usize)> + '_ {
    manifest
        .scenarios
        .iter()
        .enumerate()
        .flat_map(move |(index, scenario)| {
            manifest.replicates(index).flat_map(move |replicate| {
                manifest
                    .methods
                    .iter()
                    .map(move |method| ((scenario.key, method.key), replicate))
            })
        })
}
