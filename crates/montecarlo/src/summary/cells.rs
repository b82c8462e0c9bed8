//! The statistics of each scenario and method.

use std::collections::BTreeMap;

use analysis::numbers::sorted;

use super::statistics::{Difference, Summary, Whiskers, mean_and_error};
use crate::metric::Metric;
use crate::store::results::Results;
use crate::store::rows::Row;

impl Results {
    /// A metric's values, ascending.
    pub fn values(&self, scenario: usize, method: usize, metric: Metric) -> Vec<f64> {
        let value = self.reader_of(method, metric);
        sorted(
            self.rows(scenario, method)
                .filter_map(|(_, row)| value(&row)),
        )
    }

    /// Gives a metric's value in a method's rows. A failed row has no time either.
    fn reader_of(&self, method: usize, metric: Metric) -> impl Fn(&Row<'_>) -> Option<f64> + use<> {
        let seconds = (metric == Metric::Seconds).then(|| self.timer_of(method));
        move |row| match &seconds {
            Some(seconds) => seconds(row).filter(|_| row.failure().is_none()),
            None => row.value(metric),
        }
    }

    /// The first answer of each copy of a program may include loading packages, and counts only if
    /// the method has no others.
    fn timer_of(&self, method: usize) -> impl Fn(&Row<'_>) -> Option<f64> + use<> {
        let mut all = (0..self.manifest.scenarios.len()).flat_map(|any| self.rows(any, method));
        let has_warm_rows = all.any(|(_, row)| !row.is_cold());
        move |row| row.seconds().filter(|_| !(row.is_cold() && has_warm_rows))
    }

    /// For each true K and chosen K, the number of data sets. Rows that do not tell are left out.
    pub fn choices_of_k(&self, scenario: usize, method: usize) -> BTreeMap<(usize, usize), usize> {
        let usual = self.manifest.scenarios[scenario].value("k").parse().ok();
        let mut counts = BTreeMap::new();
        for (replicate, row) in self
            .rows(scenario, method)
            .filter(|(_, row)| row.failure().is_none())
        {
            let [chosen, truth] = row.k();
            let from_labels = || {
                Some(
                    self.partition(scenario, method, replicate)?
                        .clusters()
                        .count(),
                )
            };
            let chosen = chosen.or(row.value(Metric::ChosenK).map(|k| k as usize));
            if let Some(pair) = truth.or(usual).zip(chosen.or_else(from_labels)) {
                *counts.entry(pair).or_default() += 1;
            }
        }
        counts
    }

    pub(super) fn failed(&self, scenario: usize, method: usize) -> usize {
        self.rows(scenario, method)
            .filter_map(|(_, row)| row.failure())
            .count()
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
        let mut differences = Vec::new();
        let mut failed = 0;
        let [one, other] = [methods.0, methods.1].map(|method| self.reader_of(method, metric));
        for (replicate, first) in self.rows(scenario, methods.0) {
            if let Some(second) = self.row(scenario, methods.1, replicate) {
                let pair = one(&first).zip(other(&second));
                differences.extend(pair.map(|(first, second)| first - second));
                failed += usize::from(first.failure().or(second.failure()).is_some());
            }
        }
        Difference::new(&differences, failed)
    }

    /// A method's mean run time on a data set, in seconds, where it is known. The first answer of
    /// each copy of a program may include loading packages, and counts only if it has no others.
    pub fn mean_seconds(&self, scenario: usize, method: usize) -> Option<f64> {
        let seconds = self.timer_of(method);
        let rows = self.rows(scenario, method);
        let known: Vec<f64> = rows.filter_map(|(_, row)| seconds(&row)).collect();
        (!known.is_empty()).then(|| mean_and_error(&known).0)
    }

    /// The scenarios in which some method's standard error is above the target, if there is one.
    /// A method with under two values has no standard error, and holds no scenario back.
    pub fn imprecise_scenarios(&self) -> Vec<usize> {
        let Some(target) = self.manifest.precision else {
            return Vec::new();
        };
        let misses = |&(scenario, method): &(usize, usize)| {
            self.summary(scenario, method, target.target_metric).mcse > target.target_mcse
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
