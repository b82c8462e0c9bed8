use std::sync::Arc;

use super::scorer::{PathScorer, SlopeSupport};
use crate::dataset::Dataset;
use crate::effect::moves_most_at_the_start;
use crate::error::FitError;
use crate::kernels::add_scaled;

/// The direction of the path is judged by its first and last of this many stretches.
const STRETCHES_FOR_DIRECTION: usize = 7;

/// A curved path through a set of curves, and each curve's place along it.
#[derive(Debug, Clone, PartialEq)]
pub struct Path {
    scorer: PathScorer,
    scores: Vec<f64>,
    support: Option<SlopeSupport>,
}

/// The typical curve at one place along a [`Path`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Waypoint {
    /// The mean score of the curves there.
    pub score: f64,
    /// Their mean, as coordinates in the curves' [`Space`](fda_core::Space).
    pub curve: Vec<f64>,
}

impl Path {
    /// The path through at least two distinct curves. It is found once per data set.
    pub(crate) fn through(data: &Dataset<'_>) -> Result<Arc<Self>, FitError> {
        data.once(|| {
            let (scorer, scores, support) = PathScorer::learn(data)?;
            let mut path = Self {
                scorer,
                scores,
                support,
            };
            if path.points_backwards(data) {
                path.reverse();
            }
            Ok(path)
        })
    }

    /// Each curve's place along the path. The scores have a standard deviation near 1.
    pub fn scores(&self) -> &[f64] {
        &self.scores
    }

    /// How the curve changes along the path: the means of `count` stretches of equally many
    /// curves, by ascending score. Each stretch overlaps half of the next.
    ///
    /// # Panics
    /// If `data` has fewer curves than the path was found in.
    pub fn waypoints(&self, data: &Dataset<'_>, count: usize) -> Vec<Waypoint> {
        let total = self.scores.len();
        let count = count.min(total);
        let mut ascending: Vec<usize> = (0..total).collect();
        ascending.sort_by(|&a, &b| self.scores[a].total_cmp(&self.scores[b]));
        let width = 2 * total / (count + 1);
        let waypoint = |index: usize| {
            let start = index * (total - width) / (count - 1).max(1);
            let mut mean = Waypoint {
                score: 0.0,
                curve: vec![0.0; data.curves().dimension()],
            };
            for &member in &ascending[start..][..width] {
                mean.score += self.scores[member] / width as f64;
                add_scaled(
                    &mut mean.curve,
                    1.0 / width as f64,
                    data.curves().curve(member),
                );
            }
            mean
        };
        (0..count).map(waypoint).collect()
    }

    pub(crate) fn slope_support(&self) -> Option<SlopeSupport> {
        self.support
    }

    pub(crate) fn scorer(&self) -> &PathScorer {
        &self.scorer
    }

    /// Makes a path that was found among slopes take the curves themselves.
    pub(crate) fn differentiate_first(&mut self) {
        self.scorer.on_slopes = true;
    }

    pub(crate) fn points_backwards(&self, data: &Dataset<'_>) -> bool {
        let waypoints = self.waypoints(data, STRETCHES_FOR_DIRECTION);
        let means: Vec<_> = waypoints
            .into_iter()
            .map(|waypoint| waypoint.curve)
            .collect();
        moves_most_at_the_start(data, &means)
    }

    pub(crate) fn reverse(&mut self) {
        self.scorer.rescale(-1.0);
        self.scores.iter_mut().for_each(|score| *score = -*score);
    }
}
