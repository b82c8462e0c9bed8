//! A curve's place along the path, from its distances to the landmarks.

use serde::{Deserialize, Serialize};

use super::view::{Row, View};
use crate::dataset::Dataset;
use crate::derivative::Derivative;
use crate::error::FitError;
use crate::kernels::{Points, add_scaled, decay, inner, normalise, sum, vectorised};

/// The walk runs among at most this many curves, and all are scored from those.
const MOST_LANDMARKS: usize = 400;
/// The weight that joins any two curves, which keeps distant groups connected and in order.
const FAINT: f64 = 0.001;

/// Turns a curve into its place along a path.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct PathScorer {
    derivative: Derivative,
    /// Whether the path was found among the curves' slopes, which are then its values.
    pub(super) on_slopes: bool,
    values: View,
    /// Parallel curves have no such view.
    slopes: Option<View>,
    /// The mean distance between two landmarks in both views together.
    mean_distance: f64,
}

/// How far the slopes bear out the order of the values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SlopeSupport {
    /// The correlation of the two views' scores.
    pub(crate) agreement: f64,
    /// The share of the variance of the slopes' scores that a step of their walk keeps.
    pub(crate) signal_share: f64,
}

/// Room for one curve's weights.
struct Scratch {
    rows: Vec<Row>,
    faint: Vec<f64>,
}

impl PathScorer {
    /// Also returns each curve's score. Parallel curves have no support from their slopes, and need
    /// none.
    pub(super) fn learn(
        data: &Dataset<'_>,
    ) -> Result<(Self, Vec<f64>, Option<SlopeSupport>), FitError> {
        let chosen = data.spread_sample(MOST_LANDMARKS)?;
        let landmarks = data.curves().select(&chosen)?;
        let view = |curves: &fda_core::CurveSet| {
            let rows = curves.iter().flatten().copied().collect();
            View::new(Points::new(rows, curves.dimension()))
        };
        let derivative = Derivative::new(landmarks.space());
        let slopes = match derivative.of_all(&landmarks) {
            Err(FitError::SameSlopes) => None,
            slopes => Some(view(&slopes?)),
        };
        let mut scorer = Self {
            derivative,
            on_slopes: false,
            values: view(&landmarks),
            slopes,
            mean_distance: 0.0,
        };
        scorer.mean_distance = scorer.mean_landmark_distance();

        let weights = scorer.landmark_weights();
        let (_, mut scores) = scorer.values.learn(&weights[0])?;
        let mut support = None;
        if let Some(slopes) = &mut scorer.slopes {
            let (eigenvalue, other) = slopes.learn(&weights[1])?;
            let overlap = inner(&scores, &other);
            let norms = (inner(&scores, &scores) * inner(&other, &other)).sqrt();
            support = Some(SlopeSupport {
                agreement: overlap.abs() / norms,
                signal_share: eigenvalue * eigenvalue,
            });
            // An eigenvector has no sign of its own.
            slopes
                .steps
                .iter_mut()
                .for_each(|step| *step *= overlap.signum());
            add_scaled(&mut scores, overlap.signum(), &other);
        }
        scorer.rescale((scores.len() as f64).sqrt() / normalise(&mut scores));
        let scores = scorer.score_all(data, &chosen, &weights);
        Ok((scorer, scores, support))
    }

    /// The landmarks' weights are known, so only the other curves are measured.
    fn score_all(&self, data: &Dataset<'_>, landmarks: &[usize], weights: &[Vec<f64>]) -> Vec<f64> {
        let count = landmarks.len();
        let mut known = vec![None; data.curves().count()];
        for (landmark, &curve) in landmarks.iter().enumerate() {
            let views = self.views().zip(weights);
            let parts =
                views.map(|(view, matrix)| view.score(&matrix[landmark * count..][..count]));
            known[curve] = Some(parts.sum());
        }
        let mut scratch = self.scratch();
        let curves = data.curves().iter().zip(known);
        curves
            .map(|(curve, known)| known.unwrap_or_else(|| self.score_with(curve, &mut scratch)))
            .collect()
    }

    fn views(&self) -> impl Iterator<Item = &View> {
        std::iter::once(&self.values).chain(&self.slopes)
    }

    pub(super) fn rescale(&mut self, factor: f64) {
        for view in std::iter::once(&mut self.values).chain(&mut self.slopes) {
            view.steps.iter_mut().for_each(|step| *step *= factor);
        }
    }

    pub(crate) fn fits(&self, dimension: usize) -> bool {
        self.derivative.fits(dimension)
            && self
                .views()
                .all(|view| view.fits(dimension, self.values.count()))
    }

    fn scratch(&self) -> Scratch {
        Scratch {
            rows: self.views().map(View::row).collect(),
            faint: vec![0.0; self.values.count()],
        }
    }

    fn measure_landmark(&self, index: usize, scratch: &mut Scratch) {
        for (view, row) in self.views().zip(&mut scratch.rows) {
            view.measure(view.landmark(index), row);
        }
        scratch.join_distances();
    }

    fn mean_landmark_distance(&self) -> f64 {
        let count = self.values.count();
        let mut scratch = self.scratch();
        let mut total = 0.0;
        for landmark in 0..count {
            self.measure_landmark(landmark, &mut scratch);
            total += sum(&scratch.faint);
        }
        total / (count * count) as f64
    }

    /// Each view's matrix of weights between the landmarks.
    fn landmark_weights(&self) -> Vec<Vec<f64>> {
        let count = self.values.count();
        let mut scratch = self.scratch();
        let mut matrices: Vec<_> = self
            .views()
            .map(|_| Vec::with_capacity(count * count))
            .collect();
        for landmark in 0..count {
            self.measure_landmark(landmark, &mut scratch);
            scratch.fade(self.mean_distance);
            for ((view, row), matrix) in self.views().zip(&mut scratch.rows).zip(&mut matrices) {
                matrix.extend_from_slice(view.weights(row, &scratch.faint));
            }
        }
        matrices
    }

    pub(crate) fn score(&self, curve: &[f64]) -> f64 {
        self.score_with(curve, &mut self.scratch())
    }

    fn score_with(&self, curve: &[f64], scratch: &mut Scratch) -> f64 {
        let differentiated = self.on_slopes.then(|| self.derivative.of(curve));
        let values = differentiated.as_deref().unwrap_or(curve);
        self.values.measure(values, &mut scratch.rows[0]);
        if let Some(slopes) = &self.slopes {
            slopes.measure(&self.derivative.of(values), &mut scratch.rows[1]);
        }
        scratch.join_distances();
        scratch.fade(self.mean_distance);
        let views = self.views().zip(&mut scratch.rows);
        views
            .map(|(view, row)| view.score(view.weights(row, &scratch.faint)))
            .sum()
    }
}

impl Scratch {
    /// Leaves the distances in both views together in `faint`.
    fn join_distances(&mut self) {
        vectorised!({
            self.faint.fill(0.0);
            for row in &self.rows {
                add_scaled(&mut self.faint, 1.0, &row.squares);
            }
            for square in &mut self.faint {
                *square = square.sqrt();
            }
        });
    }

    /// Turns those distances into the faint weights.
    fn fade(&mut self, mean_distance: f64) {
        let rate = mean_distance.recip();
        vectorised!(for distance in &mut self.faint {
            *distance = FAINT * decay(*distance * rate);
        });
    }
}
