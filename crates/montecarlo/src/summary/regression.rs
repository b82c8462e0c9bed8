//! Whether a study's boxplots have moved from a baseline's.
//!
//! For each box statistic, the two samples are pooled and cut at the pooled quantile, and Fisher's
//! exact test asks whether one sample has too many values below the cut. Conditional on the pooled
//! values the test is exact, however many of them are tied. Bonferroni's correction holds the
//! chance of any false alarm to 1%.

use analysis::numbers::{quantile, sorted};
use analysis::words::format_number;
use statrs::function::factorial::ln_binomial;

use crate::design::entries::{MethodEntry, ScenarioEntry};
use crate::metric::Metric;
use crate::store::results::Results;
use crate::store::rows::Row;

const FALSE_ALARM_RATE: f64 = 0.01;
/// The tails stand in for the outliers and the whiskers, which jump about under ties.
const STATISTICS: [(&str, f64); 7] = [
    ("median", 0.5),
    ("lower quartile", 0.25),
    ("upper quartile", 0.75),
    ("5th percentile", 0.05),
    ("95th percentile", 0.95),
    ("2nd percentile", 0.02),
    ("98th percentile", 0.98),
];
/// Each statistic is tested with ties at the cut on either side, and the failure rate once.
const TESTS_PER_BOX: usize = 2 * STATISTICS.len() + 1;

/// How a study compares with a baseline.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The metric whose boxes were compared.
    pub metric: Metric,
    /// For each of the baseline's scenarios, its position in the study.
    pub scenarios: Vec<Option<usize>>,
    /// For each of the baseline's methods, its position in the study.
    pub methods: Vec<Option<usize>>,
    /// What differs. The check passes if nothing does.
    pub findings: Vec<Finding>,
}

/// One difference from the baseline.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The scenario and the method.
    pub place: String,
    /// What moved, and by how much.
    pub change: String,
}

/// A scenario and a method of some results.
#[derive(Clone, Copy)]
struct Side<'a> {
    results: &'a Results,
    scenario: usize,
    method: usize,
}

impl<'a> Side<'a> {
    fn row_count(self) -> usize {
        self.results.rows(self.scenario, self.method).count()
    }

    fn row(self, replicate: usize) -> Option<Row<'a>> {
        self.results.row(self.scenario, self.method, replicate)
    }

    /// The failures, and the rows that they are among.
    fn failures(self) -> (usize, usize) {
        (
            self.results.failed(self.scenario, self.method),
            self.row_count(),
        )
    }

    fn values(self, metric: Metric) -> Vec<f64> {
        self.results.values(self.scenario, self.method, metric)
    }

    fn last_replicate(self) -> usize {
        self.results.manifest().scenarios[self.scenario].replicates
    }
}

/// Compares each of the baseline's boxes with the study's, within Monte Carlo error.
pub fn compare(study: &Results, baseline: &Results) -> Comparison {
    compare_on(study, baseline, baseline.manifest().main_metric())
}

/// The same on any metric that both have.
pub fn compare_on(study: &Results, baseline: &Results, metric: Metric) -> Comparison {
    let level = FALSE_ALARM_RATE / (baseline.cells().count() * TESTS_PER_BOX) as f64;
    let changes = |new: Side<'_>, old: Side<'_>| moved_statistics(new, old, metric, level);
    Comparison {
        metric,
        ..compare_cells(study, baseline, changes)
    }
}

/// Demands that the study has the baseline's rows, and no others.
pub fn compare_exactly(study: &Results, baseline: &Results) -> Comparison {
    let mut comparison = compare_cells(study, baseline, changed_rows);
    let extra = compare_cells(baseline, study, |_, _| Vec::new())
        .findings
        .into_iter();
    comparison.findings.extend(extra.map(|found| Finding {
        change: "not in the baseline".into(),
        ..found
    }));
    comparison
}

fn compare_cells(
    study: &Results,
    baseline: &Results,
    changes: impl Fn(Side<'_>, Side<'_>) -> Vec<String>,
) -> Comparison {
    let new = study.manifest();
    let old = baseline.manifest();
    let find_scenario = |wanted: &ScenarioEntry| {
        let by_values = new
            .scenarios
            .iter()
            .position(|entry| entry.values == wanted.values);
        by_values.or_else(|| {
            new.scenarios
                .iter()
                .position(|entry| entry.key == wanted.key)
        })
    };
    let find_method = |wanted: &MethodEntry| {
        new.methods
            .iter()
            .position(|entry| entry.name == wanted.name)
    };
    let scenarios: Vec<_> = old.scenarios.iter().map(find_scenario).collect();
    let methods: Vec<_> = old.methods.iter().map(find_method).collect();
    let names = old.scenario_names();
    let mut findings = Vec::new();
    for (scenario, method) in baseline.cells() {
        let cell = scenarios[scenario].zip(methods[method]);
        let side = cell.map(|(scenario, method)| Side {
            results: study,
            scenario,
            method,
        });
        let found = match side.filter(|side| side.row_count() > 0) {
            Some(side) => changes(
                side,
                Side {
                    results: baseline,
                    scenario,
                    method,
                },
            ),
            None => vec!["missing".to_owned()],
        };
        let place = format!("{}, {}", names[scenario], old.methods[method].name);
        findings.extend(found.into_iter().map(|change| Finding {
            place: place.clone(),
            change,
        }));
    }
    Comparison {
        metric: old.main_metric(),
        scenarios,
        methods,
        findings,
    }
}

