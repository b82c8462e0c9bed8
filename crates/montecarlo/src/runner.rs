//! Computes the rows that a folder lacks.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use clusterers::scores::Agreement;
use clusterers::{Candidate, Clustering, Dataset, FitError, choose_k};
use rayon::prelude::*;

use crate::config::Method;
use crate::metrics::Truth;
use crate::rows::{Outcome, Row, Rows, Scores};
use crate::store::journal::{self, Journal};
use crate::streams::method_seed;
use crate::{Error, Folder, Generator, Manifest, MethodEntry, Metric, Results, Study};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Asks every run in this process to stop soon. It is safe to call from a signal handler.
pub fn interrupt() {
    INTERRUPTED.store(true, Ordering::Relaxed);
}

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// How far a run has come, in rows that it had to compute.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Rows computed and saved.
    pub done: usize,
    /// Rows to compute, which grows while a target precision is not met.
    pub total: usize,
}

/// Runs a study on the current rayon pool, saving each data set's rows as they finish. The
/// results are the same on any number of threads.
pub fn run(
    study: &Study,
    folder: &Folder,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Results, Error> {
    let (mut rows, mut journal) = folder.resume(&study.manifest)?;
    let mut manifest = study.manifest.clone();
    let generators: Vec<Generator> = (0..manifest.scenarios.len())
        .map(|index| manifest.generator(index))
        .collect::<Result<_, _>>()?;
    let mut progress = Progress::default();
    let mut covered = vec![0; generators.len()];
    loop {
        let mut data_sets = Vec::new();
        for (index, scenario) in manifest.scenarios.iter().enumerate() {
            for replicate in manifest
                .replicates(index)
                .filter(|&replicate| replicate > covered[index])
            {
                let lacks =
                    |method: &&MethodEntry| !rows.has((scenario.key, method.key), replicate);
                let missing = manifest.methods.iter().filter(lacks).count();
                progress.total += missing;
                data_sets.extend((missing > 0).then_some((index, replicate)));
            }
            covered[index] = scenario.replicates;
        }
        report(progress);

        let shared = Mutex::new(Shared {
            rows: &mut rows,
            journal: &mut journal,
            progress: &mut progress,
        });
        let worker = Worker {
            manifest: &manifest,
            methods: &study.methods,
            shared,
            report,
        };
        // Handing out data sets one at a time keeps threads level, and the journal in order.
        (data_sets.into_iter().par_bridge())
            .try_for_each(|(index, replicate)| worker.run(&generators[index], index, replicate))?;

        let mut results = Results::new(manifest, rows);
        if !results.add_batch_where_imprecise() {
            return Ok(results);
        }
        (manifest, rows) = results.into_parts();
    }
}

/// The methods that lack a row. Methods that differ only in name share one.
fn missing_methods(
    manifest: &Manifest,
    rows: &Rows,
    scenario: usize,
    replicate: usize,
) -> Vec<usize> {
    let (methods, scenario) = (&manifest.methods, manifest.scenarios[scenario].key);
    (0..methods.len())
        .filter(|&m| !rows.has((scenario, methods[m].key), replicate))
        .filter(|&m| {
            methods[..m]
                .iter()
                .all(|earlier| earlier.key != methods[m].key)
        })
        .collect()
}

struct Shared<'a> {
    rows: &'a mut Rows,
    journal: &'a mut Journal,
    progress: &'a mut Progress,
}

struct Worker<'a> {
    manifest: &'a Manifest,
    methods: &'a [Method],
    shared: Mutex<Shared<'a>>,
    report: &'a (dyn Fn(Progress) + Sync),
}

/// Rows that took less than this wait for their data set's others, to be written together.
const SAVE_AFTER_SECONDS: f32 = 0.05;

