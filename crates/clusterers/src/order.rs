//! Whether curves have any order. Every method gives K levels regardless, so this asks the data.

use std::fmt;

use fda_core::dot;
use serde::Serialize;

use crate::clusterer::Clusterer;
use crate::dataset::Dataset;
use crate::error::FitError;
use crate::kernels::squared_distance;
use crate::labels::checked_sizes;
use crate::line::optimal_labels;
use crate::methods::Auto;
use crate::path::Path;
use crate::route::RouteKind;
use crate::scores::{silhouettes, within_squares};
use crate::tree::Tree;

/// The verdict looks at no more curves than this.
const SAMPLE_SIZE: usize = 400;
const MAX_GROUPS: usize = 8;
/// A continuum cut into pieces has a mean silhouette of up to about 0.55.
const CLEAR_SILHOUETTE: f64 = 0.6;
/// With this share of the variance in one component, there is little else to order the curves by.
const DOMINANT_SHARE: f64 = 0.9;
/// The 99% point of χ² with 2 degrees of freedom.
const UNEQUAL_VARIANCES: f64 = 9.21;
/// The correlation at which the order of the slopes bears out that of the values.
const AGREEMENT: f64 = 0.6;
/// The path is cut into this many stretches to see how much of the variance it holds.
const STRETCHES: usize = 6;
const LEAST_CURVES_PER_STRETCH: usize = 5;
/// A path that bends leaves less than this share of the variance that the first component leaves.
/// One through noise does not.
const BEND_RESIDUAL_SHARE: f64 = 0.5;
/// The slopes' order is more than noise if a step of their walk keeps this share of its variance.
const LEAST_SLOPE_SIGNAL: f64 = 0.5;
/// The first component stands out if the second has at most this share of its variance.
const RUNNER_UP_SHARE: f64 = 0.5;

/// A verdict on whether curves have an order, which needs no labels and holds for every method and
/// every number of levels. It displays as a sentence.
///
/// ```
/// use clusterers::{CurveSet, Dataset, Order};
///
/// let rows: Vec<_> = (0..20).map(f64::from).map(|slope| [0.0, slope, 2.0 * slope]).collect();
/// let curves = CurveSet::from_rows(&[0.0, 1.0, 2.0], &rows)?;
/// assert_eq!(Order::of(&Dataset::new(&curves))?, Order::Gradual);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Order {
    /// This many groups stand apart, and follow one another.
    Stepped(usize),
    /// The curves change along one line or path, which may have no gaps.
    Gradual,
    /// No order: this many groups stand apart, but none lies between two others.
    UnorderedGroups(usize),
    /// No order: no direction or path stands out, as in noise.
    Scattered,
}

impl Order {
    /// The verdict on these curves.
    pub fn of(data: &Dataset<'_>) -> Result<Self, FitError> {
        data.centred().require_distinct(2)?;
        let route = Auto::route(data)?;
        let curves = data.curves().select(&data.spread_sample(SAMPLE_SIZE)?)?;
        let sample = Dataset::new(&curves);
        let variances = sample.fpca()?.variances();
        let first_share = variances[0] / variances.iter().sum::<f64>();

        // The adaptive search has tested that its levels lie along one effect, and two always do.
        let is_straight = matches!(route.kind, RouteKind::Adaptive | RouteKind::Screen)
            || first_share >= DOMINANT_SHARE;
        if let Some(levels) = route.levels.filter(|_| is_straight) {
            return Ok(Self::Stepped(levels));
        }
        if first_share >= DOMINANT_SHARE && first_component_stands_out(variances, curves.count()) {
            return Ok(Self::Gradual);
        }
        let groups = match (clear_groups(&sample)?, route.levels) {
            (Some(means), _) => Some(means),
            (None, Some(levels)) => Some(Auto::default().cluster(data, levels, 0)?.means(data)?),
            (None, None) => None,
        };
        match groups {
            Some(means) if zigzags(&means) => return Ok(Self::UnorderedGroups(means.len())),
            Some(means) => return Ok(Self::Stepped(means.len())),
            None => {}
        }
        let path = Path::through(&sample)?;
        // A random walk has a large first component too, but its slopes are mostly noise.
        let views_agree = path.slope_support().is_none_or(|slopes| {
            slopes.agreement >= AGREEMENT && slopes.signal_share >= LEAST_SLOPE_SIGNAL
        });
        let is_line = views_agree && first_component_stands_out(variances, curves.count());
        let is_bend = share_off_path(&sample, &path)
            .is_some_and(|share| share < BEND_RESIDUAL_SHARE * (1.0 - first_share));
        Ok(if is_line || is_bend {
            Self::Gradual
        } else {
            Self::Scattered
        })
    }

