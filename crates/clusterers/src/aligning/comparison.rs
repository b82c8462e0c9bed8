//! A distance that allows for timing, with all that it takes to apply it to a data set.

use alignment::{Aligner, Dtw, Limits, Measure, Registration, Series, ShapeBased, Warp};
use serde::{Deserialize, Serialize};

use super::grid::{Grid, MAX_POINTS};
use crate::error::FitError;

/// The most values on the grid, over all curves and channels.
const MAX_VALUES: usize = 20_000_000;
/// The table of one pair's path takes memory in the square of this.
const MAX_POINTS_UNDER_DTW: usize = 5000;
/// The most cells in the tables of all curves with one centre.
const MAX_CELLS: usize = 2_000_000_000;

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

    /// The clock of a cluster's mean, given that of its shifts. A shared clock would move the mean to
    /// a timing that none of its members has, and a template has their mean timing already.
    pub(super) fn clock_of_mean(self, of_shifts: Warp) -> Warp {
        match self {
            Self::Affine { .. } => Warp::NONE,
            _ => of_shifts,
        }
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
            _ if points > MAX_POINTS => Some(format!("{MAX_POINTS} times")),
            Self::Dtw { .. } if points > MAX_POINTS_UNDER_DTW => {
                Some(format!("{MAX_POINTS_UNDER_DTW} times"))
            }
            Self::Dtw { band } if cells(band) > MAX_CELLS => Some(format!(
                "{} billion pairs of times over all curves and channels",
                MAX_CELLS / 1_000_000_000
            )),
            _ => (rows * points > MAX_VALUES).then(|| {
                format!(
                    "{} million values over all curves and channels",
                    MAX_VALUES / 1_000_000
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
        let allowed = (2..points.min(MAX_POINTS + 1))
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

    /// Curves on the grid, with each channel counting as it does in the coordinates.
    pub(super) fn weighted(&self, values: &Series) -> Series {
        values.map_channels(|channel, own| {
            let weight = self.grid.weight(channel);
            own.iter_mut().for_each(|value| *value *= weight);
        })
    }

    pub(super) fn aligner(&self, values: &Series) -> Box<dyn Aligner> {
        let series = match self.on_slopes {
            true => self.weighted(values).slopes(),
            false => self.weighted(values),
        };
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
}
