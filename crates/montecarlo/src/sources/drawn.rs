//! From a source's sample to what methods get, with an account of every change on the way.

use std::borrow::Cow;
use std::num::NonZeroU64;
use std::sync::Arc;

use analysis::words::{counted, format_number, some_of};
use analysis::{Change, ErrorKind};
use curve_io::{Channel, Curve};
use fda_core::{CurveSet, Space, dot};

use super::digest::Digest;
use super::groups::distinct_groups;
use super::kind::{Resolved, as_keys};
use super::means::{FINE_POINTS, Means};
use super::source::{Curves, Draw, Sample, subjects_of, synthetic_id};
use super::standards::reveal;
use crate::external::programs::Programs;
use crate::fault::{Fault, Reach, catching};
use crate::limits::MAX_LEVELS;
use crate::streams::{data_stream, observation_stream, source_seed, standards_stream};

/// One replicate of a scenario, with every curve that its source drew. Labels are of these curves.
#[doc(hidden)]
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Drawn {
    /// Each channel's curves before smoothing, unless they were smooth from the start.
    pub observed: Option<Vec<Channel>>,
    /// Named numbers, with one for each curve.
    pub covariates: Vec<(String, Vec<f64>)>,
    /// Each curve's true group. It is NaN for a stray or an unlabelled one.
    pub truth: Vec<f64>,
    /// Each curve's true group if methods are shown it. It is empty if none is.
    pub known: Vec<Option<f64>>,
    /// The number of clusters that methods are asked for.
    pub k: usize,
    /// Those of the curves that could be smoothed, or why none could.
    pub smooth: Result<Smooth, Fault>,
    /// A sentence on each thing that was changed or left out.
    pub account: Vec<String>,
    /// The groups' names, if they are words without an order. Group 1 has the first.
    group_names: Arc<[String]>,
    /// For a generator's data set, a digest of the curves before the config's own noise.
    pub(crate) origin: Option<NonZeroU64>,
    /// Whether a user's code drew it.
    pub(super) is_generated: bool,
    /// Whether the preparation went beyond smoothing each curve on the whole range.
    pub(crate) is_reshaped: bool,
    /// Of the groups, ascending, or else why they are not known.
    pub(crate) true_means: Result<Arc<Means>, String>,
    effect: Option<(Arc<Space>, Vec<f64>)>,
}

/// The curves that methods get, unless they ask for them raw.
#[doc(hidden)]
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Smooth {
    /// The curves.
    pub curves: CurveSet,
    /// Their positions among those that were drawn, ascending.
    pub positions: Vec<usize>,
}

impl Smooth {
    /// The items that belong to these curves, out of those of all that were drawn.
    pub fn pick<T: Clone>(&self, of_all: &[T]) -> Vec<T> {
        self.positions
            .iter()
            .map(|&at| of_all[at].clone())
            .collect()
    }
}