    /// Whether the curves have an order.
    pub fn is_found(self) -> bool {
        matches!(self, Self::Stepped(_) | Self::Gradual)
    }
}

/// The number of groups is left out: it can differ from K, and only one count should be stated.
impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stepped(_) => write!(
                f,
                "The curves have an order: they form groups that follow one another."
            ),
            Self::Gradual => write!(
                f,
                "The curves have an order: they change along one line or path."
            ),
            Self::UnorderedGroups(_) => write!(
                f,
                "Found no order: the curves form groups that do not follow one another, so \
                 read the levels' numbers as names."
            ),
            Self::Scattered => write!(
                f,
                "Found no order: no direction or path stands out from the rest of the variation, \
                 so the levels may be cuts through noise."
            ),
        }
    }
}

/// Whether the first variance is twice the second, and above it beyond chance by the likelihood
/// ratio test of their equality.
fn first_component_stands_out(variances: &[f64], count: usize) -> bool {
    let ratio = variances[1] / variances[0];
    let statistic = (count - 1) as f64 * ((1.0 + ratio).powi(2) / (4.0 * ratio)).ln();
    ratio <= RUNNER_UP_SHARE && statistic >= UNEQUAL_VARIANCES
}

/// The mean curves of Ward's groups, at the number with the best silhouette, if they are clear.
/// They come in the order of the shortest route through them.
fn clear_groups(data: &Dataset<'_>) -> Result<Option<Vec<Vec<f64>>>, FitError> {
    let points = data.centred();
    let tree = Tree::new(points);
    let mut to_beat = CLEAR_SILHOUETTE;
    let mut best = None;
    for groups in 2..=MAX_GROUPS.min(points.count() / 2) {
        let labels = tree.cut(groups);
        let silhouette = silhouettes(data, &labels)?.iter().sum::<f64>() / labels.len() as f64;
        if silhouette > to_beat {
            to_beat = silhouette;
            let centres = points.cluster_centres(&labels, &checked_sizes(&labels, labels.len())?);
            best = Some(
                centres
                    .chunks_exact(points.dimension())
                    .map(<[f64]>::to_vec)
                    .collect(),
            );
        }
    }
    Ok(best.map(along_shortest_route))
}

/// Whether the steps from curve to curve turn back, on the whole. Steps in size go straight on,
/// steps in timing turn by up to 90°, and unrelated shapes turn by 120°.
fn zigzags(means: &[Vec<f64>]) -> bool {
    let step = |pair: &[Vec<f64>]| {
        pair[1]
            .iter()
            .zip(&pair[0])
            .map(|(to, from)| to - from)
            .collect()
    };
    let steps: Vec<Vec<f64>> = means.windows(2).map(step).collect();
    let onward: f64 = steps.windows(2).map(|pair| dot(&pair[0], &pair[1])).sum();
    onward < 0.0
}

fn along_shortest_route(means: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let distances_from = |a: &Vec<f64>| {
        means
            .iter()
            .map(|b| squared_distance(a, b).sqrt())
            .collect()
    };
    let distances: Vec<Vec<f64>> = means.iter().map(distances_from).collect();
    let mut shortest = (f64::INFINITY, Vec::new());
    extend_route(&distances, &mut Vec::new(), 0.0, &mut shortest);
    shortest.1.iter().map(|&stop| means[stop].clone()).collect()
}

/// Tries every way to go on that could still be shorter than the shortest route so far.
fn extend_route(
    distances: &[Vec<f64>],
    route: &mut Vec<usize>,
    length: f64,
    shortest: &mut (f64, Vec<usize>),
) {
    if route.len() == distances.len() {
        *shortest = (length, route.clone());
    }
    for next in 0..distances.len() {
        let extended = length + route.last().map_or(0.0, |&last| distances[last][next]);
        if extended < shortest.0 && !route.contains(&next) {
            route.push(next);
            extend_route(distances, route, extended, shortest);
            route.pop();
        }
    }
}

/// The share of the variance within stretches of the path, if each can have enough curves.
fn share_off_path(data: &Dataset<'_>, path: &Path) -> Option<f64> {
    let points = data.centred();
    let count = points.count();
    if count < LEAST_CURVES_PER_STRETCH * STRETCHES {
        return None;
    }
    let labels = optimal_labels(path.scores(), STRETCHES).ok()?;
    let within = within_squares(points, &labels, &checked_sizes(&labels, count).ok()?);
    Some(within / (count - STRETCHES) as f64 / (points.total_squares() / (count - 1) as f64))
}
