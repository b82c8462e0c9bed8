//! Computes and saves the rows that one data set lacks.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::evaluation::Evaluation;
use crate::cancel::Watch;
use crate::design::study::Study;
use crate::error::Error;
use crate::external::programs::Programs;
use crate::fault::{Fault, Reach};
use crate::sources::drawn::Drawn;
use crate::store::ledger::{Batch, Ledger};
use crate::store::record::{NO_DATA, Place, Record};

/// Rows that took less than this wait for their data set's others, to be written together.
const SAVE_AFTER: Duration = Duration::from_millis(50);

/// How far a run has come, in rows that it had to compute.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Rows computed and saved.
    pub done: usize,
    /// Rows to compute, which grows while a target precision is not met.
    pub total: usize,
    /// Those of the rows done that were scored from their stored labels, with no method run.
    pub rescored: usize,
}

/// What the threads of a run share.
pub(super) struct Shared {
    pub(super) ledger: Ledger,
    pub(super) progress: Progress,
    /// How many data sets were not those of their stored rows.
    pub(super) redrawn: usize,
    /// Failures that are saved only if the run ends by itself, and when the last one came.
    pub(super) held_back: Option<(Batch, Instant)>,
}

pub(super) struct Worker<'a> {
    pub(super) study: &'a Study,
    pub(super) methods: &'a Programs,
    pub(super) generators: &'a Programs,
    pub(super) watch: &'a Watch,
    pub(super) shared: Mutex<Shared>,
    pub(super) report: &'a (dyn Fn(Progress) + Sync),
}

/// A row to compute.
struct Task {
    method: usize,
    place: Place,
    /// Its record, if that has labels and lacks only metrics.
    labelled: Option<Record>,
}

/// Rows that are yet to be saved, and what they add to the progress.
#[derive(Default)]
struct Unsaved {
    batch: Batch,
    done: usize,
    rescored: usize,
}

