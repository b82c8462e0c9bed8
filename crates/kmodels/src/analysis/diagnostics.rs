//! Plain words for data that the model does not suit. `docs/your-own-curves.md` has the rules.

use clusterers::scores::separations;
use clusterers::{AdaptiveKModels, Clusterer, CurveSet, Dataset};
use fda_core::dot;
use montecarlo::quantile;
use rayon::prelude::*;

use super::{Levels, Plan, sorted};
use crate::console::{counted, some_of};

const ADAPTIVE: &str = "kmodels-adaptive";
/// The most curves in which a better direction is looked for unasked.
const MOST_SEARCHED: usize = 3000;
/// The share of the differences between level means that may lie off β without remark.
const MOST_OFF_EFFECT: f64 = 0.05;
/// Evenly spread scores, which have no gaps, give 3.46.
const LEAST_REAL_SEPARATION: f64 = 4.0;

pub(super) fn warnings(
    plan: &Plan,
    curves: &CurveSet,
    ids: &[String],
    levels: &Levels<'_>,
) -> Vec<String> {
    [
        hidden_effect(plan, curves),
        off_effect(curves, levels),
        unseparated(levels),
        outliers(curves, ids, levels),
        geometric(plan, curves, levels),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// Tries the adaptive method for each K, since a K chosen along the wrong direction means little.
fn hidden_effect(plan: &Plan, curves: &CurveSet) -> Option<String> {
    if plan.kind == ADAPTIVE {
        return None;
    }
    let sample = curves
        .select(&crate::spread(curves.count(), MOST_SEARCHED).collect::<Vec<_>>())
        .ok()?;
    let data = Dataset::new(&sample);
    let adapt = |k| {
        Some((
            k,
            AdaptiveKModels::default()
                .cluster(&data, k, plan.seed)
                .ok()?
                .adaptation?,
        ))
    };
    let (k, found) = (plan.k.clone().into_par_iter().filter_map(adapt))
        .filter(|(_, found)| {
            found.left_first_component && found.within < 0.5 * found.first_component_within
        })
        // Levels that are already tight gain nothing from being tighter.
        .filter(|(k, found)| found.first_component_within * (k * k) as f64 > 0.2)
        .max_by(|a, b| a.1.evidence.total_cmp(&b.1.evidence))?;
    Some(format!(
        "Another direction separates {k} levels clearly better than the first principal component: \
         {:.1}% of its variance is within levels, against {:.1}%. It may be the effect, or a batch. \
         Try --method {ADAPTIVE}.",
        100.0 * found.within,
        100.0 * found.first_component_within,
    ))
}

/// The squared length of the part of `curve − origin` that is orthogonal to a unit direction.
fn squares_off(curve: &[f64], origin: &[f64], direction: &[f64]) -> f64 {
    let along = dot(curve, direction) - dot(origin, direction);
    (curve.iter().zip(origin).zip(direction))
        .map(|((z, o), b)| (z - o - along * b).powi(2))
        .sum()
}

fn off_effect(curves: &CurveSet, levels: &Levels<'_>) -> Option<String> {
    let (effect, count) = (levels.effect, curves.count());
    let mut groups: Vec<Vec<usize>> = (0..levels.k)
        .map(|level| levels.members(level).collect())
        .collect();
    if levels.k == 2 {
        // Two means always lie on a line, so thirds by score stand in for them.
        let mut ranked = groups.concat();
        ranked.sort_by(|&a, &b| effect.scores[a].total_cmp(&effect.scores[b]));
        groups = ranked
            .chunks(count.div_ceil(3))
            .map(<[usize]>::to_vec)
            .collect();
    }
    let (mut along, mut off, mut within) = (0.0, 0.0, 0.0);
    for group in &groups {
        let (mean, size) = (curves.select(group).ok()?.mean(), group.len() as f64);
        along +=
            size * (dot(&mean, &effect.direction) - dot(&effect.mean, &effect.direction)).powi(2);
        off += size * squares_off(&mean, &effect.mean, &effect.direction);
        within += group
            .iter()
            .map(|&i| squares_off(curves.curve(i), &mean, &effect.direction))
            .sum::<f64>();
    }
    // Means stray from β by chance too; only what exceeds three times that counts.
    let by_chance = within * (groups.len() - 1) as f64 / (count - groups.len()).max(1) as f64;
    let share = off / (along + off);
    (share > MOST_OFF_EFFECT && off > 3.0 * by_chance).then(|| {
        format!(
            "The level means do not lie along one β: {:.0}% of their differences are in other shapes. \
             The curves may differ in timing rather than in size, and β tells only part of the story.",
            100.0 * share
        )
    })
}

fn unseparated(levels: &Levels<'_>) -> Option<String> {
    let gaps = separations(&levels.effect.scores, levels.labels).ok()?;
    let close = gaps
        .iter()
        .enumerate()
        .filter(|&(lower, gap)| *gap < LEAST_REAL_SEPARATION && !has_valley(levels, lower));
    let pairs: Vec<_> = close
        .map(|(lower, _)| format!("{} from {}", lower + 1, lower + 2))
        .collect();
    (!pairs.is_empty()).then(|| {
        format!(
            "Some neighbouring levels are not really separated ({}). Their scores run into each other, \
             so the cut is a convenience rather than a gap in the data.",
            pairs.join(", ")
        )
    })
}

/// Whether scores thin out midway between a level and the next. Levels that each hold several
/// groups are wide, and can still have a real gap between them.
fn has_valley(levels: &Levels<'_>, lower: usize) -> bool {
    let scores = &levels.effect.scores;
    let [low, high] = [lower, lower + 1].map(|level| levels.mean_over(level, scores));
    let within = |share: f64| {
        scores
            .iter()
            .filter(|&&score| (score - low.midpoint(high)).abs() < 0.5 * share * (high - low))
            .count() as f64
    };
    // Evenly spread scores would put a fifth of those between the means in the middle fifth.
    let (found, expected) = (within(0.2), 0.2 * within(1.0));
    found < expected - 3.0 * expected.sqrt() && found < 0.5 * expected
}

fn outliers(curves: &CurveSet, ids: &[String], levels: &Levels<'_>) -> Option<String> {
    let means = levels.effect.level_means();
    let distance = |(curve, &level): (&[f64], &usize)| {
        curve
            .iter()
            .zip(&means[level])
            .map(|(z, mean)| (z - mean).powi(2))
            .sum::<f64>()
            .sqrt()
    };
    let distances: Vec<f64> = curves.iter().zip(levels.labels).map(distance).collect();
    let fence = |sorted: Vec<f64>| {
        let [q1, median, q3] = [0.25, 0.5, 0.75].map(|probability| quantile(&sorted, probability));
        (q3 + 5.0 * (q3 - q1)).max(3.0 * median)
    };
    // Copies of one curve differ by rounding alone, which makes none of them an outlier.
    let rounding = 1e-6 * (levels.effect.amplitudes[levels.k - 1] - levels.effect.amplitudes[0]);
    let overall = fence(sorted(distances.iter().copied())).max(rounding);
    let mut found: Vec<usize> = Vec::new();
    for level in 0..levels.k {
        let members: Vec<usize> = levels.members(level).collect();
        let alone = members.len() == 1 && curves.count() >= 5 * levels.k;
        // Large signals vary more, so a level with enough curves sets its own fence.
        let own = if members.len() >= 8 {
            fence(sorted(members.iter().map(|&i| distances[i])))
        } else {
            0.0
        };
        found.extend(
            members
                .into_iter()
                .filter(|&i| alone || distances[i] > overall.max(own)),
        );
    }
    found.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]));
    let names: Vec<_> = found.iter().map(|&curve| &ids[curve]).collect();
    (!names.is_empty()).then(|| {
        format!(
            "{}, far from the mean of {} level or alone in it: {}. Outliers pull β and the cuts \
             towards them, so check {}.",
            counted(names.len(), "outlier"),
            if names.len() == 1 { "its" } else { "their" },
            some_of(&names),
            if names.len() == 1 { "it" } else { "them" },
        )
    })
}

fn geometric(plan: &Plan, curves: &CurveSet, levels: &Levels<'_>) -> Option<String> {
    let products = || {
        curves
            .iter()
            .map(|curve| dot(curve, &levels.effect.direction))
    };
    let sign = products().sum::<f64>().signum();
    let sizes = sorted(products().map(|product| sign * product));
    let [low, middle, high] = [0.1, 0.5, 0.9].map(|probability| quantile(&sizes, probability));
    // The log scale is for sizes that start near zero and crowd together there.
    let crowded = low.abs() < 0.25 * high && high - middle > 1.5 * (middle - low);
    (!plan.is_log_scale() && crowded && curves.count() >= 6).then(|| {
        format!(
            "The curves' sizes look geometric, as in a dilution series, and linear levels lump the \
             small ones together. Try {}--scale log.",
            if plan.options.contains_key("scale") {
                ""
            } else {
                "--method kmodels "
            }
        )
    })
}
