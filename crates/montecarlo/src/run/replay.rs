//! One data set of a stored study again, with each method's partition of it.

use std::path::{Path, PathBuf};

use super::evaluation::Evaluation;
use crate::cancel::{Cancel, Watch};
use crate::design::builder::StudyBuilder;
use crate::design::manifest::Manifest;
use crate::design::study::Study;
use crate::error::Error;
use crate::external::programs::Programs;
use crate::fault::Reach;
use crate::metric::Metric;
use crate::sources::data_set::DataSet;
use crate::sources::drawn::Drawn;
use crate::store::partition::Partition;
use crate::store::record::Record;
use crate::store::results::Results;

/// Draws a study's data sets again, and gives the labels that its methods gave them.
///
/// Stored labels need no method, so they outlast its script. A row without them is run again.
pub struct Replay<'a> {
    results: &'a Results,
    folder: PathBuf,
    rerun: bool,
    /// The study's data, with a stand-in for its methods.
    data: Study,
    /// The study itself, once a method has had to run.
    whole: Option<Study>,
    programs: Programs,
}

/// One data set, and what some methods made of it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Replayed {
    /// The data set.
    pub data_set: DataSet,
    /// In the order in which the methods were asked for.
    pub rows: Vec<ReplayedRow>,
}

/// What one method made of a data set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ReplayedRow {
    /// The method's position.
    pub method: usize,
    /// Its labels, unless it failed.
    pub partition: Option<Partition>,
    /// The study's metrics, of which those that follow from the labels are measured anew. NaN is one that is not defined.
    pub values: Vec<f64>,
    /// Why it failed, or else whatever it had to say.
    pub message: String,
    /// Whether the method had to run.
    pub was_run: bool,
    /// Whether the outcome differs from the stored row's. A row that is not stored does not.
    pub differs: bool,
}

impl<'a> Replay<'a> {
    /// `folder` is where the results were read, and helps to find files that have moved.
    pub fn new(results: &'a Results, folder: &Path) -> Result<Self, Error> {
        let builder = StudyBuilder::repeating(results.manifest(), folder);
        let mut data = builder.data_only().build()?;
        data.manifest
            .metrics
            .clone_from(&results.manifest().metrics);
        let keys = |study: &Manifest| {
            study
                .scenarios
                .iter()
                .map(|entry| entry.key)
                .collect::<Vec<_>>()
        };
        if keys(&data.manifest) != keys(results.manifest()) {
            return Err(Error::Input(format!(
                "the data of the study in {} cannot be drawn again: its files are read \
                 differently today, or have gone; run its config again",
                folder.display()
            )));
        }
        let programs = Programs::new(
            &Watch::begin(Cancel::new()),
            results.manifest().methods.len() + results.manifest().metrics.len(),
        );
        Ok(Self {
            results,
            folder: folder.to_owned(),
            rerun: false,
            data,
            whole: None,
            programs,
        })
    }

    /// Whether methods are run again even where their labels, or their failures, are stored.
    #[must_use]
    pub fn rerun(self, rerun: bool) -> Self {
        Self { rerun, ..self }
    }

    /// A replicate of a scenario, with the methods at these positions.
    pub fn replicate(
        &mut self,
        scenario: usize,
        replicate: usize,
        methods: &[usize],
    ) -> Result<Replayed, Error> {
        let (drawn, mut rows) = self.whole_replicate(scenario, replicate, methods)?;
        if let Ok(smooth) = &drawn.smooth {
            for partition in rows.iter_mut().filter_map(|row| row.partition.as_mut()) {
                partition.labels = smooth.pick(&partition.labels);
            }
        }
        let data_set =
            DataSet::of(drawn).map_err(|fault| self.data.explain(&fault, scenario, replicate))?;
        Ok(Replayed { data_set, rows })
    }