impl<'a> Worker<'a> {
    fn shared(&self) -> MutexGuard<'_, Shared<'a>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run(&self, generator: &Generator, index: usize, replicate: usize) -> Result<(), Error> {
        let (manifest, scenario) = (self.manifest, &self.manifest.scenarios[index]);
        let missing = missing_methods(manifest, self.shared().rows, index, replicate);
        let simulated = generator.generate(replicate)?;
        let data = Dataset::new(&simulated.curves);
        let levels: Vec<f64> = simulated.levels.iter().map(|&level| level as f64).collect();
        let truth = Truth {
            levels: &levels,
            effect: generator.effect(),
        };

        let (mut unsaved, mut lines) = (Vec::new(), String::new());
        for (position, &which) in missing.iter().enumerate() {
            let method = &self.methods[which];
            let seed = method_seed(manifest.seed, scenario.key, replicate, method.stream);
            let row = evaluate(
                method,
                &data,
                scenario.data.k,
                seed,
                &truth,
                &manifest.metrics,
            );
            // An interrupted external program looks like a failed one.
            if is_interrupted() {
                return Err(Error::Interrupted);
            }
            let cell = (scenario.key, manifest.methods[which].key);
            journal::format_row(&mut lines, cell, replicate, &row);
            let save = row.seconds > SAVE_AFTER_SECONDS || position + 1 == missing.len();
            unsaved.push((cell, row));
            if save {
                let mut shared = self.shared();
                shared.journal.append(&std::mem::take(&mut lines))?;
                let is_saved =
                    |method: &&MethodEntry| unsaved.iter().any(|(cell, _)| cell.1 == method.key);
                shared.progress.done += manifest.methods.iter().filter(is_saved).count();
                unsaved
                    .drain(..)
                    .for_each(|(cell, row)| shared.rows.insert(cell, replicate, row));
                (self.report)(*shared.progress);
            }
        }
        Ok(())
    }
}

/// Runs one method on one data set. An error or a panic becomes a failed row.
fn evaluate(
    method: &Method,
    data: &Dataset<'_>,
    true_k: usize,
    seed: u64,
    truth: &Truth<'_>,
    metrics: &[Metric],
) -> Row {
    let (started, mut seconds) = (Instant::now(), None);
    let attempt = catch_unwind(AssertUnwindSafe(|| {
        let found = fit(method, data, true_k, seed)?;
        seconds = Some(started.elapsed());
        let labels: Vec<f64> = found.labels.iter().map(|&label| label as f64).collect();
        let agreement = Agreement::new(truth.levels, &labels)?;
        let mut scores = Scores::default();
        for &metric in metrics {
            scores.set(metric, metric.measure(data, &found, &agreement, truth)?);
        }
        Ok::<_, FitError>(scores)
    }));
    let outcome = match attempt {
        Ok(Ok(scores)) => Outcome::Scored(scores),
        Ok(Err(error)) => Outcome::failed(&error.to_string()),
        Err(panic) => Outcome::failed(&format!("the method panicked: {}", panic_message(&*panic))),
    };
    Row {
        outcome,
        seconds: seconds.unwrap_or_else(|| started.elapsed()).as_secs_f32(),
    }
}

/// The text of a caught panic.
pub fn panic_message(panic: &(dyn std::any::Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("no message")
}

fn fit(
    method: &Method,
    data: &Dataset<'_>,
    true_k: usize,
    seed: u64,
) -> Result<Clustering, FitError> {
    let range = method.k.clone().unwrap_or(true_k..=true_k);
    if range.start() == range.end() {
        return method.clusterer.cluster(data, *range.start(), seed);
    }
    let candidate = |k| Candidate::new(data, method.clusterer.cluster(data, k, seed)?);
    let mut candidates: Vec<Candidate> = range.map(candidate).collect::<Result<_, _>>()?;
    let choice = choose_k(&candidates).ok_or(FitError::TooFewClusters)?;
    Ok(candidates.swap_remove(choice.index).clustering)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Build, Override};

    struct Unsteady;

    impl clusterers::Clusterer for Unsteady {
        fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
            match seed % 3 {
                0 => panic!("index {seed}\nout of range"),
                1 => Err(FitError::Other("no convergence".into())),
                _ => clusterers::Pam::default().cluster(data, k, seed),
            }
        }
    }

    #[test]
    fn errors_and_panics_become_failed_rows_and_the_study_goes_on() {
        let small = [
            Override::new("", "data.q", "0.2"),
            Override::new("", "replicates", "30"),
        ];
        let mut study = Study::load(None, &small, Build::new("0", None, "")).unwrap();
        study.methods[1].clusterer = Box::new(Unsteady);
        let out = tempfile::tempdir().unwrap();
        let results = run(&study, &Folder::open(out.path(), false).unwrap(), &|_| {}).unwrap();

        let failures: Vec<_> = results.failures().collect();
        assert!(failures.iter().all(|failure| failure.method == 1));
        let panicked =
            |m: &str| m.starts_with("the method panicked") && m.ends_with(" out of range");
        assert!(failures.iter().any(|failure| panicked(failure.message)));
        assert!(
            failures
                .iter()
                .any(|failure| failure.message == "no convergence")
        );
        let summary = results.summary(0, 1, Metric::Ari);
        assert_eq!(
            (summary.failed, summary.replicates),
            (failures.len(), 30 - failures.len())
        );
        assert_eq!(results.summary(0, 3, Metric::Ari).replicates, 30);
    }
}
