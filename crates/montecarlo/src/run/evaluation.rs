//! One data set's rows: each method's answer, and its scores.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use super::answering::Question;
use super::scoring::{self, Scoring, SmoothData};
use crate::design::study::Study;
use crate::external::programs::Programs;
use crate::fault::{Fault, catching};
use crate::metric::Metric;
use crate::sources::drawn::Drawn;
use crate::store::partition::Partition;
use crate::store::record::{NO_DATA, Record, Scores};
use crate::streams::method_seed;

pub(super) struct Evaluation<'a> {
    scenario: usize,
    replicate: usize,
    drawn: &'a Drawn,
    truth: Cow<'a, [f64]>,
    smooth: Result<SmoothData<'a>, Fault>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(scenario: usize, replicate: usize, drawn: &'a Drawn) -> Self {
        let smooth = match &drawn.smooth {
            Ok(smooth) => SmoothData::new(drawn, smooth).map_err(Fault::from),
            Err(fault) => Err(Fault::of_row(format!("{NO_DATA}{fault}"))),
        };
        Self {
            scenario,
            replicate,
            drawn,
            truth: drawn.hidden_truth(),
            smooth,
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
        let question = Question {
            drawn: self.drawn,
            smooth: self.smooth.as_ref(),
            seed: method_seed(study.manifest.seed, scenario, self.replicate, method.stream),
            programs,
        };

        self.take_reused_time();
        let started = Instant::now();
        let answer = catching("the method", || question.put_to(method))?;
        let own_time = started.elapsed().saturating_sub(answer.overhead.start_up);
        let time = own_time + self.take_reused_time();

        // This one is measured unasked, since the labels could not give it later.
        let mut scores = Scores::default();
        let angle = answer
            .direction
            .and_then(|direction| self.drawn.angle_to_effect(&direction));
        scores.set(
            Metric::DirectionError,
            scoring::stored(angle.unwrap_or(f64::NAN)),
        );
        let mut record = Record::scored(scores, &answer.message);
        record.partition = Some(answer.partition);
        record.seconds = time.as_secs_f32();
        record.is_cold = answer.overhead.is_cold;
        self.complete(study, &mut record)?;
        Ok(record)
    }

    fn take_reused_time(&self) -> Duration {
        let smooth = self.smooth.as_ref();
        smooth.map_or(Duration::ZERO, |smooth| smooth.data.take_reused_time())
    }

    /// Whether a record's labels are of this data set, as far as its scores can tell.
    pub(super) fn fits(&self, study: &Study, record: &Record) -> bool {
        let Some((partition, scores)) = record.partition.as_ref().zip(record.scores.as_ref())
        else {
            return true;
        };
        let scores_as_it_did = || {
            let scoring = self.scoring(study, partition)?;
            let agrees = |&metric: &Metric| match scores.get(metric) {
                Some(stored) if metric != Metric::DirectionError => scoring
                    .measure(metric)
                    .is_ok_and(|now| !differ(stored, now)),
                _ => true,
            };
            Ok(Metric::ALL.iter().all(agrees))
        };
        partition.labels.len() == self.drawn.truth.len()
            && catching("scoring", scores_as_it_did) == Ok(true)
    }

    /// Adds the study's metrics that a record lacks, from labels that [fit](Self::fits).
    pub(super) fn complete(&self, study: &Study, record: &mut Record) -> Result<(), Fault> {
        let Some((partition, scores)) = record.partition.as_ref().zip(record.scores.as_mut())
        else {
            return Ok(());
        };
        let limit_met = catching("scoring", || {
            let scoring = self.scoring(study, partition)?;
            let metrics = &study.manifest.metrics;
            for &metric in metrics {
                if scores.get(metric).is_none() {
                    scores.set(metric, scoring.measure(metric)?);
                }
            }
            Ok(metrics.iter().find_map(|&metric| scoring.limit_met(metric)))
        })?;
        limit_met.iter().for_each(|reason| record.remark(reason));
        Ok(())
    }

    fn scoring<'s>(
        &'s self,
        study: &Study,
        partition: &'s Partition,
    ) -> Result<Scoring<'s>, Fault> {
        let ordered = study.scenarios[self.scenario].ordered;
        Ok(Scoring::new(
            self.smooth.as_ref().ok(),
            &self.truth,
            ordered,
            partition,
        )?)
    }
}

/// By more than another processor's rounding would make them.
pub(super) fn differ(a: f64, b: f64) -> bool {
    a.is_nan() != b.is_nan() || (a - b).abs() > 1e-6 * a.abs().max(1.0)
}
