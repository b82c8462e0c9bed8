//! The orders along which levels stand apart.

use std::ops::RangeInclusive;

use fda_core::dot;

use super::gaps::{Gaps, MAX_LEVELS};
use crate::adaptation::Adaptation;
use crate::dataset::Dataset;
use crate::effect::{Axis, Scale, Scorer};
use crate::error::FitError;
use crate::kernels::extremes;
use crate::methods::adaptive::AdaptiveKModels;
use crate::path::Path;
use crate::scores::LevelSpreads;

/// Nothing tells two levels from two batches, so the search starts at three. It is costly, and
/// ends early.
const SEARCHED_LEVELS: RangeInclusive<usize> = 3..=8;
/// The log scale is for amounts. Those of the other sign may reach this share of the largest.
const OTHER_SIGN_SHARE: f64 = 0.1;
/// The walk shrinks a group that stands apart almost to a point. Steps below this share of the path
/// are within such a point.
const LEAST_STEP: f64 = 0.01;

/// A way to score curves.
#[derive(Clone)]
pub(super) enum Scoring {
    FirstComponent(Scale),
    Searched(Adaptation, Axis),
    /// From a screen's negatives to its positives.
    Screen(Axis),
    /// A direction that shows once another order is set aside.
    Remaining(Axis),
    Path,
}

/// An order, and the levels that speak for it.
#[derive(Clone)]
pub(super) struct Contender {
    pub(super) scoring: Scoring,
    pub(super) gaps: Gaps,
}

/// The straight orders that have levels. Between equals, the later is the better: a searched
/// direction has already beaten the first component.
pub(super) fn straight_contenders(data: &Dataset<'_>) -> Result<Vec<Contender>, FitError> {
    let first = &data.fpca()?.components()[0];
    let found = [
        along_first_component(data, first, Scale::Log),
        along_first_component(data, first, Scale::Linear),
        along_searched_direction(data, first, SEARCHED_LEVELS),
    ];
    Ok(found.into_iter().flatten().collect())
}

/// The levels of the path that stand apart among the curves themselves: the most that are beyond
/// doubt, or else the clearest.
pub(super) fn along_path(data: &Dataset<'_>) -> Result<Option<Contender>, FitError> {
    let path = Path::through(data)?;
    let cuts = (2..=MAX_LEVELS).filter_map(|levels| Gaps::along_path(data, &path, levels));
    let credible: Vec<Contender> = cuts
        .filter(|gaps| gaps.are_alike || (gaps.levels > 2 && gaps.are_wide()))
        .map(|gaps| Contender {
            scoring: Scoring::Path,
            gaps,
        })
        .collect();
    let finest = credible.iter().rfind(|found| found.gaps.are_beyond_doubt());
    Ok(finest.cloned().or_else(|| clearest(credible)))
}

/// The most levels, and at least three, that have wide gaps in the path's own scores. The walk
/// tightens any dense stretch of curves, so narrower gaps count for nothing there.
pub(super) fn heaps_on_path(data: &Dataset<'_>) -> Result<Option<Contender>, FitError> {
    let path = Path::through(data)?;
    let has_real_steps = |gaps: &Gaps| {
        LevelSpreads::new(path.scores(), &gaps.labels).is_ok_and(
            |LevelSpreads { means, .. }| {
                let least = LEAST_STEP * (means[gaps.levels - 1] - means[0]);
                means.windows(2).all(|pair| pair[1] - pair[0] >= least)
            },
        )
    };
    let finest = (3..=MAX_LEVELS)
        .rev()
        .filter_map(|levels| Gaps::find(path.scores(), levels))
        .find(|gaps| gaps.are_wide() && has_real_steps(gaps));
    Ok(finest.map(|gaps| Contender {
        scoring: Scoring::Path,
        gaps,
    }))
}

fn along_first_component(data: &Dataset<'_>, first: &[f64], scale: Scale) -> Option<Contender> {
    if scale == Scale::Log && !have_one_sign(data, first) {
        return None;
    }
    let scores = Scorer::new(data, first.to_vec(), scale).scores(data);
    let cuts = (2..=MAX_LEVELS).filter_map(|levels| Gaps::find(&scores, levels));
    let credible = cuts.filter(|gaps| match gaps.levels {
        // One gap says nothing of the order on either side of it, so it must be beyond all doubt.
        2 => scale == Scale::Linear && gaps.are_alike && gaps.are_wide(),
        _ => gaps.are_alike || gaps.are_wide(),
    });
    clearest(credible.map(|gaps| Contender {
        scoring: Scoring::FirstComponent(scale),
        gaps,
    }))
}

/// The log scale stretches the scores near zero, and would open a gap in any that straddle it.
fn have_one_sign(data: &Dataset<'_>, direction: &[f64]) -> bool {
    let amounts: Vec<f64> = data
        .curves()
        .iter()
        .map(|curve| dot(curve, direction))
        .collect();
    let (low, high) = extremes(&amounts);
    high.min(-low) <= OTHER_SIGN_SHARE * high.max(-low)
}

pub(super) fn along_searched_direction(
    data: &Dataset<'_>,
    first: &[f64],
    levels: RangeInclusive<usize>,
) -> Option<Contender> {
    let scores_on = |filter: &[f64]| Scorer::new(data, filter.to_vec(), Scale::Linear).scores(data);
    let plain = scores_on(first);
    clearest(levels.filter_map(|levels| {
        let (adaptation, axis) = AdaptiveKModels::default().search(data, levels, 0).ok()?;
        let axis = axis?;
        let scores = scores_on(&axis.filter);
        let gaps = Gaps::find(&scores, levels)?;
        // The path follows the largest variation, and is no alternative for levels hidden from it.
        let overlap = dot(&scores, &plain);
        let shared = overlap / dot(&scores, &scores) * overlap / dot(&plain, &plain);
        (gaps.are_alike || shared < 0.5).then_some(Contender {
            scoring: Scoring::Searched(adaptation, axis),
            gaps,
        })
    }))
}

pub(super) fn clearest(contenders: impl IntoIterator<Item = Contender>) -> Option<Contender> {
    let by_evidence = |a: &Contender, b: &Contender| a.gaps.evidence.total_cmp(&b.gaps.evidence);
    contenders.into_iter().max_by(by_evidence)
}
