//! One data set's rows: each method's answer, and its scores.

use std::time::Instant;

use clusterers::Dataset;

use super::answering::Question;
use super::scoring::{self, Scoring};
use crate::design::study::Study;
use crate::external::programs::Programs;
use crate::fault::{Fault, catching};
use crate::metric::Metric;
use crate::sources::data_set::DataSet;
use crate::store::partition::Partition;
use crate::store::record::{Record, Scores};
use crate::streams::method_seed;

pub(super) struct Evaluation<'a> {
    scenario: usize,
    replicate: usize,
    data_set: &'a DataSet,
    data: Dataset<'a>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(scenario: usize, replicate: usize, data_set: &'a DataSet) -> Self {
        Self {
            scenario,
            replicate,
            data_set,
            data: Dataset::new(&data_set.curves),
        }
    }

    /// Runs a method and scores it. Its time is what it would have taken alone: shared work counts
    /// for every method that uses it.
    pub(super) fn run(
        &self,
        study: &Study,
        method: usize,
        programs: &Programs,
    ) -> Result<Record, Fault> {
        let method = &study.methods[method];
        let scenario = study.scenarios[self.scenario].stream;
        let seed = method_seed(study.manifest.seed, scenario, self.replicate, method.stream);
        let question = Question {
            data_set: self.data_set,
            data: &self.data,
            seed,
            programs,
        };

        self.data.take_reused_time();
        let started = Instant::now();
        let answer = catching("the method", || question.put_to(method))?;
        let time = started.elapsed().saturating_sub(answer.start_up) + self.data.take_reused_time();

        // This one is measured unasked, since the labels could not give it later.
        let mut scores = Scores::default();
        let angle = answer
            .direction
            .and_then(|direction| self.data_set.angle_to_effect(&direction));
        scores.set(
            Metric::DirectionError,
            scoring::stored(angle.unwrap_or(f64::NAN)),
        );
        self.complete(study, &answer.partition, &mut scores)?;
        let mut record = Record::scored(scores, &answer.message);
        record.partition = Some(answer.partition);
        record.seconds = time.as_secs_f32();
        Ok(record)
    }

    /// Adds the study's metrics that some scores lack. Those that they have must come out as they
    /// did, or the labels belong to other data.
    pub(super) fn complete(
        &self,
        study: &Study,
        partition: &Partition,
        scores: &mut Scores,
    ) -> Result<(), Fault> {
        catching("scoring", || {
            let ordered = study.scenarios[self.scenario].ordered;
            let scoring = Scoring::new(&self.data, &self.data_set.truth, ordered, partition)?;
            for metric in Metric::ALL {
                if metric != Metric::DirectionError
                    && let Some(stored) = scores.get(metric)
                    && differ(stored, scoring.measure(metric)?)
                {
                    return Err(self.other_data(study));
                }
            }
            for &metric in &study.manifest.metrics {
                if scores.get(metric).is_none() {
                    scores.set(metric, scoring.measure(metric)?);
                }
            }
            Ok(())
        })
    }

    fn other_data(&self, study: &Study) -> Fault {
        Fault::of_study(format!(
            "its stored labels for {} do not score as they did, so the source has drawn other \
             data; draw from its seed alone, and pass --fresh after changing a file that it loads",
            study.place(self.scenario, self.replicate)
        ))
    }
}

/// By more than another processor's rounding would make them.
fn differ(a: f64, b: f64) -> bool {
    a.is_nan() != b.is_nan() || (a - b).abs() > 1e-6 * a.abs().max(1.0)
}
