//! Levels that stand apart in some scores, or along the path.

use crate::dataset::Dataset;
use crate::kernels::count_sizes;
use crate::line::optimal_labels;
use crate::methods::adaptive::{SMALLEST_LEVEL, evidence_of_gaps};
use crate::path::{Neighbours, Path, neighbours};
use crate::scores::{CLEAR_SEPARATION, LevelSpreads};

/// The most levels that are looked for.
pub(super) const MAX_LEVELS: usize = 12;
/// The best of many cuts of scores without any gap reaches about 4 standard errors.
const STRONG_EVIDENCE: f64 = 4.5;
/// Counting the levels of an order that is taken anyway risks less than choosing an order. It
/// makes do with this much evidence, levels of this size, and this separation.
const FAIR_EVIDENCE: f64 = 2.5;
const FAIR_SIZE: usize = 3;
const FAIR_SEPARATION: f64 = 4.0;
/// Two levels of the path that are this far apart are two, however unlike their spreads.
const VAST_SEPARATION: f64 = 10.0;
/// Beyond chance, the widest level's standard deviation may be this many times the narrowest's.
const SPREAD_RATIO: f64 = 1.5;

/// The best cut of some scores into levels, and the gaps between those.
#[derive(Clone)]
pub(super) struct Gaps {
    pub(super) levels: usize,
    pub(super) labels: Vec<usize>,
    /// For a gap between every two levels, in standard errors.
    pub(super) evidence: f64,
    /// Whether the levels have the like spreads of the K-Models model. One that is much wider than
    /// another is usually several doses that this direction cannot tell apart.
    pub(super) are_alike: bool,
    least_separation: f64,
    least_size: usize,
}

impl Gaps {
    /// The best cut into so many levels, if there is strong evidence of a gap between every two.
    pub(super) fn find(scores: &[f64], levels: usize) -> Option<Self> {
        let labels = optimal_labels(scores, levels).ok()?;
        let spreads = LevelSpreads::new(scores, &labels).ok()?;
        Some(Self::new(
            labels,
            &spreads.separations(),
            are_alike(&spreads),
        ))
        .filter(Self::are_strong)
    }

    /// The same along the path, with the gaps measured among the curves, if the evidence is fair.
    pub(super) fn along_path(data: &Dataset<'_>, path: &Path, levels: usize) -> Option<Self> {
        let labels = optimal_labels(path.scores(), levels).ok()?;
        let pairs = neighbours(data, path.scores(), &labels).ok()?;
        let separations: Vec<f64> = pairs.iter().map(|pair| pair.separation).collect();
        let alike = pairs.iter().all(|Neighbours { spreads, .. }| {
            are_alike(spreads) || spreads.separations()[0] >= VAST_SEPARATION
        });
        Some(Self::new(labels, &separations, alike)).filter(Self::are_fair)
    }

    fn new(labels: Vec<usize>, separations: &[f64], are_alike: bool) -> Self {
        let mut sizes = vec![0; separations.len() + 1];
        count_sizes(&labels, &mut sizes);
        Self {
            levels: sizes.len(),
            labels,
            evidence: evidence_of_gaps(&sizes, separations),
            are_alike,
            least_separation: separations.iter().copied().fold(f64::INFINITY, f64::min),
            least_size: sizes.into_iter().min().unwrap_or_default(),
        }
    }

    pub(super) fn are_strong(&self) -> bool {
        self.evidence >= STRONG_EVIDENCE && self.least_size >= SMALLEST_LEVEL
    }

    fn are_fair(&self) -> bool {
        let is_fair = self.evidence >= FAIR_EVIDENCE && self.least_size >= FAIR_SIZE;
        self.are_strong() || (is_fair && self.least_separation >= FAIR_SEPARATION)
    }

    pub(super) fn are_beyond_doubt(&self) -> bool {
        self.are_strong() && self.are_wide()
    }

    /// Whether even the narrowest gap is wider than skewed scores can feign.
    pub(super) fn are_wide(&self) -> bool {
        self.least_separation >= CLEAR_SEPARATION
    }
}

fn are_alike(spreads: &LevelSpreads) -> bool {
    let LevelSpreads {
        sizes, variances, ..
    } = spreads;
    let mut by_spread: Vec<usize> = (0..sizes.len()).collect();
    by_spread.sort_by(|&a, &b| variances[a].total_cmp(&variances[b]));
    let narrowest = by_spread[0];
    let widest = by_spread[sizes.len() - 1];
    // The log of a standard deviation of m values has the variance 1/(2m).
    let error = (0.5 / sizes[narrowest] as f64 + 0.5 / sizes[widest] as f64).sqrt();
    let allowed = SPREAD_RATIO * (2.0 * error).exp();
    variances[widest].sqrt() <= allowed * variances[narrowest].sqrt()
}
