//! What the curves show, and ways in which the model may not suit them.
//! `docs/your-own-curves.md` has the rules.

use clusterers::scores::poorly_explained;
use clusterers::{
    Adaptation, AdaptiveKModels, Auto, Candidate, Clusterer, Clustering, CurveSet, Dataset, Order,
    RouteKind,
};
use fda_core::dot;

use crate::finding::Finding;
use crate::levels::OrderedLevels;
use crate::numbers::{quantile, sorted, spread};
use crate::options::{Method, Options};
use crate::warning::Warning;

/// The most curves in which a better direction is looked for unasked.
const MAX_SEARCHED: usize = 3000;
/// The share of the differences between level means that may lie off β without remark.
const MAX_OFF_EFFECT: f64 = 0.05;
/// Evenly spread scores, which have no gaps, give 3.46.
const LEAST_REAL_SEPARATION: f64 = 4.0;

pub(crate) fn findings(
    options: &Options,
    data: &Dataset<'_>,
    candidate: &Candidate,
    second_order: Option<&Clustering>,
) -> Vec<Finding> {
    let chosen = &candidate.clustering;
    let levels = OrderedLevels::of(chosen);
    let no_gaps = no_gaps(candidate);
    let order = Order::of(data).ok().map(|order| match (order, &no_gaps) {
        // Whatever groups the curves form, they are not these levels.
        (
            Order::Stepped(_),
            Some(Finding::NoGaps {
                everywhere: true, ..
            }),
        ) => Order::Gradual,
        _ => order,
    });
    let adaptation = chosen
        .adaptation
        .as_ref()
        .filter(|_| chosen.route.is_none());
    let found = [
        chosen.route.map(Finding::Route),
        adaptation.map(|adaptation| Finding::Adaptation(adaptation.reason.clone())),
        order.map(Finding::Order),
        // Without an order, neither gaps nor shapes along it mean anything.
        no_gaps.filter(|_| order.is_none_or(Order::is_found)),
        off_effect(data.curves(), levels).filter(|_| order.is_none_or(Order::is_found)),
        second_order.map(|second| Finding::SecondOrder { levels: second.k }),
        auto_would_differ(&options.method, data),
    ];
    found.into_iter().flatten().collect()
}

/// A better method comes before single curves. `auto` has weighed the other methods itself.
pub(crate) fn warnings(
    options: &Options,
    data: &Dataset<'_>,
    ids: &[String],
    chosen: &Clustering,
    means: &[Vec<f64>],
) -> Vec<Warning> {
    let levels = OrderedLevels::of(chosen);
    let curves = data.curves();
    let better_method = match chosen.route {
        Some(_) => None,
        None if levels.alignment.is_some() => None,
        None => hidden_effect(options, data).or_else(|| geometric(&options.method, curves, levels)),
    };
    let is_screen = chosen
        .route
        .is_some_and(|route| route.kind == RouteKind::Screen);
    unexplained(data, chosen)
        .into_iter()
        .chain(better_method)
        .chain(outliers(curves, ids, levels, means, is_screen))
        .collect()
}

/// For the path and `auto`, which may leave the first component without being asked to.
fn unexplained(data: &Dataset<'_>, chosen: &Clustering) -> Option<Warning> {
    if chosen.route.is_none() && chosen.path.is_none() {
        return None;
    }
    let variances = data.fpca().ok()?.variances();
    Some(Warning::Unexplained {
        explained: poorly_explained(data, chosen.scores()?).ok()??,
        first_component_share: variances[0] / variances.iter().sum::<f64>(),
    })
}

fn auto_would_differ(method: &Method, data: &Dataset<'_>) -> Option<Finding> {
    if method.kind() != "kmodels" {
        return None;
    }
    let own = if method.is_log_scale() {
        RouteKind::Log
    } else {
        RouteKind::Straight
    };
    let route = Auto::route(data).ok()?;
    (route.kind != own).then_some(Finding::AutoWouldDiffer(route))
}

