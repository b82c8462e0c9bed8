use serde::{Deserialize, Serialize};

use crate::kernels::squared_distance;

/// How a curve gets its cluster.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rule {
    /// The number of these ascending cut points that lie below the curve's score.
    Cuts(Vec<f64>),
    /// The nearest of these curves.
    Nearest(Vec<Vec<f64>>),
}

impl Rule {
    /// The cluster of a curve, given its score from the [`Scorer`](crate::Scorer).
    pub fn label(&self, curve: &[f64], score: f64) -> usize {
        match self {
            Self::Cuts(cuts) => cuts.iter().filter(|&&cut| score > cut).count(),
            Self::Nearest(centres) => centres
                .iter()
                .enumerate()
                .map(|(label, centre)| (squared_distance(curve, centre), label))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(0, |nearest| nearest.1),
        }
    }
}
