//! Computes a few stored rows again before the rest are reused, since no digest sees every edit.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::evaluation::{Evaluation, differ};
use super::picks::{self, DataSetId};
use crate::cancel::Watch;
use crate::design::study::Study;
use crate::error::Error;
use crate::external::programs::{Programs, is_time_out};
use crate::fault::{Fault, Reach};
use crate::metric::Metric;
use crate::sources::drawn::Drawn;
use crate::store::estimates::Estimates;
use crate::store::ledger::Contents;
use crate::store::partition::Partition;
use crate::store::record::{Record, Score, Scores};
use crate::store::verdict::{Subject, Verdict};
use crate::streams::Key;

pub(super) struct Recheck<'a> {
    pub(super) study: &'a Study,
    pub(super) methods: &'a Programs,
    pub(super) generators: &'a Programs,
    pub(super) watch: &'a Watch,
}

/// What one data set shows.
struct Finding {
    suspect: Suspect,
    verdict: fn(Subject) -> Verdict,
}

impl Recheck<'_> {
    /// Rows that are found to be out of date are taken out of `contents`.
    pub(super) fn run(&self, contents: &mut Contents) -> Result<Vec<Verdict>, Error> {
        let mut verdicts = Vec::new();
        if self.study.manifest.recheck() == 0 {
            return Ok(verdicts);
        }
        let examined = Mutex::default();
        loop {
            let round = Round {
                recheck: self,
                contents,
                examined: &examined,
            };
            let picks = picks::choose(&self.study.manifest, contents);
            let found: Vec<Vec<Finding>> = (picks.into_iter().collect::<Vec<_>>())
                .into_par_iter()
                .map(|(data_set, methods)| round.check(data_set, &methods))
                .collect::<Result<_, Error>>()?;
            let mut is_any_source_new = false;
            for Finding { suspect, verdict } in found.into_iter().flatten() {
                is_any_source_new |= matches!(suspect, Suspect::Source(_));
                verdicts.extend(self.subjects(suspect).into_iter().map(verdict));
            }
            verdicts
                .iter()
                .for_each(|&verdict| contents.take_verdict(verdict));
            // The methods are yet to be checked on the rows that remain.
            if !is_any_source_new {
                return Ok(verdicts);
            }
        }
    }

    fn subjects(&self, suspect: Suspect) -> Vec<Subject> {
        let manifest = &self.study.manifest;
        match suspect {
            Suspect::Method(method) => vec![Subject::Method(manifest.methods[method].key)],
            Suspect::Metric(key) => vec![Subject::Metric(key)],
            Suspect::Source(source) => {
                let scenarios = manifest
                    .scenarios
                    .iter()
                    .filter(|entry| entry.source == source);
                scenarios
                    .map(|entry| Subject::Scenario(entry.key))
                    .collect()
            }
        }
    }
}

/// A method's position, a source's, or a custom metric's key.
#[derive(PartialEq, Eq, Hash, Clone, Copy)]
enum Suspect {
    Method(usize),
    Source(usize),
    Metric(Key),
}

struct Round<'a> {
    recheck: &'a Recheck<'a>,
    contents: &'a Contents,
    /// Those that have differed from a stored row. One such row settles it.
    examined: &'a Mutex<HashSet<Suspect>>,
}

