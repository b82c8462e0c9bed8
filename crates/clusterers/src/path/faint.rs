//! The weak links between all curves, which keep distant groups connected and in order.

use serde::{Deserialize, Serialize};

use super::links::Links;
use crate::kernels::{decay, sum, vectorised};

/// The weight between two ordinary curves, before it fades with their distance.
const STRENGTH: f64 = 0.001;

/// A link is in proportion to both curves' totals of near weights. Otherwise the group with the
/// largest totals would be the slowest to leave, and would pass for an end of the path.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct FaintLinks {
    /// One over the mean distance between two landmarks.
    rate: f64,
    /// Each landmark's link to a curve whose near weights add up to 1.
    strengths: Vec<f64>,
}

impl FaintLinks {
    /// From the near weights and the distances between the landmarks.
    pub(super) fn new(near: &Links, distances: &Links) -> Self {
        let totals: Vec<f64> = near.rows().map(sum).collect();
        let count = totals.len() as f64;
        let mean_total = sum(&totals) / count;
        let scale = STRENGTH / (mean_total * mean_total);
        Self {
            rate: count * count / distances.rows().map(sum).sum::<f64>(),
            strengths: totals.iter().map(|total| total * scale).collect(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.strengths.len()
    }

    /// Adds the links of curves at these distances from the landmarks to their near weights.
    pub(super) fn add_to(&self, near: &mut Links, distances: &Links) {
        vectorised!(
            for (weights, distances) in near.rows_mut().zip(distances.rows()) {
                let total = sum(weights);
                let links = self.strengths.iter().zip(distances);
                for (weight, (strength, distance)) in weights.iter_mut().zip(links) {
                    *weight += total * strength * decay(distance * self.rate);
                }
            }
        );
    }
}
