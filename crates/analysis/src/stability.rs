//! How much the levels and β would change with other curves of the same kind: the bootstrap.

use std::borrow::Cow;

use clusterers::scores::cheapest_matching;
use clusterers::{CurveSet, Dataset, Guide};
use fda_core::{Channel, Posterior, Space, dot};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use crate::aligned::Observed;
use crate::amounts::Amounts;
use crate::levels::OrderedLevels;
use crate::note::Note;
use crate::numbers::{quantile, sorted};
use crate::options::Options;
use crate::progress::{Progress, Watcher};

const USUAL_RESAMPLES: usize = 200;
const FEWEST_RESAMPLES: usize = 20;
/// Above this many curves there are fewer resamples, in proportion, so that the work stays the same.
/// A size, and not a clock, decides, so that the same command always writes the same files.
const MAX_CURVES_IN_FULL: usize = 2000;
/// The same for `auto`, which chooses its order anew in every resample.
const MAX_CURVES_IN_FULL_FOR_AUTO: usize = 400;
/// The same for a method that aligns curves, as the number of all their values on its grid.
const MAX_VALUES_IN_FULL_FOR_ALIGNING: usize = 4000;

/// What the resamples' models agree on.
#[derive(Debug, Clone)]
pub struct Stability {
    resamples: usize,
    shares: Vec<f64>,
    /// The β of each resample that has one.
    directions: Vec<Vec<f64>>,
}

/// What some resamples found.
struct Tally {
    fitted: usize,
    /// For each curve, how many of them gave it its own level.
    kept: Vec<usize>,
    directions: Vec<Vec<f64>>,
}

impl Tally {
    fn empty(curves: usize) -> Self {
        Self {
            fitted: 0,
            kept: vec![0; curves],
            directions: Vec::new(),
        }
    }

    fn join(mut self, other: Self) -> Self {
        for (total, more) in self.kept.iter_mut().zip(other.kept) {
            *total += more;
        }
        self.fitted += other.fitted;
        self.directions.extend(other.directions);
        self
    }
}

impl Stability {
    pub(crate) fn estimate(
        options: &Options,
        curves: &CurveSet,
        observed: &Observed<'_>,
        posteriors: &[Option<Posterior>],
        levels: OrderedLevels<'_>,
        notes: &mut Vec<Note>,
        watch: Watcher<'_>,
    ) -> Option<Self> {
        let drawn = options
            .resamples
            .unwrap_or_else(|| default_resamples(options, curves, levels));
        if options.resamples.is_none() && drawn < USUAL_RESAMPLES {
            notes.push(Note::FewerResamples {
                drawn,
                usual: USUAL_RESAMPLES,
            });
        }
        let Tally {
            fitted,
            kept,
            directions,
        } = (0..drawn as u64)
            .into_par_iter()
            .map(|index| refit(options, curves, observed, posteriors, levels, index))
            .inspect(|_| watch(Progress::Resampled { total: drawn }))
            .flatten()
            .reduce(|| Tally::empty(curves.count()), Tally::join);

        if fitted < drawn {
            notes.push(Note::LostResamples {
                lost: drawn - fitted,
                drawn,
                k: levels.k,
            });
        }
        let shares = kept
            .iter()
            .map(|&kept| kept as f64 / fitted as f64)
            .collect();
        (fitted > 0).then_some(Self {
            resamples: fitted,
            shares,
            directions,
        })
    }

    /// For levels that follow amounts: the chance that each amount lies within its own level.
    pub(crate) fn of_amounts(amounts: &Amounts, guide: &Guide, levels: OrderedLevels<'_>) -> Self {
        let edges = [&[f64::NEG_INFINITY], levels.cuts(), &[f64::INFINITY]].concat();
        let chance = |(curve, &level): (usize, &usize)| {
            amounts.chance_between(
                curve,
                [level, level + 1].map(|edge| guide.signed(edges[edge])),
            )
        };
        Self {
            resamples: 0,
            shares: levels.labels.iter().enumerate().map(chance).collect(),
            directions: Vec::new(),
        }
    }

    /// The number of resamples that could be fitted. Levels that follow known samples need none.
    pub fn resamples(&self) -> usize {
        self.resamples
    }

    /// For each curve, the share of the resamples whose model gives it the same level. A curve that
    /// was completed is completed anew, at random, for each.
    pub fn shares(&self) -> &[f64] {
        &self.shares
    }

    /// The pointwise 95% band of β at some times: its lower and its upper edge. They are NaN
    /// for levels that have no β. Of several channels, it is in the first.
    pub fn band(&self, space: &Space, times: &[f64]) -> (Vec<f64>, Vec<f64>) {
        self.band_in(&space.channels()[0], times)
    }