impl Round<'_> {
    fn is_examined(&self, suspect: Suspect) -> bool {
        let examined = self.examined.lock().unwrap_or_else(PoisonError::into_inner);
        examined.contains(&suspect)
    }

    /// Tells whether the caller is the first to examine it.
    fn claim(&self, suspect: Suspect) -> bool {
        let mut examined = self.examined.lock().unwrap_or_else(PoisonError::into_inner);
        examined.insert(suspect)
    }

    fn check(&self, data_set: DataSetId, methods: &[usize]) -> Result<Vec<Finding>, Error> {
        let Recheck {
            study, generators, ..
        } = *self.recheck;
        let (scenario, replicate) = data_set;
        let entry = &study.manifest.scenarios[scenario];
        let source = Suspect::Source(entry.source);
        let draw = |programs: &Programs| study.draw(programs, scenario, replicate);
        if self.is_examined(source) {
            return Ok(Vec::new());
        }
        let Some(drawn) = self.conclusive(draw(generators), || study.place(scenario, replicate))?
        else {
            return Ok(Vec::new());
        };
        let stored = self.contents.receipts.get(entry.key, replicate);
        if stored.is_none() && drawn.as_ref().is_ok_and(|drawn| drawn.is_reshaped) {
            // The run replaces such rows from before receipts, whatever their methods give.
            return Ok(Vec::new());
        }
        let has_scores = |method: usize| {
            let row = self
                .contents
                .rows
                .get(study.manifest.place(scenario, method, replicate));
            row.is_some_and(|row| row.failure().is_none())
        };
        let was_drawn = stored.is_some()
            || entry.is_self_contained()
            || (0..study.methods.len()).any(has_scores);
        if !was_drawn && drawn.is_err() {
            return Ok(Vec::new());
        }
        let digest = |drawn: &Result<Drawn, Fault>| drawn.as_ref().ok()?.receipt().digest;
        if let Ok(same) = &drawn {
            let evaluation = Evaluation::new(scenario, replicate, same);
            let is_as_stored = match stored.and_then(|receipt| receipt.digest) {
                Some(stored) => digest(&drawn) == Some(stored),
                None => {
                    (was_drawn || !methods.is_empty()) && self.labels_fit(&evaluation, data_set)
                }
            };
            if is_as_stored {
                let mut findings = Vec::new();
                for &method in methods {
                    findings.extend(self.check_method(&evaluation, data_set, method)?);
                    findings.extend(self.check_metrics(&evaluation, data_set, method)?);
                }
                return Ok(findings);
            }
        }
        if !self.claim(source) {
            return Ok(Vec::new());
        }
        let verdict = match was_drawn {
            true => self.verdict_on(generators, digest(&drawn), |programs| {
                digest(&draw(programs))
            })?,
            false => Verdict::Mended,
        };
        Ok(vec![Finding {
            suspect: source,
            verdict,
        }])
    }

    /// Without a digest, the stored labels' scores are all that tells one data set from another.
    fn labels_fit(&self, evaluation: &Evaluation<'_>, (scenario, replicate): DataSetId) -> bool {
        let study = self.recheck.study;
        let places = (0..study.methods.len())
            .map(|method| study.manifest.place(scenario, method, replicate));
        let mut records = places.filter_map(|place| self.contents.labelled_record(place));
        records.all(|record| evaluation.fits(study, &record))
    }

    fn check_method(
        &self,
        evaluation: &Evaluation<'_>,
        (scenario, replicate): DataSetId,
        method: usize,
    ) -> Result<Option<Finding>, Error> {
        let Recheck { study, methods, .. } = *self.recheck;
        let place = study.manifest.place(scenario, method, replicate);
        let in_memory = || Some(self.contents.rows.get(place)?.to_record());
        let stored = self.contents.labelled_record(place).or_else(in_memory);
        let Some(stored) = stored.filter(|_| !self.is_examined(Suspect::Method(method))) else {
            return Ok(None);
        };
        let run = |programs: &Programs| evaluation.run(study, method, programs);
        let name = || study.manifest.methods[method].name.clone();
        let Some(now) = self.conclusive(run(methods), name)? else {
            return Ok(None);
        };
        let is_same = match &now {
            Ok(now) => stored.scores.is_some() && is_same_row(&stored, now),
            Err(_) => stored.scores.is_none(),
        };
        if is_same || !self.claim(Suspect::Method(method)) {
            return Ok(None);
        }
        let answer = |outcome: Result<Record, Fault>| {
            let record = outcome.ok()?;
            let scores = record.scores?;
            let bits = Vec::from_iter(scores.iter().map(|score| score.value.to_bits()));
            Some((record.partition, record.estimates, bits))
        };
        let verdict = match stored.scores {
            Some(_) => self.verdict_on(methods, answer(now), |programs| answer(run(programs)))?,
            None => Verdict::Mended,
        };
        Ok(Some(Finding {
            suspect: Suspect::Method(method),
            verdict,
        }))
    }

    /// Measures a row's custom metrics again, on its stored answer if the folder keeps those.
    fn check_metrics(
        &self,
        evaluation: &Evaluation<'_>,
        (scenario, replicate): DataSetId,
        method: usize,
    ) -> Result<Vec<Finding>, Error> {
        let Recheck { study, methods, .. } = *self.recheck;
        let place = study.manifest.place(scenario, method, replicate);
        let mut findings = Vec::new();
        let Some(row) = self
            .contents
            .rows
            .get(place)
            .filter(|row| row.failure().is_none() && !study.measurers.is_empty())
        else {
            return Ok(findings);
        };
        let anew = || {
            evaluation
                .run(study, method, methods)
                .ok()
                .filter(|now| is_same_row(&row.to_record(), now))
        };
        let Some(record) = self.contents.labelled_record(place).or_else(anew) else {
            return Ok(findings);
        };
        for measurer in &study.measurers {
            let metric = Metric::Named(measurer.metric);
            let suspect = measurer.metric.definition().key.map(Suspect::Metric);
            let (Some(suspect), Some(stored)) = (suspect, row.measured(metric)) else {
                continue;
            };
            let measure = |programs: &Programs| {
                evaluation
                    .measure(study, method, &record, measurer, programs)
                    .ok()
            };
            let outcome = evaluation.measure(study, method, &record, measurer, methods);
            let Some(now) = self
                .conclusive(outcome, || format!("the metric {}", metric.name()))?
                .map(Result::ok)
            else {
                continue;
            };
            if differ(stored, now.unwrap_or(f64::NAN)) && self.claim(suspect) {
                let verdict = self.verdict_on(methods, now, measure)?;
                findings.push(Finding { suspect, verdict });
            }
        }
        Ok(findings)
    }

    /// Work has changed if it gives its new outcome again, both in a running program and in a new
    /// one. One that seeds itself at its start differs in only one of the two.
    fn verdict_on<T: PartialEq>(
        &self,
        running: &Programs,
        outcome: T,
        work: impl Fn(&Programs) -> T,
    ) -> Result<fn(Subject) -> Verdict, Error> {
        let watch = self.recheck.watch;
        let repeats = work(running) == outcome && work(&Programs::new(watch, 0)) == outcome;
        watch.go_on()?;
        Ok(if repeats {
            Verdict::Changed
        } else {
            Verdict::Unrepeatable
        })
    }

    /// An outcome, unless it says nothing of the rows, as running out of time does not.
    fn conclusive<T>(
        &self,
        outcome: Result<T, Fault>,
        culprit: impl Fn() -> String,
    ) -> Result<Option<Result<T, Fault>>, Error> {
        self.recheck.watch.go_on()?;
        match &outcome {
            Err(fault) if fault.reach == Reach::Study => Err(Error::Input(format!(
                "{}: {fault}. That was in rechecking stored rows, which `recheck = 0` skips",
                culprit()
            ))),
            Err(fault) if is_time_out(&fault.message) => Ok(None),
            _ => Ok(Some(outcome)),
        }
    }
}

