//! The landmarks' values or their slopes, and the weights of a random walk among them.

use serde::{Deserialize, Serialize};

use super::bridges::{Bridge, Edge, bridges};
use super::faint::FaintLinks;
use super::lanczos::slowest_mode;
use super::links::Links;
use crate::error::FitError;
use crate::kernels::{Points, buffer, decay, inner, smaller, squared_distance, sum, vectorised};

/// The weight that every curve gives its nearest neighbours whether or not they return it, as a
/// share of an ordinary curve's. Without it, two or three outliers would trap the walk.
const OUTREACH: f64 = 0.3;
/// Keeps copies of a curve from having a radius of 0, and far curves from overflowing.
const LEAST_SQUARE: f64 = 1e-60;
const GREATEST_SQUARE: f64 = 1e200;

/// One way to look at the landmarks. Distances are in units of their standard deviation.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct View {
    landmarks: Points,
    variance: f64,
    /// What [`closeness`] and [`reach_out`] give for each landmark.
    closeness: Vec<f64>,
    outreach: Vec<f64>,
    pub(super) faint: FaintLinks,
    /// What a step to each landmark adds to a curve's score.
    steps: Vec<f64>,
}

impl View {
    /// Also returns the squared distances between the landmarks.
    pub(super) fn new(landmarks: Points) -> (Self, Links) {
        let count = landmarks.count();
        let mut from_mean = buffer(0.0, landmarks.stride());
        let mean = landmarks.cluster_centres(&vec![0; count], &[count]);
        landmarks.squared_distances(&mean, &mut from_mean);
        let mut view = Self {
            landmarks,
            variance: (sum(&from_mean[..count]) / count as f64).max(f64::MIN_POSITIVE),
            closeness: Vec::new(),
            outreach: Vec::new(),
            faint: FaintLinks::default(),
            steps: Vec::new(),
        };
        let squares = view.measure(view.landmarks.rows(0, count));
        let mut weights = vec![0.0; count];
        for row in squares.rows() {
            let closeness = closeness(row);
            view.closeness.push(closeness);
            view.outreach.push(reach_out(row, closeness, &mut weights));
        }
        (view, squares)
    }

    pub(super) fn count(&self) -> usize {
        self.landmarks.count()
    }

    pub(super) fn fits(&self, dimension: usize, count: usize) -> bool {
        let lengths = [
            self.count(),
            self.closeness.len(),
            self.outreach.len(),
            self.faint.count(),
            self.steps.len(),
        ];
        self.landmarks.dimension() == dimension && lengths == [count; 5]
    }

    /// The squared distances from some curves, one after another, to the landmarks.
    pub(super) fn measure(&self, curves: &[f64]) -> Links {
        let mut squares = Links::new(curves.len() / self.landmarks.dimension(), self.count());
        self.landmarks
            .squared_distances(curves, squares.padded_mut());
        let scale = self.variance.recip();
        vectorised!(for square in squares.padded_mut() {
            *square = smaller(*square * scale, GREATEST_SQUARE);
        });
        squares
    }

    /// The weights from measured curves to the landmarks, before the faint links.
    pub(super) fn near_weights(&self, squares: &Links) -> Links {
        self.weigh(squares, squares.rows().map(closeness))
    }

    /// The same for the landmarks themselves.
    pub(super) fn landmark_weights(&self, squares: &Links) -> Links {
        self.weigh(squares, self.closeness.iter().copied())
    }

    fn weigh(&self, squares: &Links, closeness: impl Iterator<Item = f64>) -> Links {
        let mut all = Links::new(squares.rows().len(), self.count());
        for ((weights, squares), own) in all.rows_mut().zip(squares.rows()).zip(closeness) {
            let own_outreach = reach_out(squares, own, weights);
            let pairs = squares
                .iter()
                .zip(self.closeness.iter().zip(&self.outreach));
            vectorised!(
                for (weight, (square, (theirs, outreach))) in weights.iter_mut().zip(pairs) {
                    let mutual = decay(square * (own * theirs));
                    let given = own_outreach * *weight;
                    let received = outreach * decay(square * (theirs * theirs));
                    *weight = mutual + (given + received);
                }
            );
        }
        all
    }

    /// From the distances and the near weights between the landmarks.
    pub(super) fn bridges(&self, distances: &Links, weights: &Links) -> Vec<Bridge> {
        let in_radii = |[a, b]: Edge| {
            let square = squared_distance(self.landmarks.row(a), self.landmarks.row(b));
            (square / self.variance * (self.closeness[a] * self.closeness[b])).sqrt()
        };
        bridges(distances, weights, in_radii)
    }

    pub(super) fn rescale(&mut self, factor: f64) {
        self.steps.iter_mut().for_each(|step| *step *= factor);
    }

    /// Finds the walk's slowest mode, and weights it by its ratio of signal to noise: a step keeps
    /// the share λ² of its variance. So a view that holds only noise counts for little.
    ///
    /// Returns λ, and this view's part of each landmark's score, centred.
    pub(super) fn learn(
        &mut self,
        weights: &Links,
        bridges: &[Bridge],
    ) -> Result<(f64, Vec<f64>), FitError> {
        let (eigenvalue, mode) = slowest_mode(weights, bridges)?;
        let mean = sum(&mode) / mode.len() as f64;
        let variance = inner(&mode, &mode) / mode.len() as f64 - mean * mean;
        let lost = (1.0 - eigenvalue * eigenvalue).max(f64::EPSILON);
        let scale = (variance * lost).sqrt().recip();
        self.steps = mode.iter().map(|entry| entry * scale).collect();
        let scores: Vec<f64> = weights.rows().map(|row| self.score(row)).collect();
        let centre = sum(&scores) / scores.len() as f64;
        Ok((
            eigenvalue,
            scores.iter().map(|score| score - centre).collect(),
        ))
    }

    /// The mean of the steps that the walk takes from a curve with these weights (Nyström's
    /// extension). Bridges play no part, so that a new curve is scored as a landmark is.
    pub(super) fn score(&self, weights: &[f64]) -> f64 {
        vectorised!(inner(weights, &self.steps) / sum(weights))
    }
}

/// One over a curve's distance to the √m-th nearest of the m landmarks, itself aside.
fn closeness(squares: &[f64]) -> f64 {
    // Numbers that are not negative have the order of their bits, which compare faster.
    let mut ranked: Vec<u64> = squares.iter().map(|square| square.to_bits()).collect();
    let rank = ((squares.len() as f64).sqrt().round() as usize).min(squares.len() - 1);
    let radius_squared = f64::from_bits(*ranked.select_nth_unstable(rank).1);
    radius_squared.max(LEAST_SQUARE).recip().sqrt()
}

/// Writes a curve's one-sided weights, and returns the factor that gives them their fixed total.
fn reach_out(squares: &[f64], closeness: f64, weights: &mut [f64]) -> f64 {
    let total = vectorised!({
        for (weight, square) in weights.iter_mut().zip(squares) {
            *weight = decay(square * (closeness * closeness));
        }
        sum(weights)
    });
    // An ordinary curve's weights add up to about √m / 2, and each end gives half.
    OUTREACH * (squares.len() as f64).sqrt() / (4.0 * total)
}
