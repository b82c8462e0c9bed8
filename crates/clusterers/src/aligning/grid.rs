//! The even times at which curves are compared, and the curves' values there.

use std::sync::Arc;

use alignment::{Series, interpolate};
use fda_core::{Basis, CurveSet, Samples, Space};
use serde::{Deserialize, Serialize};

use crate::dataset::Dataset;
use crate::error::FitError;

pub(super) const MAX_POINTS: usize = 100_000;
/// A straight line bridges a gap of up to this share of the time range, and the smooth curve a wider one.
const WIDEST_BRIDGED: f64 = 0.1;
/// An observed time within this share of a step is a time of the grid.
const SAME_TIME: f64 = 1e-6;

/// Each channel's time range is divided alike, so all channels are warped together.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Grid {
    pub(super) points: usize,
    channels: Vec<GridChannel>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct GridChannel {
    basis: Basis,
    scale: f64,
    /// How many times the fitted curves have, if observed values are used. A curve with values at
    /// under half as many is known better by its smooth or completed curve.
    observed_times: Option<usize>,
}

/// The numbers of curves whose values on a grid are not simply the observed ones, and more.
#[derive(Debug, Default)]
pub(super) struct Resampling {
    interpolated: usize,
    smoothed: usize,
    /// Of all observed values, and of those that no time of the grid is next to.
    values: usize,
    passed_over: usize,
}

/// Enough times to show all that a basis can do.
fn points_for(basis: &Basis) -> usize {
    (4 * basis.size() + 1).max(101)
}

/// How many times most of a channel's curves have.
fn usual_times(curves: &[Samples<'_>], basis: &Basis) -> usize {
    let (start, end) = basis.range();
    let count = |curve: &Samples<'_>| {
        let times = curve.times().iter();
        times.filter(|time| (start..=end).contains(time)).count()
    };
    if curves
        .iter()
        .all(|curve| curve.times() == curves[0].times())
    {
        return count(&curves[0]).max(2);
    }
    let mut counts: Vec<usize> = curves.iter().map(count).collect();
    let median = *counts.select_nth_unstable(curves.len() / 2).1;
    // A few visits each, at different times, say more together than that.
    median.max(basis.size())
}

impl Grid {
    /// Without a number of `points`, it is as fine as the finest channel.
    pub(super) fn new(data: &Dataset<'_>, points: Option<usize>, is_smooth: bool) -> Self {
        let channel = |(index, own): (usize, &fda_core::Channel)| GridChannel {
            basis: *own.basis(),
            scale: own.scale(),
            observed_times: (data.observed(index).filter(|_| !is_smooth))
                .map(|curves| usual_times(curves, own.basis())),
        };
        let channels = data.curves().space().channels().iter().enumerate();
        let channels: Vec<_> = channels.map(channel).collect();
        let own_points = |own: &GridChannel| own.observed_times.unwrap_or(points_for(&own.basis));
        Self {
            points: points
                .or(channels.iter().map(own_points).max())
                .unwrap_or(2),
            channels,
        }
    }

    pub(super) fn channels(&self) -> usize {
        self.channels.len()
    }

    /// One step, in the first channel's unit of time.
    pub(super) fn step(&self) -> f64 {
        self.channels[0].span() / (self.points - 1) as f64
    }

    /// What a channel's values are multiplied by, so that it counts as it does in the coordinates.
    pub(super) fn weight(&self, channel: usize) -> f64 {
        let (own, first) = (&self.channels[channel], &self.channels[0]);
        own.scale / first.scale * (own.span() / first.span()).sqrt()
    }

    pub(super) fn fits(&self, dimension: usize) -> bool {
        let sizes = self.channels.iter().map(|own| own.basis.size());
        (2..=MAX_POINTS).contains(&self.points)
            && !self.channels.is_empty()
            && sizes.sum::<usize>() == dimension
            && (self.channels.iter()).all(|own| own.scale > 0.0 && own.scale.is_normal())
    }

    /// A curve that is known only by its coordinates.
    pub(super) fn curve_set(&self, coordinates: &[f64]) -> Result<CurveSet, fda_core::Error> {
        let spaces = self.channels.iter().map(|own| Space::new(own.basis));
        let spaces = spaces.collect::<Result<Vec<_>, _>>()?;
        let scales: Vec<_> = self.channels.iter().map(|own| own.scale).collect();
        let space = Space::sum(&Vec::from_iter(&spaces), &scales)?;
        CurveSet::from_coordinates(Arc::new(space), coordinates.to_vec())
    }

    /// The curves' values, each channel's in its own unit.
    pub(super) fn sample(&self, data: &Dataset<'_>) -> (Series, Resampling) {
        let grids: Vec<_> = self
            .channels
            .iter()
            .map(|own| own.basis.grid(self.points))
            .collect();
        let mut values = Vec::with_capacity(data.curves().count() * grids.len() * self.points);
        let mut resampling = Resampling::default();
        for (index, curve) in data.curves().iter().enumerate() {
            let (mut is_interpolated, mut is_smoothed) = (false, false);
            for (channel, functions) in data.curves().space().channels().iter().enumerate() {
                let (own, times) = (&self.channels[channel], &grids[channel]);
                let mut row = vec![f64::NAN; self.points];
                if let Some(observed) = data.observed(channel) {
                    is_interpolated |= own.copy_observed(observed[index], times, &mut row);
                    own.count_passed_over(observed[index], times, &mut resampling);
                }
                if row.iter().any(|value| value.is_nan()) {
                    is_smoothed = true;
                    let both = row.iter_mut().zip(functions.evaluate(curve, times));
                    both.filter(|own| own.0.is_nan())
                        .for_each(|(value, smooth)| *value = smooth);
                }
                values.extend(row);
            }
            resampling.interpolated += usize::from(is_interpolated);
            resampling.smoothed += usize::from(is_smoothed);
        }
        (Series::new(values, grids.len(), self.points), resampling)
    }

