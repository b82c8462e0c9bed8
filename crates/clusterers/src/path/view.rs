//! The landmarks' values or their slopes, and the weights of a random walk among them.

use serde::{Deserialize, Serialize};

use super::faint::FaintLinks;
use super::lanczos::slowest_mode;
use crate::error::FitError;
use crate::kernels::{Buffer, Points, buffer, decay, inner, smaller, sum, vectorised};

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
    /// Each landmark's [`Neighbourhood`].
    closeness: Vec<f64>,
    outreach: Vec<f64>,
    pub(super) faint: FaintLinks,
    /// What a step to each landmark adds to a curve's score.
    steps: Vec<f64>,
}

/// How a curve sees the landmarks around it.
struct Neighbourhood {
    /// One over the distance to the √m-th nearest of the m landmarks, itself aside.
    closeness: f64,
    /// The factor that gives its one-sided weights their fixed total.
    outreach: f64,
}

/// A curve's squared distances to the landmarks, and room to turn them into weights.
pub(super) struct Row {
    pub(super) squares: Buffer,
    ranked: Vec<u64>,
    weights: Vec<f64>,
}

impl View {
    pub(super) fn new(landmarks: Points) -> Self {
        let count = landmarks.count();
        let mut squares = buffer(0.0, landmarks.stride());
        let mean = landmarks.cluster_centres(&vec![0; count], &[count]);
        landmarks.squared_distances(&mean, &mut squares);
        let mut view = Self {
            landmarks,
            variance: (sum(&squares[..count]) / count as f64).max(f64::MIN_POSITIVE),
            closeness: Vec::new(),
            outreach: Vec::new(),
            faint: FaintLinks::default(),
            steps: Vec::new(),
        };
        let mut row = view.row();
        for landmark in 0..count {
            view.measure(view.landmark(landmark), &mut row);
            let around = view.neighbourhood(&mut row);
            view.closeness.push(around.closeness);
            view.outreach.push(around.outreach);
        }
        view
    }

    pub(super) fn count(&self) -> usize {
        self.landmarks.count()
    }

    pub(super) fn landmark(&self, index: usize) -> &[f64] {
        self.landmarks.row(index)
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

    pub(super) fn row(&self) -> Row {
        Row {
            squares: buffer(0.0, self.landmarks.stride()),
            ranked: Vec::with_capacity(self.count()),
            weights: vec![0.0; self.count()],
        }
    }

    pub(super) fn measure(&self, point: &[f64], row: &mut Row) {
        self.landmarks.squared_distances(point, &mut row.squares);
        let scale = self.variance.recip();
        vectorised!(for square in row.squares.iter_mut() {
            *square = smaller(*square * scale, GREATEST_SQUARE);
        });
    }

    /// Also leaves the curve's one-sided weights in the row, without their factor.
    fn neighbourhood(&self, row: &mut Row) -> Neighbourhood {
        let squares = &row.squares[..self.count()];
        let neighbours = (self.count() as f64).sqrt();
        // Numbers that are not negative have the order of their bits, which compare faster.
        row.ranked.clear();
        row.ranked
            .extend(squares.iter().map(|square| square.to_bits()));
        let rank = (neighbours.round() as usize).min(self.count() - 1);
        let radius_squared = f64::from_bits(*row.ranked.select_nth_unstable(rank).1);
        let sharpness = radius_squared.max(LEAST_SQUARE).recip();
        let total = vectorised!({
            for (weight, square) in row.weights.iter_mut().zip(squares) {
                *weight = decay(square * sharpness);
            }
            sum(&row.weights)
        });
        Neighbourhood {
            closeness: sharpness.sqrt(),
            // An ordinary curve's weights add up to about √m / 2, and each end gives half.
            outreach: OUTREACH * neighbours / (4.0 * total),
        }
    }

    /// The weights from a measured curve to the landmarks, before the faint links.
    pub(super) fn near_weights<'a>(&self, row: &'a mut Row) -> &'a mut [f64] {
        let own = self.neighbourhood(row);
        let theirs = self.closeness.iter().zip(&self.outreach);
        let pairs = row.squares.iter().zip(theirs);
        vectorised!(for (weight, (square, (closeness, outreach))) in
            row.weights.iter_mut().zip(pairs)
        {
            let mutual = decay(square * (own.closeness * closeness));
            let given = own.outreach * *weight;
            let received = outreach * decay(square * (closeness * closeness));
            *weight = mutual + (given + received);
        });
        &mut row.weights
    }

    pub(super) fn rescale(&mut self, factor: f64) {
        self.steps.iter_mut().for_each(|step| *step *= factor);
    }

    /// Finds the walk's slowest mode, and weights it by its ratio of signal to noise: a step keeps
    /// the share λ² of its variance. So a view that holds only noise counts for little.
    ///
    /// Returns λ, and this view's part of each landmark's score, centred.
    pub(super) fn learn(&mut self, weights: &[f64]) -> Result<(f64, Vec<f64>), FitError> {
        let (eigenvalue, mode) = slowest_mode(weights, self.count())?;
        let mean = sum(&mode) / mode.len() as f64;
        let variance = inner(&mode, &mode) / mode.len() as f64 - mean * mean;
        let lost = (1.0 - eigenvalue * eigenvalue).max(f64::EPSILON);
        let scale = (variance * lost).sqrt().recip();
        self.steps = mode.iter().map(|entry| entry * scale).collect();
        let scores = mode.iter().map(|entry| eigenvalue * scale * (entry - mean));
        Ok((eigenvalue, scores.collect()))
    }

    /// The mean of the steps that the walk takes from a curve with these weights. At a landmark this
    /// is λ times its own entry (Nyström's extension).
    pub(super) fn score(&self, weights: &[f64]) -> f64 {
        vectorised!(inner(weights, &self.steps) / sum(weights))
    }
}
