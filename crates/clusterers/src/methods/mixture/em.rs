//! Expectation and maximisation for one form of covariance. Every loop runs across the curves.

use std::f64::consts::TAU;

use fda_core::dot;

use crate::gaussians::{Component, Covariance};
use crate::kernels::{LANES, Points, add_scaled, decay, inner, smaller, sum, vectorised};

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
pub(super) struct Em {
    scores: Vec<Vec<f64>>,
    memberships: Vec<Vec<f64>>,
    /// The scores less one component's mean.
    gaps: Vec<Vec<f64>>,
    column: Vec<f64>,
    totals: Vec<f64>,
}

impl Em {
    pub(super) fn new(points: &Points, k: usize) -> Self {
        let column = |j: usize| points.iter().map(|row| row[j]).collect();
        let scores: Vec<Vec<f64>> = (0..points.dimension()).map(column).collect();
        Self {
            gaps: scores.clone(),
            scores,
            memberships: vec![vec![0.0; points.count()]; k],
            column: vec![0.0; points.count()],
            totals: vec![0.0; points.count()],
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
        let is_someones_likeliest = |own: &Vec<f64>| {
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
            subtract(&self.scores, &mean, &mut self.gaps);
            for (i, gaps) in self.gaps.iter().enumerate() {
                for ((weighted, gap), membership) in
                    self.column.iter_mut().zip(gaps).zip(memberships)
                {
                    *weighted = gap * membership;
                }
                let first = if form.is_full() { 0 } else { i };
                for j in first..=i {
                    scatter[i * dimension + j] = inner(&self.column, &self.gaps[j]);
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
                subtract(&self.scores, &component.mean, &mut self.gaps);
                costs.fill(component.least_cost);
                for row in &component.whitening {
                    self.column.fill(0.0);
                    for (&weight, gaps) in row.iter().zip(&self.gaps) {
                        if weight != 0.0 {
                            add_scaled(&mut self.column, weight, gaps);
                        }
                    }
                    for (cost, whitened) in costs.iter_mut().zip(&self.column) {
                        *cost += 0.5 * whitened * whitened;
                    }
                }
            }
            self.costs_to_memberships()
        })
    }

    #[inline(always)]
    fn costs_to_memberships(&mut self) -> f64 {
        let least_costs = &mut self.column;
        least_costs.fill(f64::INFINITY);
        for costs in &self.memberships {
            for (least, &cost) in least_costs.iter_mut().zip(costs) {
                *least = smaller(cost, *least);
            }
        }
        self.totals.fill(0.0);
        for costs in &mut self.memberships {
            for ((cost, least), total) in costs.iter_mut().zip(&*least_costs).zip(&mut self.totals)
            {
                *cost = decay(*cost - least);
                *total += *cost;
            }
        }
        // Each total is from 1 to k, so a block of them can share one logarithm.
        let blocks = self.totals.chunks(LANES);
        let logs: f64 = blocks.map(|block| block.iter().product::<f64>().ln()).sum();
        for total in &mut self.totals {
            *total = total.recip();
        }
        for odds in &mut self.memberships {
            for (odds, share) in odds.iter_mut().zip(&self.totals) {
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
fn subtract(scores: &[Vec<f64>], mean: &[f64], gaps: &mut [Vec<f64>]) {
    for ((gaps, scores), mean) in gaps.iter_mut().zip(scores).zip(mean) {
        for (gap, score) in gaps.iter_mut().zip(scores) {
            *gap = score - mean;
        }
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
