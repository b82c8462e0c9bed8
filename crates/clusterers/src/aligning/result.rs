use fda_core::Space;

use super::grid::Grid;
use crate::error::FitError;

/// How a curve compares with its cluster's mean, under a method that aligns them.
///
/// What a curve of the [mean timing](Alignment::origin) does at `middle + u`, where `middle` is that
/// of the time range, this one does at `middle + shift + stretch·u`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// The method's own distance.
    pub distance: f64,
    /// How much later the curve is, in the first channel's unit of time. DTW has no one shift.
    pub shift: Option<f64>,
    /// How many times as long it takes, under [`AlignedKMeans`](crate::AlignedKMeans).
    pub stretch: Option<f64>,
}

impl Timing {
    /// The numbers that it has, by the names of their columns.
    #[doc(hidden)]
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let all = [
            ("distance", Some(self.distance)),
            ("shift", self.shift),
            ("stretch", self.stretch),
        ];
        all.into_iter()
            .filter_map(|(name, value)| Some((name, value?)))
    }
}

/// What a method that aligns curves found beside the clusters.
#[derive(Debug, Clone, PartialEq)]
pub struct Alignment {
    pub(super) timings: Vec<Timing>,
    /// For each cluster, a number that it shares with those whose shifts have the same origin.
    pub(super) families: Vec<usize>,
    pub(super) grid: Grid,
    /// Each cluster's, on the grid.
    pub(super) means: Vec<Vec<f64>>,
}

impl Alignment {
    /// Each curve's timing.
    pub fn timings(&self) -> &[Timing] {
        &self.timings
    }

    /// A sentence on what the shifts count from, if there are any.
    pub fn origin(&self) -> Option<String> {
        self.timings.first()?.shift?;
        let k = self.families.len();
        let family =
            |own: usize| (0..k).filter(move |&other| self.families[other] == self.families[own]);
        let shared: Vec<String> = (0..k)
            .filter(|&own| family(own).next() == Some(own) && family(own).count() > 1)
            .map(|own| Vec::from_iter(family(own).map(|level| (level + 1).to_string())).join(" + "))
            .collect();
        let whose = match family(0).count() {
            all if all == k && k == 1 => "all curves".to_owned(),
            all if all == k => "all curves, as the levels have nearly one shape".to_owned(),
            _ if shared.is_empty() => "each curve's own level".to_owned(),
            _ => format!(
                "each curve's own level, with those of nearly one shape taken together: {}",
                shared.join(", ")
            ),
        };
        Some(format!("Shifts count from the mean timing of {whose}."))
    }

    /// A cluster's mean at some times of one channel. It keeps the sharp turns that
    /// [`Clustering::means`](crate::Clustering::means) smooths away.
    ///
    /// # Panics
    /// If there is no such cluster or channel.
    pub fn mean(&self, cluster: usize, channel: usize, times: &[f64]) -> Vec<f64> {
        self.grid.evaluate(&self.means[cluster], channel, times)
    }

    /// The number of even times at which the curves were compared.
    pub fn points(&self) -> usize {
        self.grid.points
    }

    pub(crate) fn means_in(&self, space: &Space) -> Result<Vec<Vec<f64>>, FitError> {
        self.grid.project(&self.means, space)
    }

    /// Makes `order[0]` cluster 0, and so on.
    pub(crate) fn renumber(&mut self, order: &[usize]) {
        self.means = order.iter().map(|&old| self.means[old].clone()).collect();
        self.families = order.iter().map(|&old| self.families[old]).collect();
    }
}