impl Drawn {
    /// The data set of a replicate, counted from 1.
    pub(crate) fn new(
        scenario: &Resolved,
        seed: u64,
        replicate: usize,
        generators: &Programs,
    ) -> Result<Self, Fault> {
        let mut draw = Draw {
            seed: source_seed(seed, scenario.stream, replicate),
            rng: data_stream(seed, scenario.stream, replicate),
            generators,
            remarks: Vec::new(),
        };
        let mut sample = catching("the source", || scenario.source.draw(&mut draw))?;
        check_lengths(&sample)?;
        let mut account = draw.remarks;
        if let ungrouped @ 1.. = sample.truth.iter().filter(|group| group.is_nan()).count() {
            let curves = counted(ungrouped, "curve");
            account.push(format!(
                "The metrics leave out {curves} with no true group."
            ));
        }
        let covariates = std::mem::take(&mut sample.covariates);
        if !covariates.is_empty() {
            let names = some_of(&Vec::from_iter(covariates.iter().map(|(name, _)| name)));
            account.push(format!("No built-in method uses the covariates: {names}."));
        }
        let effect = match (&sample.curves, sample.effect.take()) {
            (Curves::Smooth(curves), Some(effect)) => Some((Arc::clone(curves.space()), effect)),
            _ => None,
        };
        let true_means = true_means(&sample, scenario);
        let origin =
            (scenario.is_generator && scenario.observation.is_random()).then(|| digest_of(&sample));
        account.extend(scenario.observation.filling_in(&sample));
        let mut rng = observation_stream(seed, scenario.stream, replicate);
        let Sample { curves, truth, .. } = scenario.observation.apply(sample, &mut rng)?;
        let k = clusters_to_ask_for(&truth, scenario.most_k)?;
        if k == 1 && scenario.is_generator {
            account.push("All curves are of one true group.".to_owned());
        }
        let known = reveal(
            &truth,
            scenario.known,
            standards_stream(seed, scenario.stream, replicate),
        )?;
        if !known.is_empty() && !scenario.ordered && k > 2 {
            account.push("The known groups have no order, and kmodels-guided would take their numbers for one.".into());
        }

        let (observed, prepared) = match curves {
            Curves::Smooth(curves) => (None, Ok((whole(curves), Vec::new()))),
            Curves::Observed(mut channels) => {
                let prepared = prepare(scenario, channels.clone());
                for channel in &mut channels {
                    scenario.preparer.subtract_baseline(&mut channel.curves);
                }
                (Some(channels), prepared)
            }
        };
        if let Err(fault) = &prepared
            && fault.reach == Reach::Study
        {
            return Err(fault.clone());
        }
        let changes = prepared.as_ref().map_or(&[][..], |(_, changes)| changes);
        account.extend(changes.iter().map(describe));
        if let Err(fault) = &prepared {
            account.push(format!(
                "The curves could not be smoothed, so only raw methods get them, and the metrics \
                 that need smooth curves are empty: {fault}."
            ));
        }
        Ok(Self {
            observed,
            covariates,
            truth,
            known,
            k,
            group_names: Arc::clone(&scenario.group_names),
            origin,
            is_generated: scenario.is_generator,
            is_reshaped: changes.iter().any(Change::is_major),
            smooth: prepared.map(|(smooth, _)| smooth),
            account,
            true_means,
            effect,
        })
    }

