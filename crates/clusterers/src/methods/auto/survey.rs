//! Which order shows the most levels.

use std::sync::Arc;

use fda_core::dot;

use super::gaps::Gaps;
use crate::adaptation::Adaptation;
use crate::dataset::Dataset;
use crate::effect::{Axis, Scale, Scorer};
use crate::error::FitError;
use crate::kernels::extremes;
use crate::methods::adaptive::AdaptiveKModels;
use crate::path::Path;
use crate::route::{Route, RouteKind};

/// The choice looks at no more curves than this.
const SAMPLE_SIZE: usize = 1000;
/// The most levels that are looked for in given scores, and in the costlier search.
const MOST_LEVELS: usize = 12;
const MOST_SEARCHED_LEVELS: usize = 8;
/// The walk shrinks a group that stands apart almost to a point. Steps below this share of the path
/// are within such a point.
const LEAST_STEP: f64 = 0.01;
/// The log scale is for amounts. Those of the other sign may reach this share of the largest.
const OTHER_SIGN_SHARE: f64 = 0.1;

/// The choice for one data set.
pub(super) struct Survey {
    pub(super) route: Route,
    /// There is none if the choice is the path.
    pub(super) line: Option<Line>,
}

pub(super) enum Line {
    FirstComponent(Scale),
    Searched(Adaptation, Axis),
}

impl Survey {
    pub(super) fn of(data: &Dataset<'_>) -> Result<Arc<Self>, FitError> {
        data.once(|| {
            // Copies of a curve, as in a resample, would pass for tight levels. The sample has none.
            let curves = data.curves().select(&data.spread_sample(SAMPLE_SIZE)?)?;
            Self::new(&Dataset::new(&curves))
        })
    }

    fn new(data: &Dataset<'_>) -> Result<Self, FitError> {
        let first = &data.fpca()?.components()[0];
        let lines = [
            along_first_component(data, first, Scale::Log),
            along_first_component(data, first, Scale::Linear),
            along_searched_direction(data, first),
        ];
        // The last of equals wins: a searched direction has already beaten the first component.
        let Some((line, gaps)) = lines
            .into_iter()
            .flatten()
            .max_by_key(|(_, gaps)| gaps.levels)
        else {
            return Ok(Self::path(None));
        };

        // The walk tightens any dense stretch of curves, so on the path only wide gaps count.
        let path = Path::through(data)?;
        let mut finer = (gaps.levels + 1..=MOST_LEVELS)
            .rev()
            .filter_map(|levels| Gaps::find(path.scores(), levels));
        if let Some(finer) = finer.find(|gaps| gaps.are_wide && gaps.smallest_step >= LEAST_STEP) {
            return Ok(Self::path(Some(finer.levels)));
        }
        let kind = match line {
            Line::FirstComponent(Scale::Linear) => RouteKind::Straight,
            Line::FirstComponent(Scale::Log) => RouteKind::Log,
            Line::Searched(..) => RouteKind::Adaptive,
        };
        Ok(Self {
            route: Route {
                kind,
                levels: Some(gaps.levels),
            },
            line: Some(line),
        })
    }

    fn path(levels: Option<usize>) -> Self {
        Self {
            route: Route {
                kind: RouteKind::Path,
                levels,
            },
            line: None,
        }
    }
}

fn along_first_component(data: &Dataset<'_>, first: &[f64], scale: Scale) -> Option<(Line, Gaps)> {
    if scale == Scale::Log && !have_one_sign(data, first) {
        return None;
    }
    let scores = Scorer::new(data, first.to_vec(), scale).scores(data);
    let cuts = (2..=MOST_LEVELS).filter_map(|levels| Gaps::find(&scores, levels));
    let credible = cuts.filter(|gaps| match gaps.levels {
        // One gap says nothing of the order on either side of it, so it must be beyond all doubt.
        2 => scale == Scale::Linear && gaps.are_alike && gaps.are_wide,
        _ => gaps.are_alike || gaps.are_wide,
    });
    clearest(credible.map(|gaps| (Line::FirstComponent(scale), gaps)))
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

/// Nothing tells two levels from two batches, so the search starts at three.
fn along_searched_direction(data: &Dataset<'_>, first: &[f64]) -> Option<(Line, Gaps)> {
    let scores_on = |filter: &[f64]| Scorer::new(data, filter.to_vec(), Scale::Linear).scores(data);
    let plain = scores_on(first);
    clearest((3..=MOST_SEARCHED_LEVELS).filter_map(|levels| {
        let (adaptation, axis) = AdaptiveKModels::default().search(data, levels, 0).ok()?;
        let axis = axis?;
        let scores = scores_on(&axis.filter);
        let gaps = Gaps::find(&scores, levels)?;
        // The path follows the largest variation, and is no alternative for levels hidden from it.
        let overlap = dot(&scores, &plain);
        let shared = overlap / dot(&scores, &scores) * overlap / dot(&plain, &plain);
        (gaps.are_alike || shared < 0.5).then_some((Line::Searched(adaptation, axis), gaps))
    }))
}

fn clearest(candidates: impl Iterator<Item = (Line, Gaps)>) -> Option<(Line, Gaps)> {
    candidates.max_by(|a, b| a.1.evidence.total_cmp(&b.1.evidence))
}