impl Worker<'_> {
    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn run(&self, scenario: usize, replicate: usize) -> Result<(), Error> {
        self.watch.go_on()?;
        let study = self.study;
        let drawn = study.draw(self.generators, scenario, replicate);
        match &drawn {
            Ok(drawn) => self.keep_record_of(scenario, replicate, drawn)?,
            Err(fault) if fault.reach == Reach::Study => {
                self.watch.go_on()?;
                return Err(study.explain(fault, scenario, replicate));
            }
            Err(_) => {}
        }
        let tasks = self.tasks(scenario, replicate);
        let evaluation = drawn
            .as_ref()
            .map(|drawn| Evaluation::new(scenario, replicate, drawn));

        let mut unsaved = Unsaved::default();
        let mut last_saved = Instant::now();
        for task in tasks {
            let Task {
                method,
                place,
                mut labelled,
            } = task;
            // Labels of other curves are no use, and the method runs again.
            labelled.take_if(|record| {
                evaluation
                    .as_ref()
                    .is_ok_and(|data| !data.fits(study, record))
            });
            let rows = self.rows_at(place);
            unsaved.done += rows;
            unsaved.rescored += if labelled.is_some() { rows } else { 0 };
            let started = Instant::now();
            let attempt = evaluation
                .as_ref()
                .map_err(|&fault| fault.clone())
                .and_then(|evaluation| {
                    Ok((evaluation, self.compute(evaluation, method, labelled)?))
                });
            // An interrupted program looks like a failed one.
            self.watch.go_on()?;
            match attempt {
                Ok((evaluation, record)) => {
                    self.finish_row(evaluation, method, place, record, &mut unsaved)?
                }
                Err(fault) if fault.reach == Reach::Study => {
                    let culprit = &study.manifest.methods[method].name;
                    return Err(Error::Input(format!("{culprit}: {fault}")));
                }
                Err(fault) => {
                    let prefix = if evaluation.is_err() { NO_DATA } else { "" };
                    let mut record = Record::failed(&format!("{prefix}{fault}"));
                    record.seconds = started.elapsed().as_secs_f32();
                    record.is_cold = fault.is_cold;
                    match fault.reach {
                        Reach::RowUnlessStopped => self.hold_back(place, record),
                        _ => unsaved.batch.push(place, record),
                    }
                }
            }
            if last_saved.elapsed() > SAVE_AFTER {
                self.save(std::mem::take(&mut unsaved))?;
                last_saved = Instant::now();
            }
        }
        self.save(unsaved)
    }

    /// Methods that differ only in name share a row.
    fn tasks(&self, scenario: usize, replicate: usize) -> Vec<Task> {
        let manifest = &self.study.manifest;
        let contents = &self.shared().ledger.contents;
        let mut tasks: Vec<Task> = Vec::new();
        for method in 0..manifest.methods.len() {
            let place = manifest.place(scenario, method, replicate);
            if !contents.rows.has(place) && tasks.iter().all(|task| task.place != place) {
                tasks.push(Task {
                    method,
                    place,
                    labelled: contents.labelled_record(place),
                });
            }
        }
        tasks
    }

    /// How many rows of the table a place stands for.
    fn rows_at(&self, place: Place) -> usize {
        let manifest = &self.study.manifest;
        let scenarios = manifest
            .scenarios
            .iter()
            .filter(|entry| entry.key == place.scenario);
        let methods = manifest
            .methods
            .iter()
            .filter(|entry| entry.key == place.method);
        scenarios.count() * methods.count()
    }

    fn compute(
        &self,
        evaluation: &Evaluation<'_>,
        method: usize,
        labelled: Option<Record>,
    ) -> Result<Record, Fault> {
        let Some(mut record) = labelled else {
            return evaluation.run(self.study, method, self.methods);
        };
        evaluation.complete(
            self.study,
            &self.study.manifest.methods[method],
            &mut record,
        )?;
        Ok(record)
    }

    /// Adds the custom metrics. Whatever becomes of them, the method's answer is saved.
    fn finish_row(
        &self,
        evaluation: &Evaluation<'_>,
        method: usize,
        place: Place,
        mut record: Record,
        unsaved: &mut Unsaved,
    ) -> Result<(), Error> {
        let as_stored = |mut record: Record| {
            if !self.study.manifest.keeps_labels() {
                record.drop_answer();
            }
            record
        };
        let unmeasured = (!self.study.measurers.is_empty()).then(|| record.clone());
        let outcome = evaluation.measure_custom(self.study, method, &mut record, self.methods);
        let (Some(unmeasured), Ok(true) | Err(_)) = (unmeasured, &outcome) else {
            unsaved.batch.push(place, as_stored(record));
            return Ok(());
        };
        unsaved.batch.push(place, as_stored(unmeasured));
        self.save(std::mem::take(unsaved))?;
        self.watch.go_on()?;
        outcome.map_err(|fault| Error::Input(fault.to_string()))?;
        self.hold_back(place, as_stored(record));
        Ok(())
    }

    /// Saves the receipt of a data set that the manifest alone cannot draw, and an example of it.
    fn keep_record_of(
        &self,
        scenario: usize,
        replicate: usize,
        drawn: &Drawn,
    ) -> Result<(), Error> {
        let manifest = &self.study.manifest;
        let entry = &manifest.scenarios[scenario];
        if entry.is_self_contained() {
            return Ok(());
        }
        let receipt = drawn.receipt();
        let mut shared = self.shared();
        let missing = |shared: &Shared| {
            shared
                .ledger
                .contents
                .rows
                .missing_in(manifest, scenario, replicate)
        };
        let planned = missing(&shared);
        shared.redrawn += usize::from(shared.ledger.save_receipt(entry.key, replicate, receipt)?);
        let twins = manifest
            .scenarios
            .iter()
            .filter(|twin| twin.key == entry.key);
        if let voided @ 1.. = missing(&shared) - planned {
            shared.progress.total += voided * twins.count();
        }
        if replicate == 1 && !shared.ledger.contents.examples.contains_key(&entry.key) {
            shared.ledger.save_example(entry.key, drawn.example())?;
        }
        Ok(())
    }

    fn hold_back(&self, place: Place, record: Record) {
        let mut shared = self.shared();
        shared.ledger.contents.rows.insert(place, &record, None);
        let (mut batch, _) = shared.held_back.take().unzip();
        batch.get_or_insert_default().push(place, record);
        shared.held_back = batch.map(|batch| (batch, Instant::now()));
    }

    fn save(&self, unsaved: Unsaved) -> Result<(), Error> {
        let mut shared = self.shared();
        shared.ledger.save(unsaved.batch)?;
        shared.progress.done += unsaved.done;
        shared.progress.rescored += unsaved.rescored;
        (self.report)(shared.progress);
        Ok(())
    }
}