/// Only where `auto` would take the adaptive direction, since for some K nearly any curves have one.
fn hidden_effect(options: &Options, data: &Dataset<'_>) -> Option<Warning> {
    let route = Auto::route(data)
        .ok()
        .filter(|route| route.kind == RouteKind::Adaptive)?;
    let k = route
        .levels
        .filter(|_| options.method.kind() != "kmodels-adaptive")?;
    let positions: Vec<_> = spread(data.curves().count(), MAX_SEARCHED).collect();
    let sample = data.curves().select(&positions).ok()?;
    let found = AdaptiveKModels::default()
        .cluster(&Dataset::new(&sample), k, options.seed)
        .ok()?;
    let Adaptation {
        left_first_component,
        within,
        first_component_within,
        ..
    } = found.adaptation?;
    left_first_component.then_some(Warning::HiddenEffect {
        k,
        within,
        first_component_within,
    })
}

/// The length of `curve − origin` along a unit direction.
fn length_along(curve: &[f64], origin: &[f64], direction: &[f64]) -> f64 {
    dot(curve, direction) - dot(origin, direction)
}

/// The squared length of the part of `curve − origin` that is orthogonal to a unit direction.
fn squares_off(curve: &[f64], origin: &[f64], direction: &[f64]) -> f64 {
    let along = length_along(curve, origin, direction);
    let parts = curve.iter().zip(origin).zip(direction);
    parts.map(|((z, o), b)| (z - o - along * b).powi(2)).sum()
}

fn off_effect(curves: &CurveSet, levels: OrderedLevels<'_>) -> Option<Finding> {
    let effect = levels.effect?;
    let members = |level| levels.members(level).collect();
    let mut groups: Vec<Vec<usize>> = (0..levels.k).map(members).collect();
    if levels.k == 2 {
        // Two means always lie on a line, so thirds by score stand in for them.
        let mut ranked = groups.concat();
        ranked.sort_by(|&a, &b| effect.scores[a].total_cmp(&effect.scores[b]));
        let thirds = ranked.chunks(curves.count().div_ceil(3));
        groups = thirds.map(<[usize]>::to_vec).collect();
    }
    let [mut along, mut off, mut within] = [0.0; 3];
    for group in &groups {
        let mean = curves.select(group).ok()?.mean();
        let size = group.len() as f64;
        along += size * length_along(&mean, &effect.mean, &effect.direction).powi(2);
        off += size * squares_off(&mean, &effect.mean, &effect.direction);
        let stray = |&curve: &usize| squares_off(curves.curve(curve), &mean, &effect.direction);
        within += group.iter().map(stray).sum::<f64>();
    }
    // Means stray from β by chance too; only what exceeds three times that counts.
    let freedom = (curves.count() - groups.len()).max(1);
    let by_chance = within * (groups.len() - 1) as f64 / freedom as f64;
    let share = off / (along + off);
    (share > MAX_OFF_EFFECT && off > 3.0 * by_chance).then_some(Finding::OffEffect { share })
}

fn no_gaps(candidate: &Candidate) -> Option<Finding> {
    let (levels, gaps) = (
        OrderedLevels::of(&candidate.clustering),
        &candidate.separations,
    );
    let route = candidate.clustering.route;
    if route.is_some_and(|route| route.levels == Some(levels.k)) {
        return None;
    }
    // `auto` measures the gaps of its path among the curves, since the path makes valleys of its own.
    let trusts_valleys = route.is_none() || levels.path.is_none();
    let is_close = |&lower: &usize| {
        gaps[lower] < LEAST_REAL_SEPARATION && !(trusts_valleys && has_valley(levels, lower))
    };
    let lower_levels: Vec<_> = (0..gaps.len()).filter(is_close).collect();
    let everywhere = lower_levels.len() == gaps.len();
    (!lower_levels.is_empty()).then_some(Finding::NoGaps {
        lower_levels,
        everywhere,
    })
}

