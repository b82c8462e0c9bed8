//! A curve's place along the path, from its distances to the landmarks.

use serde::{Deserialize, Serialize};

use super::faint::FaintLinks;
use super::view::{Row, View};
use crate::dataset::Dataset;
use crate::derivative::Derivative;
use crate::error::FitError;
use crate::kernels::{Points, add_scaled, inner, normalise, vectorised};

/// The walk runs among at most this many curves, and all are scored from those.
const MOST_LANDMARKS: usize = 400;

/// Turns a curve into its place along a path.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct PathScorer {
    derivative: Derivative,
    /// Whether the path was found among the curves' slopes, which are then its values.
    pub(super) on_slopes: bool,
    values: View,
    /// Parallel curves have no such view.
    slopes: Option<View>,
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
    /// For each view, the distances by which its faint links fade.
    distances: Vec<Vec<f64>>,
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
        };
        let weights = scorer.link_landmarks();
        let (_, mut scores) = scorer.values.learn(&weights[0])?;
        let mut support = None;
        if let Some(slopes) = &mut scorer.slopes {
            let (eigenvalue, by_slopes) = slopes.learn(&weights[1])?;
            let blend = Blend::of(&scores, &by_slopes);
            support = Some(SlopeSupport {
                agreement: blend.agreement,
                signal_share: eigenvalue * eigenvalue,
            });
            scorer.values.rescale(blend.values);
            slopes.rescale(blend.slopes);
            scores.iter_mut().for_each(|score| *score *= blend.values);
            add_scaled(&mut scores, blend.slopes, &by_slopes);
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

    fn views_mut(&mut self) -> impl Iterator<Item = &mut View> {
        std::iter::once(&mut self.values).chain(&mut self.slopes)
    }

    pub(super) fn rescale(&mut self, factor: f64) {
        self.views_mut().for_each(|view| view.rescale(factor));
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
            distances: self.views().map(|view| vec![0.0; view.count()]).collect(),
        }
    }

    /// Sets each view's faint links, and returns its matrix of weights between the landmarks.
    fn link_landmarks(&mut self) -> Vec<Vec<f64>> {
        let count = self.values.count();
        let mut scratch = self.scratch();
        let empty = |_| Vec::with_capacity(count * count);
        let mut weights: Vec<_> = self.views().map(empty).collect();
        let mut distances: Vec<_> = self.views().map(empty).collect();
        for landmark in 0..count {
            for (view, row) in self.views().zip(&mut scratch.rows) {
                view.measure(view.landmark(landmark), row);
            }
            scratch.join_distances();
            for (index, view) in self.views().enumerate() {
                weights[index].extend_from_slice(view.near_weights(&mut scratch.rows[index]));
                distances[index].extend_from_slice(&scratch.distances[index]);
            }
        }
        for ((view, weights), distances) in self.views_mut().zip(&mut weights).zip(&distances) {
            view.faint = FaintLinks::new(weights, distances, count);
            let rows = weights
                .chunks_exact_mut(count)
                .zip(distances.chunks_exact(count));
            rows.for_each(|(weights, distances)| view.faint.add_to(weights, distances));
        }
        weights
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
        let views = self.views().zip(&mut scratch.rows).zip(&scratch.distances);
        let parts = views.map(|((view, row), distances)| {
            let weights = view.near_weights(row);
            view.faint.add_to(weights, distances);
            view.score(weights)
        });
        parts.sum()
    }
}

impl Scratch {
    /// Slopes alone cannot order distant groups: a peak's slope is less like that of the next peak
    /// than of a far one. So their links fade by the distance in both views together.
    fn join_distances(&mut self) {
        for (view, distances) in self.distances.iter_mut().enumerate() {
            vectorised!({
                distances.fill(0.0);
                for row in &self.rows[..=view] {
                    add_scaled(distances, 1.0, &row.squares);
                }
                for square in distances.iter_mut() {
                    *square = square.sqrt();
                }
            });
        }
    }
}

/// The factors by which the two views' scores are added.
struct Blend {
    values: f64,
    slopes: f64,
    /// The size of their correlation.
    agreement: f64,
}

impl Blend {
    /// The weaker view counts by the share of variance that it has in common with the stronger.
    /// Where they agree that averages out noise, and where they do not, a sum would suit neither.
    fn of(values: &[f64], slopes: &[f64]) -> Self {
        let value_squares = inner(values, values);
        let slope_squares = inner(slopes, slopes);
        let overlap = inner(values, slopes);
        let agreement = overlap.abs() / (value_squares * slope_squares).sqrt();
        let shared = agreement.min(1.0).powi(2);
        let (values, slopes) = if value_squares >= slope_squares {
            (1.0, shared)
        } else {
            (shared, 1.0)
        };
        Self {
            values,
            // An eigenvector has no sign of its own.
            slopes: slopes * overlap.signum(),
            agreement,
        }
    }
}
