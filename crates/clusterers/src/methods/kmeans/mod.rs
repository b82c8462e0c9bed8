mod screen;
mod trail;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use self::screen::{Screen, joining_weight, leaving_weight};
use self::trail::Trail;
use crate::clusterer::Clusterer;
use crate::clustering::Clustering;
use crate::dataset::Dataset;
use crate::error::{FitError, OptionError};
use crate::kernels::{
    Buffer, LANES, Points, buffer, count_sizes, smaller, squared_distance, sum_pairs, vectorised,
};
use crate::settings::{Settings, within};
use crate::starts::{DEFAULT_STARTS, STARTS};

/// Every move lowers the objective, so this only guards against a cycle made by rounding.
const MAX_SWEEPS: usize = 10_000;

/// k-means in L²: greedy k-means++ starts, then Hartigan's transfers until no single curve can
/// move to lower the objective. Every such optimum is also one of Lloyd's algorithm.
#[derive(Debug, Clone, PartialEq)]
pub struct KMeans {
    starts: usize,
}

impl Default for KMeans {
    fn default() -> Self {
        Self {
            starts: DEFAULT_STARTS,
        }
    }
}

/// The best start's result.
pub(super) struct Solution {
    pub(super) labels: Vec<usize>,
    pub(super) centres: Vec<Vec<f64>>,
    pub(super) objective: f64,
}

impl KMeans {
    /// Sets the number of starts.
    pub fn with_starts(self, starts: usize) -> Result<Self, OptionError> {
        Ok(Self {
            starts: within("starts", starts, STARTS)?,
        })
    }

    pub(super) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        Ok(Self {
            starts: settings.count("starts", DEFAULT_STARTS, STARTS)?,
        })
    }

    pub(super) fn solve(&self, points: &Points, k: usize, seed: u64) -> Result<Solution, FitError> {
        points.require_distinct(k)?;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut run = Run::new(points, k);
        let mut best = Solution {
            labels: vec![],
            centres: vec![],
            objective: f64::INFINITY,
        };
        for _ in 0..self.starts {
            run.seed(&mut rng)?;
            if let Some(objective) = run.converge()
                && objective < best.objective * (1.0 - 1e-12)
            {
                let centres = run
                    .centres
                    .chunks_exact(points.dimension())
                    .map(<[f64]>::to_vec);
                let labels = run.labels[..points.count()].to_vec();
                best = Solution {
                    labels,
                    centres: centres.collect(),
                    objective,
                };
            }
        }
        Ok(best)
    }
}

impl Clusterer for KMeans {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        let Solution {
            labels,
            centres,
            objective,
        } = self.solve(data.centred(), k, seed)?;
        let centres = centres.iter().map(|centre| data.uncentre(centre)).collect();
        Clustering::around(labels, centres, objective)
    }
}

/// The state of one start, reused for the next. Buffers over points are padded to whole blocks.
struct Run<'a> {
    points: &'a Points,
    labels: Vec<usize>,
    sizes: Vec<usize>,
    centres: Vec<f64>,
    /// The points that are tried as the next seed, one after another.
    trials: Vec<f64>,
    /// Squared distances from each centre, or each trial, to every point.
    distances: Buffer,
    /// Each point's squared distance to the nearest seed.
    nearest: Buffer,
    screen: Screen,
    trail: Trail,
}

impl<'a> Run<'a> {
    fn new(points: &'a Points, k: usize) -> Self {
        let trials = 2 + (k as f64).ln() as usize;

        Self {
            points,
            labels: vec![0; points.stride()],
            sizes: vec![0; k],
            centres: Vec::new(),
            trials: vec![0.0; trials * points.dimension()],
            distances: buffer(0.0, k.max(trials) * points.stride()),
            nearest: buffer(0.0, points.stride()),
            screen: Screen::new(points, k),
            trail: Trail::new(points.count(), k),
        }
    }

    /// Each seed is the best of a few points drawn in proportion to their squared distance from
    /// the seeds so far.
    fn seed(&mut self, rng: &mut ChaCha8Rng) -> Result<(), FitError> {
        let points = self.points;
        let count = points.count();
        let k = self.sizes.len();
        points.squared_distances(points.row(rng.random_range(0..count)), &mut self.nearest);
        self.labels.fill(0);
        let nearest = &mut self.nearest[..count];
        let mut potential = sum_pairs(nearest, nearest, |distance, _| distance);
        for cluster in 1..k {
            for trial in self.trials.chunks_exact_mut(points.dimension()) {
                let drawn = draw(nearest, potential * rng.random::<f64>());
                trial.copy_from_slice(points.row(drawn.ok_or(FitError::TooFewCurves(k))?));
            }
            points.squared_distances(&self.trials, &mut self.distances);
            let rows = self.distances.chunks_exact(points.stride());
            vectorised!({
                let mut best = (f64::INFINITY, &self.distances[..]);
                for row in rows.take(self.trials.len() / points.dimension()) {
                    let remaining = sum_pairs(nearest, row, smaller);
                    if remaining < best.0 * (1.0 - 1e-12) {
                        best = (remaining, row);
                    }
                }
                potential = best.0;
                for ((nearest, label), &distance) in
                    nearest.iter_mut().zip(&mut self.labels).zip(best.1)
                {
                    *label = if distance < *nearest { cluster } else { *label };
                    *nearest = smaller(distance, *nearest);
                }
            });
        }
        count_sizes(&self.labels[..count], &mut self.sizes);
        self.centres = points.cluster_centres(&self.labels, &self.sizes);
        Ok(())
    }

