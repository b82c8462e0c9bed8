//! The ways of looking at a curve. They are learnt from all curves, known or not.

use std::ops::Range;
use std::sync::Arc;

use fda_core::{Channel, Space};
use serde::{Deserialize, Serialize};

use super::components::Components;
use super::size::LogSize;
use crate::dataset::Dataset;
use crate::derivative::Derivative;
use crate::error::FitError;
use crate::kernels::normalise;
use crate::path::{Path, PathScorer};

/// Up to so many channels are each looked at alone too.
const MAX_CHANNELS_APART: usize = 8;
const RANK_STEPS: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Aspect {
    Values,
    /// Free of offsets.
    Slopes,
    /// The slopes at norm 1, which are free of gains too.
    Shape,
}

/// All channels together, or one of them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Part {
    coordinates: Range<usize>,
    pub(super) views: Vec<(Aspect, Components)>,
    pub(super) size: Option<LogSize>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Features {
    pub(super) derivative: Derivative,
    pub(super) parts: Vec<Part>,
    path: PathScorer,
    /// Scores along the path, ascending, each with its rank from 0 to 1.
    ranks: Vec<(f64, f64)>,
}

/// Where a feature stands in a [`Description`].
pub(super) type Slot = usize;
/// The rank along the path comes first. Each part's views follow, and then its size.
pub(super) const RANK: Slot = 0;

/// A curve's scores in each feature, which have the mean 0 and the variance 1.
pub(super) type Description = Vec<Vec<f64>>;

impl Aspect {
    fn of(self, values: &[f64], slopes: &[f64]) -> Vec<f64> {
        let mut row = if self == Self::Values { values } else { slopes }.to_vec();
        if self == Self::Shape && row.iter().any(|&z| z != 0.0) {
            normalise(&mut row);
        }
        row
    }
}

impl Part {
    /// `curves` has the values and the slopes of each. Parallel curves differ in their values alone.
    fn learn(
        space: &Arc<Space>,
        channels: &[Channel],
        start: usize,
        curves: &[(&[f64], Vec<f64>)],
    ) -> Result<Self, FitError> {
        let own = start..start + space.dimension();
        let values: Vec<&[f64]> = curves
            .iter()
            .map(|(values, _)| &values[own.clone()])
            .collect();
        let size = LogSize::of(channels, &values);
        let mut views = Vec::new();
        for aspect in [Aspect::Values, Aspect::Slopes, Aspect::Shape] {
            let row = |(values, slopes): &(&[f64], Vec<f64>)| {
                aspect.of(&values[own.clone()], &slopes[own.clone()])
            };
            let components = Components::of(space, curves.iter().flat_map(row).collect())?;
            let Some(components) = components.filter(|found| is_real(aspect, found, &views)) else {
                break;
            };
            views.push((aspect, components));
        }
        Ok(Self {
            coordinates: own,
            views,
            size,
        })
    }
}

/// The slopes of flat curves are rounding errors, and far smaller than the values' differences.
fn is_real(aspect: Aspect, found: &Components, earlier: &[(Aspect, Components)]) -> bool {
    aspect != Aspect::Slopes || found.spreads[0] > 1e-9 * earlier[0].1.spreads[0]
}

impl Features {
    /// From the curves at some positions.
    pub(super) fn learn(
        data: &Dataset<'_>,
        sample: &[usize],
        path: &Path,
    ) -> Result<Self, FitError> {
        let space = data.curves().space();
        let derivative = Derivative::new(space);
        let curves = sample.iter().map(|&curve| data.curves().curve(curve));
        let curves: Vec<_> = curves.map(|curve| (curve, derivative.of(curve))).collect();
        let channels = space.channels();
        let mut parts = vec![Part::learn(space, channels, 0, &curves)?];
        if (2..=MAX_CHANNELS_APART).contains(&channels.len()) {
            let mut start = 0;
            for channel in channels.chunks(1) {
                parts.push(Part::learn(
                    &Arc::new(channel[0].space()),
                    channel,
                    start,
                    &curves,
                )?);
                start += channel[0].basis().size();
            }
        }
        Ok(Self {
            derivative,
            parts,
            path: path.scorer().clone(),
            ranks: ranks(path.scores()),
        })
    }

    /// `place` is the curve's score along the path, if that is at hand.
    pub(super) fn describe(&self, curve: &[f64], place: Option<f64>) -> Description {
        let rank = self.rank(place.unwrap_or_else(|| self.path.score(curve)));
        let mut description = vec![vec![(rank - 0.5) * 12_f64.sqrt()]];
        let slopes = self.derivative.of(curve);
        for Part {
            coordinates,
            views,
            size,
        } in &self.parts
        {
            let (values, slopes) = (&curve[coordinates.clone()], &slopes[coordinates.clone()]);
            for (aspect, components) in views {
                description.push(components.scores(&aspect.of(values, slopes)));
            }
            description.extend(size.iter().map(|size| vec![size.score(values)]));
        }
        description
    }

    /// The path's scores flatten towards its ends, and their ranks do not.
    fn rank(&self, place: f64) -> f64 {
        let above = self.ranks.partition_point(|&(score, _)| score < place);
        let (low, high) = (
            self.ranks[above.saturating_sub(1)],
            self.ranks[above.min(self.ranks.len() - 1)],
        );
        match low.0 < high.0 {
            true => low.1 + (high.1 - low.1) * (place - low.0) / (high.0 - low.0),
            false => low.1,
        }
    }

    pub(super) fn fits(&self, dimension: usize) -> bool {
        let part_fits = |part: &Part| {
            let width = part.coordinates.len();
            width > 0
                && part.coordinates.end <= dimension
                && part
                    .views
                    .iter()
                    .all(|(_, components)| components.fits(width))
                && part.size.iter().all(|size| size.fits(width))
        };
        self.derivative.fits(dimension)
            && self.path.fits(dimension)
            && !self.ranks.is_empty()
            && self.parts.iter().all(part_fits)
    }
}

/// Scores that differ by rounding share a rank, or a new curve's would depend on that rounding.
fn ranks(scores: &[f64]) -> Vec<(f64, f64)> {
    let mut sorted = scores.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let last = sorted.len() - 1;
    let steps = RANK_STEPS.min(last);
    let at = |step: usize| (sorted[step * last / steps], step as f64 / steps as f64);
    let all: Vec<(f64, f64)> = (0..=steps).map(at).collect();
    let ties = all.chunk_by(|a, b| b.0 - a.0 < 1e-6);
    ties.map(|tie| (tie[0].0, tie[0].1.midpoint(tie[tie.len() - 1].1)))
        .collect()
}
