//! A distance that allows for timing, with all that it takes to apply it to a data set.

use alignment::{Aligner, Dtw, Limits, Measure, Registration, Series, ShapeBased};
use serde::{Deserialize, Serialize};

use super::grid::{Grid, MOST_POINTS};
use crate::dataset::Dataset;
use crate::error::FitError;
use crate::labels::checked_sizes;
use crate::scores::silhouette;

/// The most values on the grid, over all curves and channels.
const MOST_VALUES: usize = 20_000_000;
/// The table of one pair's path takes memory in the square of this.
const MOST_POINTS_UNDER_DTW: usize = 5000;
/// The most cells in the tables of all curves with one centre.
const MOST_CELLS: usize = 2_000_000_000;
/// Up to this many curves, all pairs take about as long as finding the clusters does.
const MOST_IN_FULL_SILHOUETTES: usize = 1000;
const SAMPLE_PER_CLUSTER: usize = 100;

/// Bands and shifts are shares of the time range.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Metric {
    Shape,
    Dtw {
        band: f64,
    },
    Affine {
        measure: Measure,
        max_shift: f64,
        max_stretch: f64,
    },
}

impl Metric {
    pub(crate) const BANDS: std::ops::RangeInclusive<f64> = 0.0..=1.0;
    pub(crate) const SHIFTS: std::ops::RangeInclusive<f64> = 0.0..=0.5;
    pub(crate) const STRETCHES: std::ops::RangeInclusive<f64> = 1.0..=3.0;

    /// Whether a curve's offset and gain play no part.
    pub(super) fn ignores_size(self) -> bool {
        matches!(
            self,
            Self::Shape
                | Self::Affine {
                    measure: Measure::Shape,
                    ..
                }
        )
    }

    fn is_valid(self) -> bool {
        match self {
            Self::Shape => true,
            Self::Dtw { band } => Self::BANDS.contains(&band),
            Self::Affine {
                max_shift,
                max_stretch,
                ..
            } => Self::SHIFTS.contains(&max_shift) && Self::STRETCHES.contains(&max_stretch),
        }
    }

    /// What is past a limit, for so many curves and channels in all, on so many points.
    fn excess(self, rows: usize, points: usize) -> Option<String> {
        let cells = |band| (rows * points).saturating_mul(points.min(2 * radius(band, points) + 1));
        match self {
            _ if points > MOST_POINTS => Some(format!("{MOST_POINTS} times")),
            Self::Dtw { .. } if points > MOST_POINTS_UNDER_DTW => {
                Some(format!("{MOST_POINTS_UNDER_DTW} times"))
            }
            Self::Dtw { band } if cells(band) > MOST_CELLS => Some(format!(
                "{} billion pairs of times over all curves and channels",
                MOST_CELLS / 1_000_000_000
            )),
            _ => (rows * points > MOST_VALUES).then(|| {
                format!(
                    "{} million values over all curves and channels",
                    MOST_VALUES / 1_000_000
                )
            }),
        }
    }
}

/// In steps. The slack keeps 0.29 of 100 from being 28.
fn radius(band: f64, points: usize) -> usize {
    (band * points as f64 + 1e-9) as usize
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Comparison {
    pub(super) metric: Metric,
    pub(super) grid: Grid,
    pub(super) on_slopes: bool,
}

impl Comparison {
    pub(super) fn check_size(&self, curves: usize) -> Result<(), FitError> {
        let (rows, points) = (curves * self.grid.channels(), self.grid.points);
        let Some(limit) = self.metric.excess(rows, points) else {
            return Ok(());
        };
        let allowed = (2..points.min(MOST_POINTS + 1))
            .rfind(|&fewer| self.metric.excess(rows, fewer).is_none());
        let remedy = match (self.metric, allowed) {
            (Metric::Affine { .. }, _) | (_, None) => {
                "fit fewer curves, and predict the rest".to_owned()
            }
            (_, Some(most)) => format!("set `points` to {most} or less, or narrow the window"),
        };
        Err(FitError::TooLarge(format!(
            "{curves} curves of {points} times are past this method's limit of {limit}; {remedy}"
        )))
    }

    pub(super) fn fits(&self, dimension: usize) -> bool {
        self.grid.fits(dimension)
            && self.metric.is_valid()
            && self
                .metric
                .excess(self.grid.channels(), self.grid.points)
                .is_none()
    }

    /// Curves on the grid as the distance gets them.
    pub(super) fn weighted(&self, values: &Series) -> Series {
        let weighted = values.map_channels(|channel, own| {
            let weight = self.grid.weight(channel);
            own.iter_mut().for_each(|value| *value *= weight);
        });
        if self.on_slopes {
            weighted.slopes()
        } else {
            weighted
        }
    }

    pub(super) fn aligner(&self, values: &Series) -> Box<dyn Aligner> {
        let series = self.weighted(values);
        match self.metric {
            Metric::Shape => Box::new(ShapeBased::new(&series)),
            Metric::Dtw { band } => Box::new(Dtw::new(series, radius(band, self.grid.points))),
            Metric::Affine {
                measure,
                max_shift,
                max_stretch,
            } => Box::new(Registration::new(
                &series,
                measure,
                self.limits(max_shift, max_stretch),
            )),
        }
    }

    pub(super) fn limits(&self, max_shift: f64, max_stretch: f64) -> Limits {
        Limits {
            shift: max_shift * (self.grid.points - 1) as f64,
            stretch: max_stretch,
        }
    }

    /// Every curve's distance from each of some in turn.
    fn distances(&self, data: &Dataset<'_>, from: impl Iterator<Item = usize>) -> Vec<Vec<f64>> {
        let aligner = self.aligner(&self.grid.sample(data).0);
        let row = |curve: usize| {
            let matches = aligner.matches(&aligner.centre_at(curve));
            matches.iter().map(|own| own.loss.sqrt()).collect()
        };
        from.map(row).collect()
    }

    /// Among many curves, the distance to a cluster is that to a sample of its members.
    pub(super) fn silhouettes(
        &self,
        data: &Dataset<'_>,
        labels: &[usize],
    ) -> Result<Vec<f64>, FitError> {
        let count = data.curves().count();
        let sizes = checked_sizes(labels, count)?;
        let all = (count <= MOST_IN_FULL_SILHOUETTES)
            .then(|| data.once_for(self.clone(), || Ok(self.distances(data, 0..count))))
            .transpose()?;
        let totals_of = |cluster: usize| {
            let members = (0..count).filter(|&curve| labels[curve] == cluster);
            let sampled;
            let rows: Vec<_> = match &all {
                Some(all) => members.map(|curve| &all[curve]).collect(),
                None => {
                    let step = sizes[cluster].div_ceil(SAMPLE_PER_CLUSTER).max(1);
                    sampled = self.distances(data, members.step_by(step));
                    sampled.iter().collect()
                }
            };
            let weight = sizes[cluster] as f64 / rows.len() as f64;
            let total = |curve: usize| weight * rows.iter().map(|row| row[curve]).sum::<f64>();
            Vec::from_iter((0..count).map(total))
        };
        let totals: Vec<_> = (0..sizes.len()).map(totals_of).collect();
        let of_curve =
            |curve: usize| silhouette(labels[curve], &sizes, |cluster| totals[cluster][curve]);
        Ok((0..count).map(of_curve).collect())
    }
}