    /// A curve on the grid, at some times of one channel.
    pub(super) fn evaluate(&self, curve: &[f64], channel: usize, times: &[f64]) -> Vec<f64> {
        let (own, values) = (
            &self.channels[channel],
            &curve[channel * self.points..][..self.points],
        );
        let position =
            |time: f64| (time - own.basis.range().0) / own.span() * (self.points - 1) as f64;
        times
            .iter()
            .map(|&time| interpolate(values, position(time)))
            .collect()
    }

    /// The nearest curves of a space to some on the grid, as coordinates.
    pub(super) fn project(
        &self,
        curves: &[Vec<f64>],
        space: &Space,
    ) -> Result<Vec<Vec<f64>>, FitError> {
        let mut coordinates = vec![Vec::new(); curves.len()];
        for (index, channel) in space.channels().iter().enumerate().take(self.channels()) {
            let times = channel
                .basis()
                .grid(self.points.max(points_for(channel.basis())));
            let rows: Vec<_> = curves
                .iter()
                .map(|own| self.evaluate(own, index, &times))
                .collect();
            let samples: Vec<_> = rows.iter().map(|row| Samples::new(&times, row)).collect();
            let nearest = fda_core::smooth(Arc::new(channel.space()), &samples, Some(1e-16))?;
            for (all, own) in coordinates.iter_mut().zip(nearest.curves.iter()) {
                all.extend(own.iter().map(|z| z * channel.scale()));
            }
        }
        Ok(coordinates)
    }

    /// Which values are compared.
    pub(super) fn describe(&self) -> String {
        let mut text = match self.uses_observed() {
            true => format!(
                "The observed values are compared, not the smooth curves, at {} even times.",
                self.points
            ),
            false => format!(
                "The smooth curves are compared at {} even times.",
                self.points
            ),
        };
        if self
            .channels
            .iter()
            .any(|own| own.basis.range() != self.channels[0].basis.range())
        {
            text += " The channels' time ranges differ, and are warped as one, from start to end, with shifts on the first one's \
                     scale. Channels on one clock need one window.";
        }
        text
    }

    fn uses_observed(&self) -> bool {
        self.channels.iter().any(|own| own.observed_times.is_some())
    }

    /// What it took to put observed curves on this grid, if anything.
    pub(super) fn account(&self, resampling: &Resampling) -> Vec<String> {
        let how = [
            (
                resampling.interpolated,
                "along straight lines between the observed values",
            ),
            (
                resampling.smoothed,
                "from the smooth curve, where observed values are few or lacking",
            ),
        ];
        let sentence = |(count, how): (usize, &str)| {
            format!(
                "Resampled {count} of the curves at {} even times, {how}.",
                self.points
            )
        };
        let happened = how
            .into_iter()
            .filter(|own| own.0 > 0 && self.uses_observed());
        let share = 100 * resampling.passed_over / resampling.values.max(1);
        let loss = (share > 0).then(|| {
            format!("{share}% of the observed values lie between those times and play no part; a larger `points` takes more of them.")
        });
        happened.map(sentence).chain(loss).collect()
    }
}

impl GridChannel {
    fn span(&self) -> f64 {
        let (start, end) = self.basis.range();
        end - start
    }

    /// Of three values within one step of the grid, the middle one is next to none of its times.
    fn count_passed_over(&self, curve: Samples<'_>, times: &[f64], resampling: &mut Resampling) {
        if self.observed_times.is_some() {
            let step = |(time, _): (f64, f64)| times.partition_point(|&own| own < time);
            let steps = Vec::from_iter(curve.points_within(self.basis.range()).map(step));
            resampling.values += steps.len();
            resampling.passed_over += steps.windows(3).filter(|own| own[0] == own[2]).count();
        }
    }

    /// Writes the values that the observed ones give, and says whether that took resampling.
    fn copy_observed(&self, curve: Samples<'_>, times: &[f64], row: &mut [f64]) -> bool {
        let seen: Vec<_> = curve.points_within(self.basis.range()).collect();
        if self
            .observed_times
            .is_none_or(|usual| 2 * seen.len() < usual)
        {
            return false;
        }
        let slack = SAME_TIME * (times[1] - times[0]);
        let (mut next, mut is_resampled) = (0, seen.len() > times.len());
        for (&time, value) in times.iter().zip(row) {
            next += seen[next..]
                .iter()
                .take_while(|own| own.0 < time - slack)
                .count();
            match (
                next.checked_sub(1).map(|before| seen[before]),
                seen.get(next),
            ) {
                (_, Some(&(at, observed))) if at <= time + slack => *value = observed,
                (Some((t0, y0)), Some(&(t1, y1))) if t1 - t0 <= WIDEST_BRIDGED * self.span() => {
                    *value = y0 + (y1 - y0) * (time - t0) / (t1 - t0);
                    is_resampled = true;
                }
                _ => {}
            }
        }
        is_resampled
    }
}