    /// The same with every curve that was drawn, whether it can be smoothed or not.
    #[doc(hidden)]
    pub fn whole_replicate(
        &mut self,
        scenario: usize,
        replicate: usize,
        methods: &[usize],
    ) -> Result<(Drawn, Vec<ReplayedRow>), Error> {
        let drawn = (self.data.draw(&self.programs, scenario, replicate))
            .map_err(|fault| self.data.explain(&fault, scenario, replicate))?;
        self.require_as_stored(&drawn, scenario, replicate)?;
        let evaluation = Evaluation::new(scenario, replicate, &drawn);
        let mut rows = Vec::new();
        for &method in methods {
            let stored = self.stored(&evaluation, scenario, method, replicate)?;
            let was_run = stored.is_none();
            let record = stored.map_or_else(|| self.run(&evaluation, method), Ok)?;
            let metrics = &self.results.manifest().metrics;
            let value = |metric: Metric| {
                record
                    .scores
                    .as_ref()?
                    .get(metric)
                    .filter(|value| !value.is_nan())
            };
            let differs = self
                .results
                .row(scenario, method, replicate)
                .is_some_and(|row| {
                    let fails_alike = row.failure().is_some() == record.scores.is_none();
                    row.is_whole()
                        && (!fails_alike
                            || metrics
                                .iter()
                                .any(|&metric| row.value(metric) != value(metric)))
                });
            rows.push(ReplayedRow {
                method,
                values: metrics
                    .iter()
                    .map(|&metric| value(metric).unwrap_or(f64::NAN))
                    .collect(),
                message: record.message().to_owned(),
                partition: record.partition,
                was_run,
                differs,
            });
        }
        drop(evaluation);
        Ok((drawn, rows))
    }

    /// Stored labels say nothing about other curves.
    fn require_as_stored(
        &self,
        drawn: &Drawn,
        scenario: usize,
        replicate: usize,
    ) -> Result<(), Error> {
        let key = self.results.manifest().scenarios[scenario].key;
        let stored = self.results.contents.receipts.get(key, replicate);
        let digest = stored.and_then(|receipt| receipt.digest);
        if digest.is_none_or(|digest| drawn.receipt().digest == Some(digest)) {
            return Ok(());
        }
        Err(Error::Input(format!(
            "the source no longer draws the curves that {} was run on; if something that it loads \
             has changed, `kmodels sim` brings the study up to date",
            self.data.place(scenario, replicate)
        )))
    }

    /// A stored failure, or stored labels with their scores measured anew.
    fn stored(
        &self,
        evaluation: &Evaluation<'_>,
        scenario: usize,
        method: usize,
        replicate: usize,
    ) -> Result<Option<Record>, Error> {
        let Some(row) = self
            .results
            .row(scenario, method, replicate)
            .filter(|_| !self.rerun)
        else {
            return Ok(None);
        };
        if let Some(reason) = row.failure() {
            return Ok(Some(Record::failed(reason)));
        }
        let place = self.results.manifest().place(scenario, method, replicate);
        let Some(mut record) = self.results.contents.labelled_record(place) else {
            return Ok(None);
        };
        for metric in Metric::BUILT_IN
            .into_iter()
            .filter(|metric| metric.follows_from_labels())
        {
            record
                .scores
                .iter_mut()
                .for_each(|scores| scores.remove(metric.field()));
        }
        if !evaluation.fits(&self.data, &record) {
            return Ok(None);
        }
        let completed = evaluation.complete(
            &self.data,
            &self.results.manifest().methods[method],
            &mut record,
        );
        completed.map_err(|fault| Error::Running(fault.to_string()))?;
        Ok(Some(record))
    }

    fn run(&mut self, evaluation: &Evaluation<'_>, method: usize) -> Result<Record, Error> {
        let study = match &self.whole {
            Some(study) => study,
            None => self
                .whole
                .insert(StudyBuilder::repeating(self.results.manifest(), &self.folder).build()?),
        };
        let measured = |mut record| {
            evaluation.measure_custom(study, method, &mut record, &self.programs)?;
            Ok(record)
        };
        evaluation
            .run(study, method, &self.programs)
            .and_then(measured)
            .or_else(|fault| match fault.reach {
                Reach::Study => Err(Error::Input(fault.to_string())),
                _ => Ok(Record::failed(&fault.to_string())),
            })
    }
}
