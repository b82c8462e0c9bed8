//! A few curves of a data set, small enough to be stored and drawn.

use analysis::numbers::spread;
use serde::{Deserialize, Serialize};

use super::data_set::DataSet;
use super::groups::distinct_groups;
use crate::values::round_to_digits;

/// More curves than this only hide one another.
const MOST_CURVES: usize = 60;
const MOST_POINTS: usize = 81;

/// Some curves of a data set, thinned for drawing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Example {
    /// The number of true groups.
    pub groups: usize,
    /// Up to 60 curves, as they were observed if they were.
    pub curves: Vec<ExampleCurve>,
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
        let groups = distinct_groups(&self.truth);
        let curve = |position: usize| ExampleCurve {
            position,
            group: groups
                .iter()
                .position(|&group| group == self.truth[position]),
            points: self.thinned(position),
        };
        let curves = spread(self.curves.count(), MOST_CURVES)
            .map(curve)
            .collect();
        Example {
            groups: groups.len(),
            curves,
        }
    }

    fn thinned(&self, position: usize) -> Vec<(f64, f64)> {
        let Some(observed) = &self.observed else {
            let space = self.curves.space();
            let times = space.basis().grid(MOST_POINTS);
            let values = space.evaluate(self.curves.curve(position), &times);
            return times.into_iter().zip(values).collect();
        };
        let curve = &observed[position];
        let points = curve.times.iter().zip(&curve.values);
        let points: Vec<_> = points.filter(|(_, value)| !value.is_nan()).collect();
        let last = points.len() - 1;
        let kept = spread(last, MOST_POINTS - 1)
            .chain([last])
            .map(|index| points[index]);
        kept.map(|(&time, &value)| (round_to_digits(time, 10), round_to_digits(value, 6)))
            .collect()
    }
}
