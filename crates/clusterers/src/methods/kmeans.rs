use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{DEFAULT_STARTS, STARTS};
use crate::kernels::{
    Buffer, LANES, Points, buffer, count_sizes, smaller, squared_distance, sum_pairs, vectorised,
};
use crate::settings::within;
use crate::{Clusterer, Clustering, Dataset, FitError, OptionError, Settings};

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
        Self { starts: DEFAULT_STARTS }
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
        Ok(Self { starts: within("starts", starts, STARTS)? })
    }

    pub(super) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        Ok(Self { starts: settings.count("starts", DEFAULT_STARTS, STARTS)? })
    }

    pub(super) fn solve(&self, points: &Points, k: usize, seed: u64) -> Result<Solution, FitError> {
        points.require_distinct(k)?;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut run = Run::new(points, k);
        let mut best = Solution { labels: vec![], centres: vec![], objective: f64::INFINITY };
        for _ in 0..self.starts {
            run.seed(&mut rng)?;
            let objective = run.converge();
            if objective < best.objective * (1.0 - 1e-12) {
                let centres = run.centres.chunks_exact(points.dimension()).map(<[f64]>::to_vec);
                let labels = run.labels[..points.count()].to_vec();
                best = Solution { labels, centres: centres.collect(), objective };
            }
        }
        Ok(best)
    }
}

impl Clusterer for KMeans {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        let Solution { labels, centres, objective } = self.solve(data.centred(), k, seed)?;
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
    /// Each cluster's joining and leaving weight as the sweep began.
    weights: Vec<(f64, f64)>,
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
            weights: vec![(0.0, 0.0); k],
        }
    }

    /// Each seed is the best of a few points drawn in proportion to their squared distance from
    /// the seeds so far.
    fn seed(&mut self, rng: &mut ChaCha8Rng) -> Result<(), FitError> {
        let (points, count, k) = (self.points, self.points.count(), self.sizes.len());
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
    /// one, until none does. Returns the objective.
    fn converge(&mut self) -> f64 {
        for _ in 0..MAX_SWEEPS {
            self.points.squared_distances(&self.centres, &mut self.distances);
            if !vectorised!(self.sweep()) {
                break;
            }
        }
        let members = self.labels[..self.points.count()].iter().enumerate();
        members.map(|(point, label)| self.distances[label * self.points.stride() + point]).sum()
    }

    /// Whether any point moved.
    #[inline(always)]
    fn sweep(&mut self) -> bool {
        for (weights, &size) in self.weights.iter_mut().zip(&self.sizes) {
            *weights = (joining_weight(size), leaving_weight(size));
        }
        let mut moved = false;
        for first in (0..self.points.count()).step_by(LANES) {
            let mut gainers = self.screen(first);
            while gainers != 0 {
                let point = first + gainers.trailing_zeros() as usize;
                gainers &= gainers - 1;
                moved |= point < self.points.count() && self.transfer(point);
            }
        }
        moved
    }

    /// A bit for each point of a block that would have gained by moving as the sweep began.
    #[inline(always)]
    fn screen(&self, first: usize) -> u32 {
        let labels = &self.labels[first..][..LANES];
        let (mut own, mut elsewhere) = ([0.0; LANES], [f64::INFINITY; LANES]);
        for (cluster, &(joining, leaving)) in self.weights.iter().enumerate() {
            let distances = &self.distances[cluster * self.points.stride() + first..][..LANES];
            for lane in 0..LANES {
                let member = labels[lane] == cluster;
                own[lane] = if member { distances[lane] * leaving } else { own[lane] };
                let cost = if member { f64::INFINITY } else { distances[lane] * joining };
                elsewhere[lane] = smaller(cost, elsewhere[lane]);
            }
        }
        let gains: [bool; LANES] = std::array::from_fn(|lane| elsewhere[lane] < own[lane]);
        if gains == [false; LANES] {
            return 0;
        }
        (0..LANES).fold(0, |mask, lane| mask | u32::from(gains[lane]) << lane)
    }

    /// Moves a point to the cluster where it lowers the objective most, if there is one.
    #[inline(always)]
    fn transfer(&mut self, point: usize) -> bool {
        let (row, from) = (self.points.row(point), self.labels[point]);
        let (mut saving, mut best) = (0.0, (f64::INFINITY, from));
        for (cluster, centre) in self.centres.chunks_exact(row.len()).enumerate() {
            let (distance, size) = (squared_distance(row, centre), self.sizes[cluster]);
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
        self.sizes[from] -= 1;
        self.sizes[best.1] += 1;
        for (cluster, sign) in [(from, -1.0), (best.1, 1.0)] {
            let step = sign / self.sizes[cluster] as f64;
            let centre = &mut self.centres[cluster * row.len()..];
            centre.iter_mut().zip(row).for_each(|(centre, x)| *centre += step * (x - *centre));
        }
        true
    }
}

/// What a point adds to a cluster's sum of squares, over its squared distance from the centre.
#[inline(always)]
fn joining_weight(size: usize) -> f64 {
    size as f64 / (size + 1) as f64
}

/// What a member takes from it by leaving. The last member never leaves.
#[inline(always)]
fn leaving_weight(size: usize) -> f64 {
    if size > 1 { size as f64 / (size - 1) as f64 } else { 0.0 }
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
