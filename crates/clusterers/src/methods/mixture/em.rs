//! Expectation and maximisation for one form of covariance. Every loop runs across the curves.

use std::f64::consts::TAU;

use fda_core::dot;

use crate::gaussians::{Component, Covariance};
use crate::kernels::{
    Buffer, LANES, Points, add_scaled, buffer, decay, inner, smaller, sum, sum_pairs, vectorised,
};

/// Added to every variance, in units of the first component's, so that copies have a density.
const RIDGE: f64 = 1e-10;
/// A run has converged when a step gains less log-likelihood per curve than this.
const TOLERANCE: f64 = 1e-5;

/// A mixture, and how well it fits.
#[derive(Clone)]
pub(super) struct Estimate {
    pub(super) components: Vec<Component>,
    pub(super) log_likelihood: f64,
}

/// The scores, and room to work. Each matrix is a list of columns with an entry per curve.
pub(super) struct Em<'a> {
    points: &'a Points,
    scores: Vec<Buffer>,
    memberships: Vec<Buffer>,
    /// Padded to whole blocks.
    column: Buffer,
    totals: Buffer,
}

impl<'a> Em<'a> {
    pub(super) fn new(points: &'a Points, k: usize) -> Self {
        let column = |j: usize| Buffer::from_iter(0, points.iter().map(|row| row[j]));
        Self {
            points,
            scores: (0..points.dimension()).map(column).collect(),
            memberships: vec![buffer(0.0, points.count()); k],
            column: buffer(0.0, points.stride()),
            totals: buffer(0.0, points.count()),
        }
    }

    /// Up to `steps` steps from a partition. There is no estimate if a component collapses.
    pub(super) fn start(
        &mut self,
        labels: &[usize],
        form: Covariance,
        steps: usize,
    ) -> Option<Estimate> {
        self.assign(labels);
        self.iterate(form, steps)
    }

    fn assign(&mut self, labels: &[usize]) {
        for (cluster, memberships) in self.memberships.iter_mut().enumerate() {
            for (membership, &label) in memberships.iter_mut().zip(labels) {
                *membership = f64::from(label == cluster);
            }
        }
    }

    /// Up to `steps` more steps from an estimate.
    pub(super) fn resume(
        &mut self,
        from: &Estimate,
        form: Covariance,
        steps: usize,
    ) -> Option<Estimate> {
        self.expect(&from.components);
        self.iterate(form, steps)
    }

    /// The mixture that gives each curve to the nearest mean of a partition.
    pub(super) fn nearest_mean(&mut self, labels: &[usize]) -> Option<Estimate> {
        self.assign(labels);
        let mut components = self.maximise(Covariance::Eii)?;
        let share = 1.0 / components.len() as f64;
        for component in &mut components {
            component.least_cost = least_cost(share, &component.whitening);
        }
        let log_likelihood = self.expect(&components);
        // A cost that all components share changes no membership, but could drown small distances.
        for component in &mut components {
            component.least_cost = 0.0;
        }
        Some(Estimate {
            components,
            log_likelihood,
        })
    }

    fn iterate(&mut self, form: Covariance, steps: usize) -> Option<Estimate> {
        let mut estimate = Estimate {
            components: Vec::new(),
            log_likelihood: f64::NEG_INFINITY,
        };
        for _ in 0..steps {
            let before = estimate.log_likelihood;
            estimate.components = self.maximise(form)?;
            estimate.log_likelihood = self.expect(&estimate.components);
            if estimate.log_likelihood - before < TOLERANCE * self.totals.len() as f64 {
                break;
            }
        }
        let is_someones_likeliest = |own: &Buffer| {
            (0..own.len()).any(|curve| {
                self.memberships
                    .iter()
                    .all(|other| other[curve] <= own[curve])
            })
        };
        self.memberships
            .iter()
            .all(is_someones_likeliest)
            .then_some(estimate)
    }

    fn maximise(&mut self, form: Covariance) -> Option<Vec<Component>> {
        let count = self.totals.len() as f64;
        let dimension = self.scores.len();
        let moments: Vec<_> = (0..self.memberships.len())
            .map(|cluster| self.moments(cluster, form))
            .collect();
        let mut pooled = vec![0.0; dimension * dimension];
        for cluster in &moments {
            add_scaled(&mut pooled, 1.0, &cluster.scatter);
        }
        let shared = whitening(&pooled, count, form);
        let component = |cluster: Moments| {
            let whitening = if form.is_shared() {
                shared.clone()?
            } else {
                // A variance that only the ridge holds up gives a likelihood as high as one likes.
                let own = whitening(&cluster.scatter, cluster.size, form)?;
                let has_spread = own.iter().all(|row| dot(row, row) < 0.5 / RIDGE);
                let least_size = if form.is_full() { dimension + 1 } else { 2 };
                (has_spread && cluster.size >= least_size as f64).then_some(own)?
            };
            (cluster.size > 1e-6).then(|| Component {
                least_cost: least_cost(cluster.size / count, &whitening),
                mean: cluster.mean,
                whitening,
            })
        };
        moments.into_iter().map(component).collect()
    }