    /// The same in any channel.
    pub fn band_in(&self, channel: &Channel, times: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let evaluate = |beta: &Vec<f64>| channel.evaluate(beta, times);
        let betas: Vec<_> = self.directions.iter().map(evaluate).collect();
        let edges = |time: usize| {
            let values = sorted(betas.iter().map(|beta| beta[time]));
            (quantile(&values, 0.025), quantile(&values, 0.975))
        };
        (0..times.len()).map(edges).unzip()
    }
}

fn default_resamples(options: &Options, curves: &CurveSet, levels: OrderedLevels<'_>) -> usize {
    let (in_full, per_curve) = match (options.method.kind(), levels.alignment) {
        (_, Some(alignment)) => (
            MAX_VALUES_IN_FULL_FOR_ALIGNING,
            alignment.points() * curves.space().channels().len(),
        ),
        ("auto", _) => (MAX_CURVES_IN_FULL_FOR_AUTO, 1),
        _ => (MAX_CURVES_IN_FULL, 1),
    };
    (USUAL_RESAMPLES * in_full / (curves.count() * per_curve))
        .clamp(FEWEST_RESAMPLES, USUAL_RESAMPLES)
}

/// Other labels of the same curves, in the one-to-one renaming that most curves agree with.
fn renamed_as(original: OrderedLevels<'_>, labels: &[usize]) -> Vec<usize> {
    let mut costs = vec![vec![0.0; original.k]; original.k];
    for (&level, &label) in original.labels.iter().zip(labels) {
        costs[level][label] -= 1.0;
    }
    let mut names = vec![0; original.k];
    for (level, label) in cheapest_matching(&costs) {
        names[label] = level;
    }
    labels.iter().map(|&label| names[label]).collect()
}

fn refit(
    options: &Options,
    curves: &CurveSet,
    observed: &Observed<'_>,
    posteriors: &[Option<Posterior>],
    original: OrderedLevels<'_>,
    index: u64,
) -> Option<Tally> {
    let mut rng = ChaCha8Rng::seed_from_u64(options.seed);
    rng.set_stream(index + 1);
    let count = curves.count();
    let drawn: Vec<usize> = (0..count).map(|_| rng.random_range(0..count)).collect();
    let resample = curves.select(&drawn).ok()?;
    let data = observed.select(&drawn).with(Dataset::new(&resample)).ok()?;
    let mut found = options.levels(&data, original.k, rng.random()).ok()?;
    if points_the_other_way(OrderedLevels::of(&found), original, &drawn) {
        found.reverse();
    }
    let classifier = found.classifier()?;
    let possible = as_they_may_have_been(curves, posteriors, &mut rng).ok()?;
    let labels = match original.alignment {
        None => Vec::from_iter(possible.iter().map(|curve| classifier.classify(curve).0)),
        // The first component says little about aligned clusters, so their numbers are matched.
        Some(_) => {
            let labels = classifier
                .classify_all(&observed.with(Dataset::new(&possible)).ok()?)
                .labels;
            renamed_as(original, &labels)
        }
    };
    let keeps = |(label, level)| usize::from(label == level);
    let effect = found.effect.filter(|_| original.effect.is_some());
    Some(Tally {
        fitted: 1,
        kept: labels.iter().zip(original.labels).map(keeps).collect(),
        directions: Vec::from_iter(effect.map(|effect| effect.direction)),
    })
}

/// The curves, with those that were completed drawn from what else they may have been.
pub(crate) fn as_they_may_have_been<'a>(
    curves: &'a CurveSet,
    posteriors: &[Option<Posterior>],
    rng: &mut ChaCha8Rng,
) -> Result<Cow<'a, CurveSet>, fda_core::Error> {
    if posteriors.iter().all(Option::is_none) {
        return Ok(Cow::Borrowed(curves));
    }
    let mut sets = curves.split()?;
    for (set, posterior) in sets.iter_mut().zip(posteriors) {
        if let Some(posterior) = posterior {
            *set = posterior.draw(&mut || rng.sample(StandardNormal))?;
        }
    }
    let scales: Vec<f64> = curves
        .space()
        .channels()
        .iter()
        .map(Channel::scale)
        .collect();
    CurveSet::join(&sets, &scales).map(Cow::Owned)
}

/// `drawn` has the original position of each of the resample's curves.
fn points_the_other_way(
    found: OrderedLevels<'_>,
    original: OrderedLevels<'_>,
    drawn: &[usize],
) -> bool {
    if let Some((found, original)) = found.effect.zip(original.effect) {
        return dot(&found.direction, &original.direction) < 0.0;
    }
    let mean = found.scores.iter().sum::<f64>() / drawn.len() as f64;
    let pairs = found.scores.iter().zip(drawn);
    pairs
        .map(|(score, &curve)| (score - mean) * original.scores[curve])
        .sum::<f64>()
        < 0.0
}
