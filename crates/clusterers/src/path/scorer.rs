//! A curve's place along the path, from its distances to the landmarks.

use serde::{Deserialize, Serialize};

use super::bridges::Bridge;
use super::faint::FaintLinks;
use super::links::Links;
use super::signal::share_above_noise;
use super::view::View;
use crate::dataset::Dataset;
use crate::derivative::Derivative;
use crate::error::FitError;
use crate::kernels::{Points, add_scaled, inner, normalise, vectorised};

/// The walk runs among at most this many curves, and all are scored from those.
const MAX_LANDMARKS: usize = 400;
/// The links of this many curves stay in the processor's cache.
const BATCH: usize = 16;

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

impl PathScorer {
    /// Also returns each curve's score. Parallel curves have no support from their slopes, and need
    /// none.
    pub(super) fn learn(
        data: &Dataset<'_>,
    ) -> Result<(Self, Vec<f64>, Option<SlopeSupport>), FitError> {
        let chosen = data.spread_sample(MAX_LANDMARKS)?;
        let landmarks = data.curves().select(&chosen)?;
        let view = |curves: &fda_core::CurveSet| {
            let rows = curves.iter().flatten().copied().collect();
            View::new(Points::new(rows, curves.dimension()))
        };
        let derivative = Derivative::new(landmarks.space());
        let (values, value_squares) = view(&landmarks);
        let (slopes, slope_squares) = match derivative.of_all(&landmarks) {
            Err(FitError::SameSlopes) => None,
            slopes => Some(view(&slopes?)),
        }
        .unzip();
        let mut scorer = Self {
            derivative,
            on_slopes: false,
            values,
            slopes,
        };
        let squares = std::iter::once(value_squares).chain(slope_squares);
        let (weights, bridges) = scorer.link_landmarks(squares.collect());
        let (_, mut scores) = scorer.values.learn(&weights[0], &bridges[0])?;
        let mut support = None;
        if let Some(slopes) = &mut scorer.slopes {
            let (eigenvalue, by_slopes) = slopes.learn(&weights[1], &bridges[1])?;
            // Slopes magnify noise, above all at the ends, where it can make a slow mode of its own.
            let trust = share_above_noise(&landmarks, &by_slopes)?;
            let blend = Blend::of(&scores, &by_slopes, trust);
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
    fn score_all(&self, data: &Dataset<'_>, landmarks: &[usize], weights: &[Links]) -> Vec<f64> {
        let curves = data.curves();
        let mut scores = vec![f64::NAN; curves.count()];
        for (&curve, score) in landmarks.iter().zip(self.score_weights(weights)) {
            scores[curve] = score;
        }
        let others: Vec<usize> = (0..scores.len()).filter(|&i| scores[i].is_nan()).collect();
        for batch in others.chunks(BATCH) {
            let rows: Vec<&[f64]> = batch.iter().map(|&curve| curves.curve(curve)).collect();
            for (&curve, score) in batch.iter().zip(self.score_curves(&rows)) {
                scores[curve] = score;
            }
        }
        scores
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

    /// From each view's squared distances between the landmarks, sets its faint links. Returns
    /// the views' weights, and their bridges.
    fn link_landmarks(&mut self, squares: Vec<Links>) -> (Vec<Links>, Vec<Vec<Bridge>>) {
        let views = self.views().zip(&squares);
        let mut weights: Vec<_> = views
            .map(|(view, own)| view.landmark_weights(own))
            .collect();
        let distances = fading_distances(squares);
        let mut bridges = Vec::new();
        for ((view, weights), distances) in self.views_mut().zip(&mut weights).zip(&distances) {
            bridges.push(view.bridges(distances, weights));
            view.faint = FaintLinks::new(weights, distances);
            view.faint.add_to(weights, distances);
        }
        (weights, bridges)
    }

    pub(crate) fn score(&self, curve: &[f64]) -> f64 {
        let differentiated = self.on_slopes.then(|| self.derivative.of(curve));
        self.score_curves(&[differentiated.as_deref().unwrap_or(curve)])[0]
    }

    fn score_curves(&self, curves: &[&[f64]]) -> Vec<f64> {
        let mut squares = vec![self.values.measure(&curves.concat())];
        if let Some(view) = &self.slopes {
            let slopes: Vec<_> = curves
                .iter()
                .map(|curve| self.derivative.of(curve))
                .collect();
            squares.push(view.measure(&slopes.concat()));
        }
        let views = self.views().zip(&squares);
        let mut weights: Vec<_> = views.map(|(view, own)| view.near_weights(own)).collect();
        let distances = fading_distances(squares);
        for ((view, weights), distances) in self.views().zip(&mut weights).zip(&distances) {
            view.faint.add_to(weights, distances);
        }
        self.score_weights(&weights)
    }

    /// The scores of curves that have these weights in each view.
    fn score_weights(&self, weights: &[Links]) -> Vec<f64> {
        let mut scores = vec![0.0; weights[0].rows().len()];
        for (view, weights) in self.views().zip(weights) {
            for (score, row) in scores.iter_mut().zip(weights.rows()) {
                *score += view.score(row);
            }
        }
        scores
    }
}

/// From each view's squared distances, the distances by which its faint links fade.
///
/// Slopes alone cannot order distant groups: a peak's slope is less like that of the next peak than
/// of a far one. So their links fade by the distance in both views together.
fn fading_distances(mut views: Vec<Links>) -> Vec<Links> {
    vectorised!({
        if let [values, slopes] = &mut views[..] {
            for (both, values) in slopes.rows_mut().zip(values.rows()) {
                add_scaled(both, 1.0, values);
            }
        }
        for squares in &mut views {
            for square in squares.padded_mut() {
                *square = square.sqrt();
            }
        }
    });
    views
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
    /// The slopes are first multiplied by `trust`.
    fn of(values: &[f64], slopes: &[f64], trust: f64) -> Self {
        let value_squares = inner(values, values);
        let slope_squares = inner(slopes, slopes);
        let overlap = inner(values, slopes);
        let agreement = overlap.abs() / (value_squares * slope_squares).sqrt();
        let shared = agreement.min(1.0).powi(2);
        let (values, slopes) = if value_squares >= trust * trust * slope_squares {
            (1.0, shared)
        } else {
            (shared, 1.0)
        };
        Self {
            values,
            // An eigenvector has no sign of its own.
            slopes: trust * slopes * overlap.signum(),
            agreement,
        }
    }
}
