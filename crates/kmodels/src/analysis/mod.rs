//! Levels for a user's own curves.

mod diagnostics;
mod figures;
pub(crate) mod files;
pub(crate) mod model;
mod page;
pub(crate) mod prepare;
mod stability;
pub(crate) mod tables;

use std::ops::RangeInclusive;

use clusterers::scores::{Agreement, bss_wss};
use clusterers::{Candidate, Choice, Clusterer, Clustering, Dataset, Effect, FitError, Rule};
use rayon::prelude::*;

use self::prepare::Prepared;
use self::stability::Stability;
use crate::console;
use crate::failure::{Failure, Outcome};
use crate::truth::Truth;

/// How to find the levels.
pub(crate) struct Plan {
    pub(crate) kind: String,
    pub(crate) method: Box<dyn Clusterer>,
    /// The method's options, defaults included.
    pub(crate) options: serde_json::Map<String, serde_json::Value>,

    pub(crate) k: RangeInclusive<usize>,
    pub(crate) reverse: bool,
    pub(crate) seed: u64,
    /// `None` resamples where that is quick.
    pub(crate) resamples: Option<usize>,
}

impl Plan {
    fn is_log_scale(&self) -> bool {
        self.options
            .get("scale")
            .is_some_and(|scale| scale == "log")
    }

    /// `k` ordered levels. A method that has no order of its own gets the first component's.
    fn levels(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        let mut levels = self.method.cluster(data, k, seed)?;
        levels.order_along_first_component(data)?;
        if self.reverse {
            levels.reverse();
        }
        Ok(levels)
    }
}

/// The levels for one K, with the parts that every ordered result has.
pub(crate) struct Levels<'a> {
    pub(crate) k: usize,
    pub(crate) labels: &'a [usize],
    pub(crate) effect: &'a Effect,
    pub(crate) rule: &'a Rule,
}

impl<'a> Levels<'a> {
    fn of(clustering: &'a Clustering) -> Self {
        let (Some(effect), Some(rule)) = (&clustering.effect, &clustering.rule) else {
            unreachable!("every built-in method gives a rule, and `Plan::levels` adds an effect")
        };
        Self {
            k: clustering.k,
            labels: &clustering.labels,
            effect,
            rule,
        }
    }

    /// The scores at which one level gives way to the next, if the score alone decides.
    fn cuts(&self) -> &'a [f64] {
        if let Rule::Cuts(cuts) = self.rule {
            cuts
        } else {
            &[]
        }
    }

    /// The mean over a level's curves of a number that every curve has.
    fn mean_over(&self, level: usize, values: &[f64]) -> f64 {
        self.members(level).map(|curve| values[curve]).sum::<f64>()
            / self.members(level).count() as f64
    }

    /// The positions of a level's curves.
    fn members(&self, level: usize) -> impl Iterator<Item = usize> + use<'a> {
        self.labels
            .iter()
            .enumerate()
            .filter(move |(_, own)| **own == level)
            .map(|(curve, _)| curve)
    }
}

/// Everything that `fit` found.
pub(crate) struct Analysis {
    pub(crate) plan: Plan,
    pub(crate) prepared: Prepared,
    candidates: Vec<Candidate>,
    /// For each candidate.
    bss_wss: Vec<f64>,
    /// For each candidate, if the truth was given.
    agreements: Vec<Agreement>,
    pub(crate) choice: Choice,
    stability: Option<Stability>,
    /// Ways in which the model does not suit the data.
    pub(crate) warnings: Vec<String>,
    /// What was left out, sampled or skipped.
    notes: Vec<String>,
}

impl Analysis {
    pub(crate) fn run(plan: Plan, prepared: Prepared, truth: Option<&Truth>) -> Outcome<Self> {
        let data = Dataset::new(&prepared.curves);
        let (candidates, mut notes) = fit_each_k(&plan, &data)?;
        let choice = clusterers::choose_k(&candidates).ok_or(FitError::TooFewClusters)?;
        let chosen = &candidates[choice.index].clustering;
        notes.extend(chosen.notes.clone());

        let labels = || {
            candidates
                .iter()
                .map(|candidate| &candidate.clustering.labels)
        };
        let bss_wss = labels()
            .map(|labels| bss_wss(&data, labels))
            .collect::<Result<_, _>>()?;
        let agreements = (truth
            .into_iter()
            .flat_map(|truth| labels().map(move |labels| (truth, labels))))
        .map(|(truth, labels)| truth.agreement(|curve| (labels[curve] + 1) as f64))
        .collect::<Outcome<_>>()?;
        let mut warnings = prepared.warnings.clone();
        warnings.extend(diagnostics::warnings(
            &plan,
            &prepared.curves,
            &prepared.ids,
            &Levels::of(chosen),
        ));
        let stability =
            Stability::estimate(&plan, &prepared.curves, &Levels::of(chosen), &mut notes);
        notes.iter().for_each(console::note);
        Ok(Self {
            plan,
            prepared,
            candidates,
            bss_wss,
            agreements,
            choice,
            stability,
            warnings,
            notes,
        })
    }

    fn chosen(&self) -> &Candidate {
        &self.candidates[self.choice.index]
    }

    pub(crate) fn levels(&self) -> Levels<'_> {
        Levels::of(&self.chosen().clustering)
    }

    pub(crate) fn adaptation(&self) -> Option<&clusterers::Adaptation> {
        self.chosen().clustering.adaptation.as_ref()
    }

    pub(crate) fn agreement(&self) -> Option<&Agreement> {
        self.agreements.get(self.choice.index)
    }
}

/// A candidate for each K that the curves allow. It is an error only if they allow none.
fn fit_each_k(plan: &Plan, data: &Dataset<'_>) -> Outcome<(Vec<Candidate>, Vec<String>)> {
    // A level for every curve says nothing, so a range stops one short of that.
    let (first, asked) = plan.k.clone().into_inner();
    let last = asked.min(data.curves().count() - 1).max(first);
    let attempts: Vec<_> = (first..=last)
        .into_par_iter()
        .map(|k| Candidate::new(data, plan.levels(data, k, plan.seed)?))
        .collect();
    let mut candidates = Vec::new();
    for attempt in attempts {
        match attempt {
            Ok(candidate) => candidates.push(candidate),
            Err(cause) if candidates.is_empty() => {
                let remedy = match cause {
                    FitError::TooFewScores(_) => "lower -k or min_size",
                    _ if first > 2 => "lower -k",
                    _ => "give curves that differ",
                };
                return Err(Failure::input(format!("{cause}; {remedy}")));
            }
            Err(_) => break,
        }
    }
    let reached = first + candidates.len() - 1;
    let note = (reached < asked)
        .then(|| format!("There are too few distinct curves to try K above {reached}."));
    Ok((candidates, Vec::from_iter(note)))
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}