fn moved_statistics(new: Side<'_>, old: Side<'_>, metric: Metric, level: f64) -> Vec<String> {
    let mut changes = Vec::new();
    let [new_failed, old_failed] = [new, old].map(Side::failures);
    if fisher(new_failed, old_failed) < level {
        let share = |(failed, of)| format!("{failed} of {of}");
        changes.push(format!(
            "failures went from {} to {}",
            share(old_failed),
            share(new_failed)
        ));
    }
    let [new, old] = [new, old].map(|side| side.values(metric));
    if new.is_empty() && old.is_empty() {
        return changes;
    }
    // The most that a median can show: the whole of the smaller sample on one side of it.
    let fewer = new.len().min(old.len());
    let more = new.len().max(old.len());
    if fisher((fewer, fewer), ((more - fewer) / 2, more)) >= level {
        let counts = format!(
            "{} values of {} against the baseline's {}",
            new.len(),
            metric.name(),
            old.len()
        );
        changes.push(format!(
            "{counts} are too few for any change to show; run more replicates"
        ));
        return changes;
    }
    let pooled = sorted(new.iter().chain(&old).copied());
    for (name, probability) in STATISTICS {
        let cut = quantile(&pooled, probability);
        let test = |below: fn(&f64, &f64) -> bool| {
            let count = |values: &[f64]| (values.partition_point(|x| below(x, &cut)), values.len());
            fisher(count(&new), count(&old))
        };
        let p = test(f64::lt).min(test(f64::le));
        let [from, to] = [&old, &new].map(|values| quantile(values, probability));
        if p < level && (to - from).abs() > 1e-9 {
            let moved = format!(
                "moved from {from:.4} to {to:.4} ({:+.4}, p = {p:.0e})",
                to - from
            );
            changes.push(format!("the {name} of {} {moved}", metric.name()));
        }
    }
    changes
}

/// Fisher's two-sided p-value, as twice the smaller tail, for two counts out of their totals.
fn fisher((a, of_a): (usize, usize), (b, of_b): (usize, usize)) -> f64 {
    let choose = |n: usize, k: usize| ln_binomial(n as u64, k as u64);
    let hits = a + b;
    let chance =
        |x: usize| (choose(of_a, x) + choose(of_b, hits - x) - choose(of_a + of_b, hits)).exp();
    let lower: f64 = (hits.saturating_sub(of_b)..=a).map(chance).sum();
    let upper: f64 = (a..=hits.min(of_a)).map(chance).sum();
    (2.0 * lower.min(upper)).min(1.0)
}

fn changed_rows(new: Side<'_>, old: Side<'_>) -> Vec<String> {
    let metrics = &old.results.manifest().metrics;
    let describe = |replicate| {
        let change = row_change(new.row(replicate), old.row(replicate), metrics)?;
        Some(format!("replicate {replicate} {change}"))
    };
    let mut changed = (1..=new.last_replicate().max(old.last_replicate())).filter_map(describe);
    match changed.next() {
        Some(first) => vec![format!(
            "{first} (rows that differ: {})",
            1 + changed.count()
        )],
        None => Vec::new(),
    }
}

fn row_change(new: Option<Row<'_>>, old: Option<Row<'_>>, metrics: &[Metric]) -> Option<String> {
    match (new, old) {
        (None, None) => None,
        (None, _) => Some("is missing".to_owned()),
        (_, None) => Some("is not in the baseline".to_owned()),
        (Some(new), Some(old)) if new.failure() != old.failure() => {
            let [from, to] = [old, new].map(|row| row.failure().unwrap_or("ok"));
            Some(format!("went from `{from}` to `{to}`"))
        }
        (Some(new), Some(old)) => {
            let metric = *metrics
                .iter()
                .find(|&&metric| new.value(metric) != old.value(metric))?;
            let [from, to] =
                [old, new].map(|row| row.value(metric).map_or("nothing".into(), format_number));
            Some(format!("has {} {to} in place of {from}", metric.name()))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::fisher;

    /// In Fisher's tea tasting, four right out of four has a chance of 1/70, and three or more 17/70.
    #[test]
    fn fisher_gives_the_tea_tasting_chances() {
        assert!((fisher((4, 4), (0, 4)) - 2.0 / 70.0).abs() < 1e-14);
        assert!((fisher((1, 4), (3, 4)) - 34.0 / 70.0).abs() < 1e-14);
        assert_eq!(fisher((0, 500), (0, 500)).round(), 1.0);
    }
}
