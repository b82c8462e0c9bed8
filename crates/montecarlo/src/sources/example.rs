//! A few curves of a data set, small enough to be stored and drawn.

use analysis::numbers::spread;
use curve_io::{Channel, Curve};
use fda_core::CurveSet;
use serde::{Deserialize, Serialize};

use super::data_set::DataSet;
use super::drawn::Drawn;
use super::groups::distinct_groups;
use crate::values::round_to_digits;

/// More curves than this only hide one another.
const MAX_CURVES: usize = 60;
const MAX_POINTS: usize = 81;
const MAX_CHANNELS: usize = 6;

/// Some curves of a data set, thinned for drawing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Example {
    /// The number of true groups.
    pub groups: usize,
    /// Up to 60 curves, as they were observed if they were.
    pub curves: Vec<ExampleCurve>,
    /// If there are several channels, the first few by name. `curves` is then the first again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub channels: Vec<(String, Vec<ExampleCurve>)>,
}

/// One curve of an [`Example`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExampleCurve {
    /// Its position in the data set.
    pub position: usize,
    /// The rank of its true group, from 0, if it has one.
    pub group: Option<usize>,
    /// Times and values.
    pub points: Vec<(f64, f64)>,
}

impl DataSet {
    /// Some of its curves, for a picture.
    pub fn example(&self) -> Example {
        match &self.observed {
            Some(curves) => Example::of_observed(curves, &self.truth),
            None => Example::of_smooth(&self.curves, &self.truth),
        }
    }
}

impl Drawn {
    /// Some of its curves, for a picture.
    pub fn example(&self) -> Example {
        let channels = match (&self.observed, &self.smooth) {
            (None, Ok(smooth)) => return Example::of_smooth(&smooth.curves, &self.truth),
            (observed, _) => observed.as_deref().unwrap_or_default(),
        };
        let example = |channel: &Channel| Example::of_observed(&channel.curves, &self.truth);
        let several = channels
            .iter()
            .take(MAX_CHANNELS)
            .filter(|_| channels.len() > 1);
        Example {
            channels: several
                .map(|own| (own.name.clone(), example(own).curves))
                .collect(),
            ..example(&channels[0])
        }
    }
}

impl Example {
    fn new(truth: &[f64], points: impl Fn(usize) -> Vec<(f64, f64)>) -> Self {
        let groups = distinct_groups(truth);
        let curve = |position: usize| ExampleCurve {
            position,
            group: groups.iter().position(|&group| group == truth[position]),
            points: points(position),
        };
        Self {
            groups: groups.len(),
            channels: Vec::new(),
            curves: spread(truth.len(), MAX_CURVES).map(curve).collect(),
        }
    }

    pub(crate) fn of_smooth(curves: &CurveSet, truth: &[f64]) -> Self {
        let space = curves.space();
        let times = space.basis().grid(MAX_POINTS);
        Self::new(truth, |position| {
            let values = space.evaluate(curves.curve(position), &times);
            times.iter().copied().zip(values).collect()
        })
    }

    fn of_observed(curves: &[Curve], truth: &[f64]) -> Self {
        Self::new(truth, |position| thinned(&curves[position]))
    }
}

fn thinned(curve: &Curve) -> Vec<(f64, f64)> {
    let points = curve.times.iter().zip(&curve.values);
    let points: Vec<_> = points
        .filter(|(time, value)| time.is_finite() && value.is_finite())
        .collect();
    let Some(last) = points.len().checked_sub(1) else {
        return Vec::new();
    };
    let kept = spread(last, MAX_POINTS - 1)
        .chain([last])
        .map(|index| points[index]);
    kept.map(|(&time, &value)| (round_to_digits(time, 10), round_to_digits(value, 6)))
        .collect()
}
