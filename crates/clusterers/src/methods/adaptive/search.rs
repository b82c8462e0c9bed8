//! The direction in whitened scores with the least share of variance within k levels, W/T.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::error::FitError;
use crate::kernels::{
    Buffer, Points, buffer, cluster_means, count_sizes, extremes, label_by_cuts, normalise,
    vectorised,
};
use crate::line::OptimalLevels;
use crate::scores::separations;

/// Random starts in each dimension from the third on. In two, the fixed starts cover the circle.
const RANDOM_STARTS: usize = 4;
const PURSUIT_STEPS: usize = 12;
/// Every start gets a few steps, and the best of them goes on to convergence.
const TRIAL_STEPS: usize = 6;
const FINAL_STEPS: usize = 100;

/// A direction, and the optimal levels along it.
pub(super) struct Projection {
    /// Of norm 1, over the leading components.
    pub(super) direction: Vec<f64>,
    pub(super) labels: Vec<usize>,
    pub(super) sizes: Vec<usize>,
    /// W/T.
    pub(super) within: f64,
    /// The [`separations`] of neighbouring levels.
    pub(super) separations: Vec<f64>,
}

pub(super) struct Search<'a> {
    whitened: &'a Points,
    rng: ChaCha8Rng,
    scores: Buffer,
    weights: Buffer,
    labels: Vec<usize>,
    sizes: Vec<usize>,
    centres: Vec<f64>,
    cuts: Vec<f64>,
    moments: Vec<f64>,
}

impl<'a> Search<'a> {
    pub(super) fn new(whitened: &'a Points, k: usize, seed: u64) -> Self {
        Self {
            whitened,
            rng: ChaCha8Rng::seed_from_u64(seed),
            scores: buffer(0.0, whitened.stride()),
            weights: buffer(0.0, whitened.stride()),
            labels: vec![0; whitened.count()],
            sizes: vec![0; k],
            centres: vec![0.0; k],
            cuts: vec![0.0; k - 1],
            moments: vec![0.0; whitened.dimension()],
        }
    }

    /// The first component's levels, then the best found in 2, 3, … components.
    pub(super) fn best_for_each_dimension(mut self) -> Result<Vec<Projection>, FitError> {
        let mut found = vec![self.exact_levels(vec![1.0])?];
        for dimension in 2..=self.whitened.dimension() {
            let mut best = (f64::INFINITY, Vec::new());
            for mut start in self.starts(&found[found.len() - 1].direction, dimension) {
                let within = self.alternate(&mut start, TRIAL_STEPS);
                if within < best.0 * (1.0 - 1e-9) {
                    best = (within, start);
                }
            }
            if best.0.is_finite() && self.alternate(&mut best.1, FINAL_STEPS).is_finite() {
                found.extend(self.exact_levels(best.1));
            }
        }
        Ok(found)
    }

    /// The best direction so far and the newest axis, as they are and moved towards low kurtosis,
    /// which even levels have; the newest axis moved towards skewness, which uneven levels have;
    /// and random directions moved towards low kurtosis.
    fn starts(&mut self, so_far: &[f64], dimension: usize) -> Vec<Vec<f64>> {
        let padded: Vec<f64> = (0..dimension)
            .map(|j| so_far.get(j).copied().unwrap_or(0.0))
            .collect();
        let newest: Vec<f64> = (1..=dimension).map(|j| f64::from(j == dimension)).collect();
        let mut flat = vec![padded.clone(), newest.clone()];
        let random_starts = if dimension > 2 { RANDOM_STARTS } else { 0 };
        for _ in 0..random_starts {
            flat.push(
                (0..dimension)
                    .map(|_| self.rng.random_range(-1.0..1.0))
                    .collect(),
            );
        }
        // Subtracting the gradient from 4w, where FastICA has 3w, keeps away from the maxima.
        flat.iter_mut()
            .for_each(|start| self.pursue(start, 4.0, |y| -y * y * y));
        let mut skewed = newest.clone();
        self.pursue(&mut skewed, 0.0, |y| y * y);
        [vec![padded, newest, skewed], flat].concat()
    }

    /// Fixed-point projection pursuit: `w ← inertia·w + mean(z·pull(w·z))`.
    fn pursue(&mut self, direction: &mut [f64], inertia: f64, pull: impl Fn(f64) -> f64) {
        let share = 1.0 / self.whitened.count() as f64;
        normalise(direction);
        for _ in 0..PURSUIT_STEPS {
            self.whitened.project(direction, &mut self.scores);
            vectorised!(
                self.scores
                    .iter_mut()
                    .for_each(|score| *score = pull(*score))
            );
            self.whitened
                .weighted_sum(&self.scores, &mut self.moments[..direction.len()]);
            direction
                .iter_mut()
                .zip(&self.moments)
                .for_each(|(w, m)| *w = inertia * *w + share * m);
            normalise(direction);
        }
    }

    /// Alternates Lloyd's step on the scores with regressing each curve's level mean on the
    /// whitened components. Both lower W/T, which is returned; it is infinite if a level empties.
    fn alternate(&mut self, direction: &mut [f64], steps: usize) -> f64 {
        let count = self.whitened.count();
        let mut within = f64::INFINITY;
        for step in 0..steps {
            self.whitened.project(direction, &mut self.scores);
            if step == 0 {
                self.cut_evenly();
            }
            label_by_cuts(&self.scores, &self.cuts, &mut self.labels);
            count_sizes(&self.labels, &mut self.sizes);
            if self.sizes.contains(&0) {
                return f64::INFINITY;
            }
            cluster_means(&self.scores, &self.labels, &self.sizes, &mut self.centres);
            for (cut, pair) in self.cuts.iter_mut().zip(self.centres.windows(2)) {
                *cut = pair[0].midpoint(pair[1]);
            }
            let between: f64 = self
                .sizes
                .iter()
                .zip(&self.centres)
                .map(|(&n, c)| n as f64 * c * c)
                .sum();
            let before = std::mem::replace(&mut within, 1.0 - between / count as f64);
            if within > before * (1.0 - 1e-4) {
                break;
            }
            self.weights
                .iter_mut()
                .zip(&self.labels)
                .for_each(|(w, &label)| *w = self.centres[label]);
            self.whitened.weighted_sum(&self.weights, direction);
            normalise(direction);
        }
        within
    }

    fn cut_evenly(&mut self) {
        let (low, high) = extremes(&self.scores[..self.labels.len()]);
        let width = (high - low) / self.sizes.len() as f64;
        self.cuts
            .iter_mut()
            .zip(1..)
            .for_each(|(cut, index)| *cut = low + width * f64::from(index));
    }

    fn exact_levels(&mut self, direction: Vec<f64>) -> Result<Projection, FitError> {
        let k = self.sizes.len();
        self.whitened.project(&direction, &mut self.scores);
        let scores = &self.scores[..self.labels.len()];
        let levels = OptimalLevels::new(scores, k, 1)?;
        label_by_cuts(scores, &levels.cuts(), &mut self.labels);
        count_sizes(&self.labels, &mut self.sizes);
        // Below the floor, the levels are exact and the share is rounding.
        let within = (1.0 - levels.between_squares() / scores.len() as f64).max(1e-9);
        Ok(Projection {
            direction,
            labels: self.labels.clone(),
            sizes: self.sizes.clone(),
            within,
            separations: separations(scores, &self.labels)?,
        })
    }
}