/// Whether scores thin out midway between a level and the next. Levels that each hold several
/// groups are wide, and can still have a real gap between them.
fn has_valley(levels: OrderedLevels<'_>, lower: usize) -> bool {
    let scores = levels.scores;
    let [low, high] = [lower, lower + 1].map(|level| levels.mean_over(level, scores));
    let count_in_middle = |share: f64| {
        let reach = 0.5 * share * (high - low);
        let is_near = |score: &&f64| (**score - low.midpoint(high)).abs() < reach;
        scores.iter().filter(is_near).count() as f64
    };
    let found = count_in_middle(0.2);
    // Evenly spread scores would put a fifth of those between the means in the middle fifth.
    let expected = 0.2 * count_in_middle(1.0);
    found < expected - 3.0 * expected.sqrt() && found < 0.5 * expected
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    let squares = a.iter().zip(b).map(|(a, b)| (a - b).powi(2));
    squares.sum::<f64>().sqrt()
}

/// The distance beyond which a curve is an outlier among these.
fn fence(distances: impl Iterator<Item = f64>) -> f64 {
    let distances = sorted(distances);
    let [q1, median, q3] = [0.25, 0.5, 0.75].map(|share| quantile(&distances, share));
    (q3 + 5.0 * (q3 - q1)).max(3.0 * median)
}

fn outliers(
    curves: &CurveSet,
    ids: &[String],
    levels: OrderedLevels<'_>,
    means: &[Vec<f64>],
    is_screen: bool,
) -> Option<Warning> {
    let from_mean = |(curve, &level): (&[f64], &usize)| distance(curve, &means[level]);
    // Copies of one curve differ by rounding alone, which makes none of them an outlier.
    let (distances, rounding): (Vec<f64>, f64) = match levels.alignment {
        Some(alignment) => (
            alignment.timings().iter().map(|own| own.distance).collect(),
            0.0,
        ),
        None => (
            curves.iter().zip(levels.labels).map(from_mean).collect(),
            1e-6 * distance(&means[0], &means[levels.k - 1]),
        ),
    };
    let overall = fence(distances.iter().copied()).max(rounding);
    let mut found: Vec<usize> = Vec::new();
    for level in 0..levels.k {
        let members: Vec<usize> = levels.members(level).collect();
        let alone = members.len() == 1 && curves.count() >= 5 * levels.k;
        // Large signals vary more, so a level with enough curves sets its own fence.
        let limit = match members.len() {
            8.. => overall.max(fence(members.iter().map(|&curve| distances[curve]))),
            // A few positives are expected to differ far more than the negatives do.
            _ if is_screen => continue,
            _ => overall,
        };
        found.extend(
            members
                .iter()
                .filter(|&&curve| alone || distances[curve] > limit),
        );
    }
    found.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]));
    let ids: Vec<_> = found.iter().map(|&curve| ids[curve].clone()).collect();
    (!ids.is_empty()).then_some(Warning::Outliers { ids })
}

fn geometric(method: &Method, curves: &CurveSet, levels: OrderedLevels<'_>) -> Option<Warning> {
    let direction = &levels.effect?.direction;
    let products = curves.iter().map(|curve| dot(curve, direction));
    let sign = products.clone().sum::<f64>().signum();
    let sizes = sorted(products.map(|product| sign * product));
    let [low, middle, high] = [0.1, 0.5, 0.9].map(|share| quantile(&sizes, share));
    // The log scale is for sizes that start near zero and crowd together there.
    let crowded = low.abs() < 0.25 * high && high - middle > 1.5 * (middle - low);
    let warning = Warning::GeometricSizes {
        method_has_scale: method.has_scale(),
    };
    (!method.is_log_scale() && crowded && curves.count() >= 6).then_some(warning)
}
