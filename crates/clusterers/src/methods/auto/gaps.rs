//! Levels that stand apart in some scores.

use crate::line::optimal_labels;
use crate::methods::adaptive::evidence_of_gaps;
use crate::scores::{CLEAR_SEPARATION, LevelSpreads};

/// The best of many cuts of scores without any gap reaches about 4 standard errors.
const STRONG_EVIDENCE: f64 = 4.5;
/// Beyond chance, the widest level's standard deviation may be this many times the narrowest's.
const SPREAD_RATIO: f64 = 1.5;

pub(super) struct Gaps {
    pub(super) levels: usize,
    /// In standard errors.
    pub(super) evidence: f64,
    /// Whether even the narrowest gap is beyond doubt.
    pub(super) are_wide: bool,
    /// Whether the levels have the like spreads of the K-Models model. One that is much wider than
    /// another is usually several doses that this direction cannot tell apart.
    pub(super) are_alike: bool,
    /// The smallest step between the means of two levels, as a share of all the steps together.
    pub(super) smallest_step: f64,
}

impl Gaps {
    /// The best cut into so many levels, if there is strong evidence of a gap between every two.
    pub(super) fn find(scores: &[f64], levels: usize) -> Option<Self> {
        let labels = optimal_labels(scores, levels).ok()?;
        let spreads = LevelSpreads::new(scores, &labels).ok()?;
        let separations = spreads.separations();
        let evidence = evidence_of_gaps(&spreads.sizes, &separations)?;
        let means = &spreads.means;
        let steps = means.windows(2).map(|pair| pair[1] - pair[0]);
        (evidence >= STRONG_EVIDENCE).then(|| Self {
            levels,
            evidence,
            are_wide: separations.iter().all(|&gap| gap >= CLEAR_SEPARATION),
            are_alike: are_alike(&spreads),
            smallest_step: steps.fold(f64::INFINITY, f64::min) / (means[levels - 1] - means[0]),
        })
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
