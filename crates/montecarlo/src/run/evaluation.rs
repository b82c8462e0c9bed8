//! One data set's rows: each method's answer, and its scores.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use super::answering::Question;
use super::custom::Case;
use super::mean_error::{ComparedMeans, estimated_means};
use super::scoring::{self, Scoring, SmoothData};
use crate::design::custom_metrics::Measurer;
use crate::design::entries::MethodEntry;
use crate::design::manifest::Manifest;
use crate::design::study::Study;
use crate::external::programs::Programs;
use crate::fault::{Fault, Reach, catching};
use crate::metric::Metric;
use crate::named_metric::{admit, returned_field};
use crate::sources::drawn::Drawn;
use crate::store::estimates::{Packed, SKETCHED_REPLICATES};
use crate::store::partition::Partition;
use crate::store::record::{Record, Scores};
use crate::streams::metric_seed;

pub(super) struct Evaluation<'a> {
    scenario: usize,
    replicate: usize,
    drawn: &'a Drawn,
    truth: Cow<'a, [f64]>,
    smooth: Result<SmoothData<'a>, Fault>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(scenario: usize, replicate: usize, drawn: &'a Drawn) -> Self {
        let smooth = drawn
            .smooth()
            .and_then(|smooth| Ok(SmoothData::new(drawn, smooth)?));
        Self {
            scenario,
            replicate,
            drawn,
            truth: drawn.hidden_truth(),
            smooth,
        }
    }

    /// Runs a method and scores it, but for [custom metrics](Self::measure_custom). Its time is what it would have taken alone: shared work counts
    /// for every method that uses it.
    pub(super) fn run(
        &self,
        study: &Study,
        method: usize,
        programs: &Programs,
    ) -> Result<Record, Fault> {
        let seed = study.method_seed(self.scenario, self.replicate, method);
        let (entry, method) = (&study.manifest.methods[method], &study.methods[method]);
        let question = Question {
            drawn: self.drawn,
            smooth: self.smooth.as_ref(),
            seed,
            programs,
        };

        self.take_reused_time();
        let started = Instant::now();
        let answer = catching("the method", || question.put_to(method))?;
        let own_time = started.elapsed().saturating_sub(answer.overhead.start_up);
        let time = own_time + self.take_reused_time();

        // These are stored unasked, since the labels could not give them later.
        let mut scores = Scores::default();
        let angle = answer
            .direction
            .and_then(|direction| self.drawn.angle_to_effect(&direction));
        scores.set(
            Metric::DirectionError,
            scoring::stored(angle.unwrap_or(f64::NAN)),
        );
        for name in entry.returns() {
            scores.set_outcome(
                returned_field(name),
                returned_value(&answer.values, name, &study.manifest),
            );
        }
        let mut record = Record::scored(scores, &answer.message);
        record.estimates = Packed::new(&answer.estimates);
        record.partition = Some(answer.partition);
        record.seconds = time.as_secs_f32();
        record.is_cold = answer.overhead.is_cold;
        self.complete(study, entry, &mut record)?;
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
                Some(stored) if metric.follows_from_labels() => scoring
                    .measure(metric)
                    .is_ok_and(|now| !differ(stored, now)),
                _ => true,
            };
            Ok(Metric::BUILT_IN.iter().all(agrees))
        };
        partition.labels.len() == self.drawn.truth.len()
            && catching("scoring", scores_as_it_did) == Ok(true)
    }

    /// Adds the metrics that a record lacks and that need no user's code, from labels that [fit](Self::fits).
    pub(super) fn complete(
        &self,
        study: &Study,
        method: &MethodEntry,
        record: &mut Record,
    ) -> Result<(), Fault> {
        let Some((partition, scores)) = record.partition.as_ref().zip(record.scores.as_mut())
        else {
            return Ok(());
        };
        let limit_met = catching("scoring", || {
            let scoring = self.scoring(study, partition)?;
            let metrics = &study.manifest.metrics;
            // The table of chosen against true K needs these two.
            for &metric in metrics.iter().chain(&[Metric::ChosenK, Metric::TrueK]) {
                match metric {
                    _ if scores.get(metric).is_some() || metric.is_custom() => {}
                    Metric::MeanError => {
                        let estimates = record.estimates.unpack().unwrap_or_default();
                        let compared =
                            estimated_means(self.drawn, partition, estimates, method.is_outside())
                                .and_then(|means| {
                                    ComparedMeans::new(self.drawn, partition, &means)
                                });
                        if let Some(compared) = compared
                            .as_ref()
                            .ok()
                            .filter(|_| self.replicate <= SKETCHED_REPLICATES)
                        {
                            record.sketch =
                                Packed::new(&compared.sketch(&self.drawn.channel_names()));
                        }
                        let error = compared.and_then(|compared| admit(compared.error(), None));
                        scores.set_outcome(metric.field(), error.map(scoring::stored));
                    }
                    _ => scores.set(metric, scoring.measure(metric)?),
                }
            }
            Ok(metrics.iter().find_map(|&metric| scoring.limit_met(metric)))
        })?;
        limit_met.iter().for_each(|reason| record.remark(reason));
        Ok(())
    }

    /// One custom metric of a record that has labels.
    pub(super) fn measure(
        &self,
        study: &Study,
        method: usize,
        record: &Record,
        measurer: &Measurer,
        programs: &Programs,
    ) -> Result<f64, Fault> {
        let scenario = study.scenarios[self.scenario].stream;
        let case = Case {
            drawn: self.drawn,
            truth: &self.truth,
            method: &study.manifest.methods[method],
            record,
            seed: metric_seed(study.manifest.seed, scenario, self.replicate),
        };
        case.measure(measurer, programs)
    }

    /// Adds the custom metrics that a record lacks. One that fails is empty, with its reason, unless
    /// that stops the study. Tells whether a program ended, which a signal may have caused.
    pub(super) fn measure_custom(
        &self,
        study: &Study,
        method: usize,
        record: &mut Record,
        programs: &Programs,
    ) -> Result<bool, Fault> {
        let mut has_ended = false;
        for measurer in &study.measurers {
            let metric = Metric::Named(measurer.metric);
            if record
                .scores
                .as_ref()
                .is_none_or(|scores| scores.get(metric).is_some())
            {
                continue;
            }
            let outcome = match self.measure(study, method, record, measurer, programs) {
                Err(fault) if fault.reach == Reach::Study || programs.must_stop() => {
                    return Err(Fault::of_study(format!(
                        "the metric {}: {fault}",
                        metric.name()
                    )));
                }
                outcome => outcome,
            };
            has_ended |= outcome
                .as_ref()
                .is_err_and(|fault| fault.reach == Reach::RowUnlessStopped);
            if let Some(scores) = &mut record.scores {
                scores.set_outcome(metric.field(), outcome.map_err(|fault| fault.message));
            }
        }
        Ok(has_ended)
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
            self.drawn.k,
            partition,
        )?)
    }
}

fn returned_value(
    values: &[(String, f64)],
    name: &str,
    manifest: &Manifest,
) -> Result<f64, String> {
    let range = match manifest.metric(name) {
        Some(Metric::Named(named)) => named.definition().range,
        _ => None,
    };
    let mut given = values.iter().filter(|(own, _)| own == name);
    match (given.next(), given.next()) {
        (Some(&(_, value)), None) => admit(value, range).map(scoring::stored),
        (Some(_), Some(_)) => Err("the method gave it twice".to_owned()),
        (None, _) => Err("the method did not give it".to_owned()),
    }
}

/// By more than another processor's rounding would make them.
pub(super) fn differ(a: f64, b: f64) -> bool {
    a.is_nan() != b.is_nan() || (a - b).abs() > 1e-6 * a.abs().max(1.0)
}
