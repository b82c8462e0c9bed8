//! How much the levels and β would change with other curves of the same kind: the bootstrap.

use clusterers::{CurveSet, Dataset};
use fda_core::dot;
use montecarlo::quantile;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::{Levels, Plan, sorted};

const USUAL_RESAMPLES: usize = 200;
/// Up to this many curves the usual resamples take about a second. A size, and not a clock,
/// decides, so that the same command always writes the same files.
const MOST_CURVES_UNASKED: usize = 2000;

pub(super) struct Stability {
    /// The resamples that could be fitted.
    pub(super) resamples: usize,
    /// For each curve, the share of them whose model gives it the same level.
    pub(super) shares: Vec<f64>,
    directions: Vec<Vec<f64>>,
}

impl Stability {
    pub(super) fn estimate(
        plan: &Plan,
        curves: &CurveSet,
        levels: &Levels<'_>,
        notes: &mut Vec<String>,
    ) -> Option<Self> {
        if plan.resamples.is_none() && curves.count() > MOST_CURVES_UNASKED {
            notes.push(format!(
                "Skipped resampling, as there are over {MOST_CURVES_UNASKED} curves; --resamples {USUAL_RESAMPLES} \
                 adds each level's stability and a band for β."
            ));
            return None;
        }
        let asked = plan.resamples.unwrap_or(USUAL_RESAMPLES);
        let nothing = || (vec![0usize; curves.count()], Vec::new());
        let (same, directions) = (0..asked as u64)
            .into_par_iter()
            .filter_map(|index| refit(plan, curves, levels, index))
            .map(|(same, direction)| (same, vec![direction]))
            .reduce(nothing, |(mut total, mut directions), (same, more)| {
                total
                    .iter_mut()
                    .zip(same)
                    .for_each(|(total, same)| *total += same);
                directions.extend(more);
                (total, directions)
            });
        let resamples = directions.len();
        if resamples < asked {
            let (lost, k) = (asked - resamples, levels.k);
            notes.push(format!("{lost} of {asked} resamples had too few distinct curves for {k} levels, and were left out."));
        }
        let shares = same
            .into_iter()
            .map(|same| same as f64 / resamples as f64)
            .collect();
        (resamples > 0).then_some(Self {
            resamples,
            shares,
            directions,
        })
    }

    /// The pointwise 95% band of β at some times: its lower and its upper edge.
    pub(super) fn band(&self, curves: &CurveSet, times: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let values: Vec<_> = self
            .directions
            .iter()
            .map(|beta| curves.space().evaluate(beta, times))
            .collect();
        (0..times.len())
            .map(|time| {
                let at = sorted(values.iter().map(|beta| beta[time]));
                (quantile(&at, 0.025), quantile(&at, 0.975))
            })
            .unzip()
    }
}

/// Fits one resample. Returns 1 for each original curve that keeps its level, and β.
fn refit(
    plan: &Plan,
    curves: &CurveSet,
    original: &Levels<'_>,
    index: u64,
) -> Option<(Vec<usize>, Vec<f64>)> {
    let mut rng = ChaCha8Rng::seed_from_u64(plan.seed);
    rng.set_stream(index + 1);
    let drawn: Vec<usize> = (0..curves.count())
        .map(|_| rng.random_range(0..curves.count()))
        .collect();
    let resample = curves.select(&drawn).ok()?;
    let mut found = plan
        .levels(&Dataset::new(&resample), original.k, rng.random())
        .ok()?;
    if dot(
        &Levels::of(&found).effect.direction,
        &original.effect.direction,
    ) < 0.0
    {
        found.reverse();
    }
    let Levels { effect, rule, .. } = Levels::of(&found);
    let keeps = |(curve, &level): (&[f64], &usize)| {
        usize::from(rule.label(curve, effect.scorer.score(curve)) == level)
    };
    Some((
        curves.iter().zip(original.labels).map(keeps).collect(),
        effect.direction.clone(),
    ))
}