    fn moments(&mut self, cluster: usize, form: Covariance) -> Moments {
        let dimension = self.scores.len();
        let memberships = &self.memberships[cluster];
        let mut mean = vec![0.0; dimension];
        let mut scatter = vec![0.0; dimension * dimension];
        vectorised!({
            let size = sum(memberships);
            for (mean, scores) in mean.iter_mut().zip(&self.scores) {
                *mean = inner(memberships, scores) / size;
            }
            for (i, (scores, &mean)) in self.scores.iter().zip(&mean).enumerate() {
                let row = &mut scatter[i * dimension..];
                row[i] = sum_pairs(memberships, scores, |share, x| {
                    share * (x - mean) * (x - mean)
                });
                if form.is_full() {
                    // The weighted gaps add up to 0, so the other scores need no centring.
                    let pairs = memberships.iter().zip(scores.iter());
                    for (weighted, (share, x)) in self.column.iter_mut().zip(pairs) {
                        *weighted = share * (x - mean);
                    }
                    self.points.weighted_sum(&self.column, &mut row[..i]);
                }
            }
            Moments {
                size,
                mean,
                scatter,
            }
        })
    }

    /// Sets the memberships, and returns the log-likelihood.
    fn expect(&mut self, components: &[Component]) -> f64 {
        vectorised!({
            for (costs, component) in self.memberships.iter_mut().zip(components) {
                costs.fill(component.least_cost);
                for (i, row) in component.whitening.iter().enumerate() {
                    if row[..i].iter().all(|&weight| weight == 0.0) {
                        add_half_squares(costs, &self.scores[i], component.mean[i], row[i]);
                    } else {
                        self.points.project(row, &mut self.column);
                        add_half_squares(costs, &self.column, dot(row, &component.mean), 1.0);
                    }
                }
            }
            self.costs_to_memberships()
        })
    }

    #[inline(always)]
    fn costs_to_memberships(&mut self) -> f64 {
        let least_costs = &mut self.column[..self.totals.len()];
        least_costs.fill(f64::INFINITY);
        for costs in &self.memberships {
            for (least, &cost) in least_costs.iter_mut().zip(costs.iter()) {
                *least = smaller(cost, *least);
            }
        }
        self.totals.fill(0.0);
        for costs in &mut self.memberships {
            for ((cost, least), total) in costs
                .iter_mut()
                .zip(&*least_costs)
                .zip(self.totals.iter_mut())
            {
                *cost = decay(*cost - least);
                *total += *cost;
            }
        }
        // Each total is from 1 to k, so a block of them can share one logarithm.
        let blocks = self.totals.chunks(LANES);
        let logs: f64 = blocks.map(|block| block.iter().product::<f64>().ln()).sum();
        for total in self.totals.iter_mut() {
            *total = total.recip();
        }
        for odds in &mut self.memberships {
            for (odds, share) in odds.iter_mut().zip(self.totals.iter()) {
                *odds *= share;
            }
        }
        logs - sum(least_costs)
    }
}

/// One component's weighted count, mean, and sums of products on and below the diagonal.
struct Moments {
    size: f64,
    mean: Vec<f64>,
    scatter: Vec<f64>,
}

#[inline(always)]
fn add_half_squares(sums: &mut [f64], values: &[f64], centre: f64, scale: f64) {
    for (sum, value) in sums.iter_mut().zip(values) {
        let gap = scale * (value - centre);
        *sum += 0.5 * gap * gap;
    }
}

fn least_cost(share: f64, whitening: &[Vec<f64>]) -> f64 {
    let diagonal = whitening.iter().map(|row| row[row.len() - 1]);
    0.5 * whitening.len() as f64 * TAU.ln() - (share * diagonal.product::<f64>()).ln()
}

/// The inverse Cholesky factor of the covariance that a scatter matrix gives in this form. Each
/// row takes from a score its regression on the earlier ones, and scales what is left.
fn whitening(scatter: &[f64], size: f64, form: Covariance) -> Option<Vec<Vec<f64>>> {
    let dimension = scatter.len().isqrt();
    let mean_square = scatter.iter().step_by(dimension + 1).sum::<f64>() / dimension as f64;
    let mut rows: Vec<Vec<f64>> = Vec::with_capacity(dimension);
    for (i, products) in scatter.chunks_exact(dimension).enumerate() {
        let squares = if form.is_spherical() {
            mean_square
        } else {
            products[i]
        };
        let mut variance = squares / size + RIDGE;
        let mut row = vec![0.0; i + 1];
        row[i] = 1.0;
        for earlier in &rows {
            let covariance = dot(earlier, products) / size;
            add_scaled(&mut row, -covariance, earlier);
            variance -= covariance * covariance;
        }
        let scale = (variance > 0.0).then(|| variance.sqrt().recip())?;
        row.iter_mut().for_each(|weight| *weight *= scale);
        rows.push(row);
    }
    Some(rows)
}
