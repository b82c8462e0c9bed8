use std::path::Path;

use crate::rows::{Cell, Row, Rows, places};
use crate::statistics::mean_and_error;
use crate::store::{journal, journal_path};
use crate::{Difference, Error, Manifest, Metric, Summary, Whiskers, tables};

/// A study's rows. Scenarios and methods are given by their positions in the manifest.
#[derive(Debug)]
pub struct Results {
    manifest: Manifest,
    rows: Rows,
}

/// A replicate on which a method failed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Failure<'a> {
    /// The scenario's position.
    pub scenario: usize,
    /// The method's position.
    pub method: usize,
    /// The replicate, from 1.
    pub replicate: usize,
    /// The reason.
    pub message: &'a str,
}

impl Results {
    pub(crate) fn new(manifest: Manifest, rows: Rows) -> Self {
        Self { manifest, rows }
    }

    pub(crate) fn into_parts(self) -> (Manifest, Rows) {
        (self.manifest, self.rows)
    }

    /// Reads whatever rows a folder's `replicates.csv` holds.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let manifest = Manifest::read(folder)?;
        let rows = tables::read_replicates(folder, &manifest)?;
        Ok(Self { manifest, rows })
    }

    /// Reads a folder that must hold all its rows, with their run times where they are known.
    pub fn read_whole(folder: &Path) -> Result<Self, Error> {
        let Self { manifest, mut rows } = Self::read(folder)?;
        if let missing @ 1.. = rows.missing(&manifest) {
            let path = folder.join(tables::REPLICATES_FILE);
            let problem = format!("{} lacks {missing} of its rows", path.display());
            return Err(Error::Input(format!(
                "{problem}; run the study again in that folder"
            )));
        }
        let journal = journal::read(&journal_path(folder, false), &manifest)?;
        let means = tables::read_timings(folder, &manifest);
        for (cell, replicate) in places(&manifest) {
            let timed = journal
                .as_ref()
                .and_then(|(_, timed)| timed.get(cell, replicate));
            if let Some(seconds) = timed.map(|row| row.seconds).or(means.get(&cell).copied()) {
                rows.set_seconds(cell, replicate, seconds);
            }
        }
        Ok(Self { manifest, rows })
    }

    /// What the study is.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    fn cell(&self, scenario: usize, method: usize) -> Cell {
        (
            self.manifest.scenarios[scenario].key,
            self.manifest.methods[method].key,
        )
    }

    pub(crate) fn row(&self, scenario: usize, method: usize, replicate: usize) -> Option<&Row> {
        self.rows.get(self.cell(scenario, method), replicate)
    }

    pub(crate) fn rows(&self, scenario: usize, method: usize) -> impl Iterator<Item = &Row> {
        self.manifest
            .replicates(scenario)
            .filter_map(move |r| self.row(scenario, method, r))
    }

    /// A metric's values, ascending.
    pub fn values(&self, scenario: usize, method: usize, metric: Metric) -> Vec<f64> {
        let mut values: Vec<_> = self
            .rows(scenario, method)
            .filter_map(|row| row.value(metric))
            .collect();
        values.sort_unstable_by(f64::total_cmp);
        values
    }

    pub(crate) fn failed(&self, scenario: usize, method: usize) -> usize {
        self.rows(scenario, method).filter_map(Row::failure).count()
    }

    /// A metric's mean, standard error and quartiles.
    pub fn summary(&self, scenario: usize, method: usize, metric: Metric) -> Summary {
        Summary::new(
            &self.values(scenario, method, metric),
            self.failed(scenario, method),
        )
    }

    /// A metric's box, if it has any values.
    pub fn whiskers(&self, scenario: usize, method: usize, metric: Metric) -> Option<Whiskers> {
        Whiskers::new(&self.values(scenario, method, metric))
    }

    /// The first method's metric less the second's, paired by data set.
    pub fn difference(
        &self,
        scenario: usize,
        methods: (usize, usize),
        metric: Metric,
    ) -> Difference {
        let (mut differences, mut failed) = (Vec::new(), 0);
        for replicate in self.manifest.replicates(scenario) {
            let row = |method| self.row(scenario, method, replicate);
            if let Some((a, b)) = row(methods.0).zip(row(methods.1)) {
                differences.extend(a.value(metric).zip(b.value(metric)).map(|(a, b)| a - b));
                failed += usize::from(a.failure().or(b.failure()).is_some());
            }
        }
        Difference::new(&differences, failed)
    }

    /// A method's mean run time on a data set, in seconds, where it is known.
    pub fn mean_seconds(&self, scenario: usize, method: usize) -> Option<f64> {
        let times = self
            .rows(scenario, method)
            .map(|row| f64::from(row.seconds));
        let known: Vec<f64> = times.filter(|seconds| !seconds.is_nan()).collect();
        (!known.is_empty()).then(|| mean_and_error(&known).0)
    }

    /// Every scenario and method, in the order of the tables.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let methods = self.manifest.methods.len();
        (0..self.manifest.scenarios.len()).flat_map(move |s| (0..methods).map(move |m| (s, m)))
    }

    /// Every failure, by scenario, method and replicate.
    pub fn failures(&self) -> impl Iterator<Item = Failure<'_>> {
        self.cells().flat_map(move |(scenario, method)| {
            self.manifest
                .replicates(scenario)
                .filter_map(move |replicate| {
                    let message = self.row(scenario, method, replicate)?.failure()?;
                    Some(Failure {
                        scenario,
                        method,
                        replicate,
                        message,
                    })
                })
        })
    }

    /// The scenarios in which some method's standard error is above the target, if there is one.
    /// A method with under two values has no standard error, and holds no scenario back.
    pub fn imprecise_scenarios(&self) -> Vec<usize> {
        let Some(target) = self.manifest.precision else {
            return Vec::new();
        };
        let misses = |&(s, m): &(usize, usize)| {
            self.summary(s, m, target.target_metric).mcse > target.target_mcse
        };
        let mut scenarios: Vec<usize> = self.cells().filter(misses).map(|cell| cell.0).collect();
        scenarios.dedup();
        scenarios
    }

    /// Plans another batch for each imprecise scenario below the cap, and tells if there was any.
    pub(crate) fn add_batch_where_imprecise(&mut self) -> bool {
        let Some(target) = self.manifest.precision else {
            return false;
        };
        let mut added = false;
        for scenario in self.imprecise_scenarios() {
            let replicates = &mut self.manifest.scenarios[scenario].replicates;
            added |= *replicates < target.max_replicates;
            *replicates = (*replicates + target.batch).min(target.max_replicates);
        }
        added
    }
}