    /// Screens all points at once against the centres, then moves those that still gain one by
    /// one, until none does. Returns the objective, unless the start joins an earlier one's trail.
    fn converge(&mut self) -> Option<f64> {
        self.trail.start(&self.labels);
        for _ in 0..MAX_SWEEPS {
            if !self.trail.is_new() {
                return None;
            }
            self.screen.flag(&self.centres, &self.labels, &self.sizes);
            if !vectorised!(self.transfer_flagged()) {
                break;
            }
        }
        Some(self.objective())
    }

    fn objective(&mut self) -> f64 {
        self.points
            .squared_distances(&self.centres, &mut self.distances);
        let members = self.labels[..self.points.count()].iter().enumerate();
        members
            .map(|(point, label)| self.distances[label * self.points.stride() + point])
            .sum()
    }

    /// Whether any point moved.
    #[inline(always)]
    fn transfer_flagged(&mut self) -> bool {
        let mut moved = false;
        for block in 0..self.screen.flags.len() / LANES {
            let mut flags = u128::from_le_bytes(self.screen.flags.as_chunks().0[block]);
            while flags != 0 {
                moved |= self.transfer(block * LANES + flags.trailing_zeros() as usize / 8);
                flags &= flags - 1;
            }
        }
        moved
    }

    /// Moves a point to the cluster where it lowers the objective most, if there is one.
    #[inline(always)]
    fn transfer(&mut self, point: usize) -> bool {
        let row = self.points.row(point);
        let from = self.labels[point];
        let mut saving = 0.0;
        let mut best = (f64::INFINITY, from);
        for (cluster, centre) in self.centres.chunks_exact(row.len()).enumerate() {
            let distance = squared_distance(row, centre);
            let size = self.sizes[cluster];
            if cluster == from {
                saving = distance * leaving_weight(size);
            } else if distance * joining_weight(size) < best.0 {
                best = (distance * joining_weight(size), cluster);
            }
        }
        if best.0 >= saving * (1.0 - 1e-12) {
            return false;
        }
        self.labels[point] = best.1;
        self.trail.transfer(point, from, best.1);
        self.sizes[from] -= 1;
        self.sizes[best.1] += 1;
        for (cluster, sign) in [(from, -1.0), (best.1, 1.0)] {
            let step = sign / self.sizes[cluster] as f64;
            let centre = &mut self.centres[cluster * row.len()..];
            centre
                .iter_mut()
                .zip(row)
                .for_each(|(centre, x)| *centre += step * (x - *centre));
        }
        true
    }
}

/// The point at which the running total of the weights passes `target`.
fn draw(weights: &[f64], mut target: f64) -> Option<usize> {
    for (index, block) in weights.chunks(LANES).enumerate() {
        let total = sum_pairs(block, block, |weight, _| weight);
        if total <= target {
            target -= total;
            continue;
        }
        for (lane, weight) in block.iter().enumerate() {
            target -= weight;
            if target < 0.0 {
                return Some(index * LANES + lane);
            }
        }
    }
    // Rounding can leave the total just short of the target.
    weights.iter().rposition(|&weight| weight > 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain_objective(points: &Points, labels: &[usize], k: usize) -> f64 {
        let within = |cluster: usize| {
            let members: Vec<_> = (0..labels.len())
                .filter(|&i| labels[i] == cluster)
                .collect();
            let pairs = members
                .iter()
                .flat_map(|&a| members.iter().map(move |&b| (a, b)));
            let gaps = pairs.flat_map(|(a, b)| points.row(a).iter().zip(points.row(b)));
            gaps.map(|(a, b)| (a - b).powi(2)).sum::<f64>() / (2 * members.len().max(1)) as f64
        };
        (0..k).map(within).sum()
    }

    #[test]
    fn no_single_move_helps_even_where_single_precision_sees_nothing() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for case in 0..30 {
            let offset = [0.0, 1e3, 1e7][case % 3];
            let rows = (0..5 * (20 + case))
                .map(|_| offset + rng.random::<f64>())
                .collect();
            let (points, k) = (Points::new(rows, 5), 2 + case % 5);
            let Solution {
                labels, objective, ..
            } = KMeans { starts: 1 }.solve(&points, k, 1).unwrap();
            assert!((objective - plain_objective(&points, &labels, k)).abs() < 1e-6);
            for (point, cluster) in (0..labels.len()).flat_map(|i| (0..k).map(move |c| (i, c))) {
                let moved = [&labels[..point], &[cluster], &labels[point + 1..]].concat();
                assert!(
                    plain_objective(&points, &moved, k) > objective - 1e-6,
                    "case {case}"
                );
            }
        }
    }
}