    /// The truth that methods are scored on, which is NaN for the curves that they were shown.
    pub(crate) fn hidden_truth(&self) -> Cow<'_, [f64]> {
        let hidden = |(&group, known): (&f64, &Option<f64>)| known.map_or(group, |_| f64::NAN);
        match self.known.is_empty() {
            true => Cow::Borrowed(&self.truth),
            false => self.truth.iter().zip(&self.known).map(hidden).collect(),
        }
    }

    /// The known groups of the smooth curves.
    pub(crate) fn known_among(&self, smooth: &Smooth) -> Vec<Option<f64>> {
        match self.known.is_empty() {
            true => Vec::new(),
            false => smooth.pick(&self.known),
        }
    }

    /// The id of the curve at a position.
    pub fn id(&self, position: usize) -> String {
        id_among(
            self.observed.as_ref().map(|all| &all[0].curves[..]),
            position,
        )
    }

    /// The channels' names, unless there is only one.
    pub fn channel_names(&self) -> Vec<String> {
        match (&self.observed, &self.smooth) {
            (Some(channels), _) if channels.len() > 1 => {
                channels.iter().map(|own| own.name.clone()).collect()
            }
            (None, Ok(smooth)) if let count @ 2.. = smooth.curves.space().channels().len() => {
                (1..=count).map(|number| number.to_string()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The true group of the curve at a position, as tables write it.
    pub fn group(&self, position: usize) -> String {
        let group = self.truth[position];
        let name = (group as usize)
            .checked_sub(1)
            .and_then(|at| self.group_names.get(at));
        name.cloned().unwrap_or_else(|| format_number(group))
    }

    /// The angle in degrees between a unit direction and the true effect, if there is one.
    pub(crate) fn angle_to_effect(&self, direction: &[f64]) -> Option<f64> {
        let (effect_space, effect) = self.effect.as_ref()?;
        let space = self.smooth.as_ref().ok()?.curves.space();
        let cosine = if Arc::ptr_eq(space, effect_space) {
            dot(direction, effect)
        } else {
            let times = space.basis().grid(FINE_POINTS);
            let found = space.evaluate(direction, &times);
            let known = effect_space.evaluate(effect, &times);
            dot(&found, &known) / (dot(&found, &found) * dot(&known, &known)).sqrt()
        };
        Some(cosine.abs().min(1.0).acos().to_degrees())
    }
}

pub(super) fn id_among(observed: Option<&[Curve]>, position: usize) -> String {
    observed.map_or_else(
        || synthetic_id(position),
        |curves| curves[position].id.clone(),
    )
}

fn check_lengths(sample: &Sample) -> Result<(), Fault> {
    let curves = sample.count();
    let channels = match &sample.curves {
        Curves::Observed(channels) => &channels[..],
        Curves::Smooth(_) => &[],
    };
    let mut all = channels.iter().flat_map(|channel| &channel.curves);
    if let Some(Curve { id, times, values }) = all.find(|own| own.times.len() != own.values.len()) {
        let (values, times) = (counted(values.len(), "value"), counted(times.len(), "time"));
        return Err(Fault::of_row(format!(
            "{id:.60} has {values} for {times}; give a value for each time"
        )));
    }
    let covariates = sample
        .covariates
        .iter()
        .map(|(name, values)| (format!("values of {name}"), values));
    let mut lists = [("true groups".to_owned(), &sample.truth)]
        .into_iter()
        .chain(covariates);
    match lists.find(|(_, list)| list.len() != curves) {
        Some((what, list)) => Err(Fault::of_row(format!(
            "there are {} {what} for {curves} curves",
            list.len()
        ))),
        None => Ok(()),
    }
}

fn true_means(sample: &Sample, scenario: &Resolved) -> Result<Arc<Means>, String> {
    let means = sample.means.clone()?;
    let channels = match &sample.curves {
        Curves::Observed(channels) => channels.len(),
        Curves::Smooth(curves) => curves.space().channels().len(),
    };
    let groups = distinct_groups(&sample.truth).len();
    if scenario.observation.standardise {
        Err("`standardise` changes the true means".to_owned())
    } else if means.rows.len() != groups {
        let given = counted(means.rows.len(), "true mean");
        Err(format!(
            "the source gave {given} for {} with curves",
            counted(groups, "group")
        ))
    } else if means.channels() != channels {
        Err(format!(
            "the source gave true means in {} of its {channels} channels",
            means.channels()
        ))
    } else {
        Ok(means)
    }
}

fn digest_of(sample: &Sample) -> NonZeroU64 {
    let mut digest = Digest::default();
    match &sample.curves {
        Curves::Smooth(curves) => digest.add_smooth(curves, &sample.truth),
        Curves::Observed(curves) => digest.add_observed(curves, &sample.truth),
    }
    digest.finish()
}

fn clusters_to_ask_for(truth: &[f64], most_k: Option<usize>) -> Result<usize, Fault> {
    let groups = distinct_groups(truth).len();
    match most_k.map_or(groups, |most| groups.min(most)) {
        0 => Err(Fault::of_row("no curve has a true group")),
        k @ ..=MAX_LEVELS => Ok(k),
        _ => Err(Fault::of_study(format!(
            "the curves have {groups} true groups, and the limit is {MAX_LEVELS}; give curves of \
             one group the same number"
        ))),
    }
}

fn whole(curves: CurveSet) -> Smooth {
    let positions = (0..curves.count()).collect();
    Smooth { curves, positions }
}

fn prepare(scenario: &Resolved, channels: Vec<Channel>) -> Result<(Smooth, Vec<Change>), Fault> {
    let subjects = subjects_of(channels).map_err(Fault::of_row)?;
    let count = subjects.count();
    let prepared = scenario
        .preparer
        .prepare_subjects(subjects)
        .map_err(|error| match error.kind() {
            ErrorKind::Option => Fault::of_study(as_keys(&error)),
            _ => Fault::of_row(as_keys(&error)),
        })?;
    let mut left_out = prepared.left_out.iter().map(|(at, _)| *at).peekable();
    let positions = (0..count).filter(|at| left_out.next_if_eq(at).is_none());
    let smooth = Smooth {
        positions: positions.collect(),
        curves: prepared.curves,
    };
    Ok((smooth, prepared.changes))
}

fn describe(change: &Change) -> String {
    match change.leaves_out() {
        true => {
            format!("{change}. Only raw methods get those; for the rest they count as unassigned.")
        }
        false => format!("{change}."),
    }
}
