//! The mean curves of true groups or of clusters.

use std::sync::Arc;

use fda_core::Space;

use super::observation::schedule::{even_times, interpolate};
use crate::limits::LARGEST_VALUE;

/// A function that has a value at any time is integrated at so many. Simpson's rule needs an odd number.
pub(crate) const FINE_POINTS: usize = 401;
/// Times that are written as text may miss the end of a range by this share of it.
const ROUNDING: f64 = 1e-6;

/// Some functions of time, each a row with one channel after another.
#[derive(Debug, Clone)]
pub(crate) struct Means {
    pub(crate) rows: Vec<Vec<f64>>,
    columns: Columns,
}

#[derive(Debug, Clone)]
enum Columns {
    Coordinates(Arc<Space>),
    /// Values at each channel's times, joined by straight lines.
    Values(Vec<Vec<f64>>),
}

impl Means {
    /// The error completes "the means".
    pub(crate) fn in_space(space: &Arc<Space>, rows: Vec<Vec<f64>>) -> Result<Self, String> {
        Self::checked(
            Columns::Coordinates(Arc::clone(space)),
            space.dimension(),
            rows,
        )
    }

    /// The error completes "the means".
    pub(crate) fn at_times(times: Vec<Vec<f64>>, rows: Vec<Vec<f64>>) -> Result<Self, String> {
        let rises =
            |own: &Vec<f64>| own.len() > 1 && own.is_sorted_by(|a, b| (b - a).is_finite() && a < b);
        if !times.iter().all(rises) {
            return Err("need two or more times, in ascending order".to_owned());
        }
        let width = times.iter().map(Vec::len).sum();
        Self::checked(Columns::Values(times), width, rows)
    }

    fn checked(columns: Columns, width: usize, rows: Vec<Vec<f64>>) -> Result<Self, String> {
        if let Some(row) = rows.iter().find(|row| row.len() != width) {
            return Err(format!("have {} columns in place of {width}", row.len()));
        }
        match rows
            .iter()
            .flatten()
            .all(|value| value.abs() <= LARGEST_VALUE)
        {
            true => Ok(Self { rows, columns }),
            false => Err("have a value that is missing, infinite or too large".to_owned()),
        }
    }

    pub(crate) fn channels(&self) -> usize {
        match &self.columns {
            Columns::Values(times) => times.len(),
            Columns::Coordinates(space) => space.channels().len(),
        }
    }

    /// For each channel, the times at which they are known.
    pub(crate) fn times(&self) -> Vec<Vec<f64>> {
        match &self.columns {
            Columns::Values(times) => times.clone(),
            Columns::Coordinates(space) => grids(space, FINE_POINTS),
        }
    }

    /// Each row at other times in each channel, if it reaches them all.
    pub(crate) fn values_at(&self, wanted: &[Vec<f64>]) -> Option<Vec<Vec<f64>>> {
        let mut rows = vec![Vec::new(); self.rows.len()];
        let mut start = 0;
        for (channel, (own, wanted)) in self.times().iter().zip(wanted).enumerate() {
            let (first, last) = (own[0], own[own.len() - 1]);
            let within = |&time: &f64| {
                let nearest = time.clamp(first, last);
                ((nearest - time).abs() <= ROUNDING * (last - first)).then_some(nearest)
            };
            let wanted: Vec<f64> = wanted.iter().map(within).collect::<Option<_>>()?;
            for (values, row) in rows.iter_mut().zip(&self.rows) {
                values.extend(match &self.columns {
                    Columns::Coordinates(space) => space.channels()[channel].evaluate(row, &wanted),
                    Columns::Values(_) => interpolate(own, &row[start..][..own.len()], &wanted),
                });
            }
            start += own.len();
        }
        Some(rows)
    }

    /// Each row's projection on a space, if it covers that space's times.
    pub(crate) fn coordinates_in(&self, space: &Arc<Space>) -> Option<Vec<Vec<f64>>> {
        if matches!(&self.columns, Columns::Coordinates(own) if Arc::ptr_eq(own, space)) {
            return Some(self.rows.clone());
        }
        let times = grids(space, FINE_POINTS);
        let unit =
            |axis: usize| Vec::from_iter((0..space.dimension()).map(|at| f64::from(at == axis)));
        let units = Self::in_space(space, (0..space.dimension()).map(unit).collect());
        let axes = units.ok()?.values_at(&times)?;
        // Each axis lies in one channel, so the channels' lengths cancel.
        let product = |one: &[f64], other: &[f64]| -> f64 {
            let weight = |point: usize| match point % FINE_POINTS {
                at if at == 0 || at == FINE_POINTS - 1 => 1.0,
                at => 2.0 + 2.0 * (at % 2) as f64,
            };
            (0..one.len())
                .map(|point| weight(point) * one[point] * other[point])
                .sum()
        };
        let project = |row: &Vec<f64>| {
            let along = |axis: &Vec<f64>| product(row, axis) / product(axis, axis);
            axes.iter().map(along).collect()
        };
        Some(self.values_at(&times)?.iter().map(project).collect())
    }
}

/// Even times over each channel's range.
pub(crate) fn grids(space: &Space, points: usize) -> Vec<Vec<f64>> {
    let ranges = space
        .channels()
        .iter()
        .map(|channel| channel.basis().range());
    ranges
        .map(|range| even_times(range, points).to_vec())
        .collect()
}