fn is_same_row(stored: &Record, now: &Record) -> bool {
    let same_score = |score: &Score| {
        let known = stored
            .scores
            .as_ref()
            .and_then(|scores| scores.find(&score.field));
        known.is_none_or(|known| !differ(known.value, score.value))
    };
    let numbers = |record: &Record| {
        let Estimates {
            means,
            mean_times,
            memberships,
        } = record.estimates.unpack().unwrap_or_default();
        [means, mean_times, memberships].concat().concat()
    };
    let same_estimates = || {
        let (known, new) = (numbers(stored), numbers(now));
        known.len() == new.len()
            && known
                .iter()
                .zip(new)
                .all(|(&known, new)| !differ(known, new))
    };
    let partitions = stored.partition.as_ref().zip(now.partition.as_ref());
    now.scores.iter().flat_map(Scores::iter).all(same_score)
        && partitions.is_none_or(|(a, b)| is_same_partition(a, b) && same_estimates())
}

/// The numbers of clusters that have no order mean nothing.
fn is_same_partition(a: &Partition, b: &Partition) -> bool {
    let by_first_member = |partition: &Partition| {
        let mut clusters = vec![0];
        let mut number = |label: &u8| {
            clusters
                .iter()
                .position(|known| known == label)
                .unwrap_or_else(|| {
                    clusters.push(*label);
                    clusters.len() - 1
                })
        };
        partition.labels.iter().map(&mut number).collect::<Vec<_>>()
    };
    a == b || (!a.ordered && !b.ordered && by_first_member(a) == by_first_member(b))
}
