use std::ops::RangeInclusive;

use fda_core::dot;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::clusterer::Clusterer;
use crate::clustering::{Clustering, ordered_levels};
use crate::dataset::Dataset;
use crate::effect::{Scale, Scorer, log_unit};
use crate::error::{FitError, OptionError};
use crate::kernels::{Buffer, buffer, cluster_means, count_sizes, label_by_cuts, normalise};
use crate::labels::renumber;
use crate::line::OptimalLevels;
use crate::scores::between_squares;
use crate::settings::{Settings, within};
use crate::starts::{DEFAULT_STARTS, STARTS};

const LAMBDA: RangeInclusive<f64> = 0.0..=1e6;
const MIN_SIZE: RangeInclusive<usize> = 1..=1_000_000;
const MAX_ITERATIONS: RangeInclusive<usize> = 1..=100_000;

/// The partition that K-Models starts from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Init {
    /// The optimal partition of the first component's scores: deterministic, and run once.
    Exact,
    /// The paper's: random partitions, of which the best by BSS/WSS is kept.
    Random,
}

/// K-Models (Patanè et al. 2026, Algorithm 1): ordered levels of one shared effect β.
///
/// The direction update only smooths β, so with λ = 0 it stays the first principal component.
#[derive(Debug, Clone, PartialEq)]
pub struct KModels {
    init: Init,
    scale: Scale,
    lambda: f64,
    starts: usize,
    min_size: usize,
    max_iterations: usize,
}

impl Default for KModels {
    fn default() -> Self {
        Self {
            init: Init::Exact,
            scale: Scale::Linear,
            lambda: 1e-10,
            starts: DEFAULT_STARTS,
            min_size: 1,
            max_iterations: 300,
        }
    }
}

impl KModels {
    /// Sets the first partition.
    pub fn with_init(self, init: Init) -> Self {
        Self { init, ..self }
    }

    /// Sets the scale on which levels are cut.
    pub fn with_scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// Sets λ, the weight of β's roughness, relative to the curves' total sum of squares and with
    /// time mapped to [0, 1].
    pub fn with_lambda(self, lambda: f64) -> Result<Self, OptionError> {
        Ok(Self {
            lambda: within("lambda", lambda, LAMBDA)?,
            ..self
        })
    }

    /// Sets the number of random starts.
    pub fn with_starts(self, starts: usize) -> Result<Self, OptionError> {
        Ok(Self {
            starts: within("starts", starts, STARTS)?,
            ..self
        })
    }

    /// Sets the fewest curves that a level may hold.
    pub fn with_min_size(self, min_size: usize) -> Result<Self, OptionError> {
        Ok(Self {
            min_size: within("min_size", min_size, MIN_SIZE)?,
            ..self
        })
    }

    pub(super) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        let usual = Self::default();
        let method = Self {
            init: settings.choice("init", &[("exact", Init::Exact), ("random", Init::Random)])?,
            scale: settings.choice("scale", &Scale::NAMES)?,
            lambda: settings.number("lambda", usual.lambda, LAMBDA)?,
            starts: settings.count("starts", usual.starts, STARTS)?,
            min_size: settings.count("min_size", usual.min_size, MIN_SIZE)?,
            max_iterations: settings.count(
                "max_iterations",
                usual.max_iterations,
                MAX_ITERATIONS,
            )?,
        };
        if method.init == Init::Exact {
            settings.note_without_effect(
                "starts",
                "`init = \"exact\"` runs once; `init = \"random\"` uses it",
            );
        }
        Ok(method)
    }
}

impl Clusterer for KModels {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        data.centred().require_distinct(k)?;
        if k * self.min_size > data.curves().count() {
            return Err(FitError::TooFewScores(k));
        }
        let first_component = &data.fpca()?.components()[0];
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut run = Run::new(self, data, k);
        let mut most_between = f64::NEG_INFINITY;
        let mut labels = Vec::new();
        let mut direction = Vec::new();
        let starts = match self.init {
            Init::Exact => 1,
            Init::Random => self.starts,
        };
        for _ in 0..starts {
            run.direction.copy_from_slice(first_component);
            run.score();
            match self.init {
                Init::Exact => run.partition_exactly()?,
                Init::Random => run.partition_at_random(&mut rng),
            }
            run.converge(&mut rng)?;
            if run.labels == labels {
                continue;
            }
            // The total is fixed, so BSS ranks starts as BSS/WSS does. Within rounding, the
            // earlier start stays, or the unit of the signal could pick the winner.
            let between = run.between_squares();
            if between > most_between * (1.0 + 1e-12) {
                most_between = between;
                labels.clone_from(&run.labels);
                direction.clone_from(&run.direction);
            }
        }

        let scorer = Scorer::new(data, direction.clone(), self.scale);
        ordered_levels(data, labels, k, direction, scorer)
    }
}

/// The state of Algorithm 1, reused from start to start.
struct Run<'a> {
    options: &'a KModels,
    data: &'a Dataset<'a>,
    total_squares: f64,
    direction: Vec<f64>,
    smoothed: Vec<f64>,
    /// The centred curves' inner products with β.
    projections: Buffer,
    /// The projections on the scale on which levels are cut.
    scores: Vec<f64>,
    labels: Vec<usize>,
    previous_labels: Vec<usize>,
    sizes: Vec<usize>,
    amplitudes: Vec<f64>,
    /// Each level's mean score, which on the linear scale is its amplitude.
    centres: Vec<f64>,
    cuts: Vec<f64>,
}

impl<'a> Run<'a> {
    fn new(options: &'a KModels, data: &'a Dataset<'a>, k: usize) -> Self {
        let points = data.centred();
        Self {
            options,
            data,
            total_squares: points.total_squares(),
            direction: vec![0.0; points.dimension()],
            smoothed: vec![0.0; points.dimension()],
            projections: buffer(0.0, points.stride()),
            scores: vec![0.0; points.count()],
            labels: vec![0; points.count()],
            previous_labels: vec![0; points.count()],
            sizes: vec![0; k],
            amplitudes: vec![0.0; k],
            centres: vec![0.0; k],
            cuts: vec![0.0; k - 1],
        }
    }

    fn score(&mut self) {
        self.data
            .centred()
            .project(&self.direction, &mut self.projections);
        self.scores
            .copy_from_slice(&self.projections[..self.labels.len()]);
        if self.options.scale == Scale::Log {
            let offset = dot(self.data.mean(), &self.direction);
            let unit = log_unit(self.scores.iter().map(|score| score + offset));
            self.scores
                .iter_mut()
                .for_each(|score| *score = ((*score + offset) / unit).asinh());
        }
    }

    fn partition_exactly(&mut self) -> Result<(), FitError> {
        let levels = OptimalLevels::new(&self.scores, self.sizes.len(), self.options.min_size)?;
        label_by_cuts(&self.scores, &levels.cuts(), &mut self.labels);
        count_sizes(&self.labels, &mut self.sizes);
        Ok(())
    }

    fn partition_at_random(&mut self, rng: &mut ChaCha8Rng) {
        let levels = (0..self.sizes.len()).cycle();
        self.labels
            .iter_mut()
            .zip(levels)
            .for_each(|(label, level)| *label = level);
        self.labels.shuffle(rng);
        count_sizes(&self.labels, &mut self.sizes);
    }

    fn converge(&mut self, rng: &mut ChaCha8Rng) -> Result<(), FitError> {
        let mut repopulated = false;
        for _ in 0..self.options.max_iterations {
            self.update_clusters();
            let shrinkage = self.update_direction();
            self.order_clusters();
            self.reassign(shrinkage);
            repopulated = self.repopulate(rng);
            if self.labels == self.previous_labels {
                break;
            }
        }
        // Curves moved at random in the last step would leave levels that are not intervals.
        if repopulated {
            self.partition_exactly()
        } else {
            Ok(())
        }
    }

    fn update_clusters(&mut self) {
        cluster_means(
            &self.projections,
            &self.labels,
            &self.sizes,
            &mut self.amplitudes,
        );
        match self.options.scale {
            Scale::Linear => self.centres.copy_from_slice(&self.amplitudes),
            Scale::Log => cluster_means(&self.scores, &self.labels, &self.sizes, &mut self.centres),
        }
    }

    /// Solves `(S·D0 + λ·D2) b = S·D0 β`, with `S = Σ n_k ς_k²`, and returns the norm of `b`.
    fn update_direction(&mut self) -> f64 {
        let explained = weighted_squares(&self.sizes, self.amplitudes.iter().copied());
        let weight = self.options.lambda * self.total_squares / explained;
        if !(weight > 0.0 && weight.is_finite()) {
            return 1.0;
        }
        self.data
            .curves()
            .space()
            .penalise(&self.direction, weight, &mut self.smoothed);
        let norm = normalise(&mut self.smoothed);
        std::mem::swap(&mut self.direction, &mut self.smoothed);
        self.score();
        norm
    }

    fn order_clusters(&mut self) {
        if !self.centres.is_sorted() {
            let mut order: Vec<usize> = (0..self.centres.len()).collect();
            order.sort_by(|&a, &b| self.centres[a].total_cmp(&self.centres[b]));
            renumber(&mut self.labels, &order);
            self.centres.sort_by(f64::total_cmp);
        }
    }

    /// The paper projects on `b` before normalising it, which divides each score by its norm.
    /// Log scores do not depend on the norm.
    fn reassign(&mut self, norm: f64) {
        let factor = if self.options.scale == Scale::Linear {
            norm
        } else {
            1.0
        };
        for (cut, pair) in self.cuts.iter_mut().zip(self.centres.windows(2)) {
            *cut = factor * pair[0].midpoint(pair[1]);
        }
        std::mem::swap(&mut self.labels, &mut self.previous_labels);
        label_by_cuts(&self.scores, &self.cuts, &mut self.labels);
        count_sizes(&self.labels, &mut self.sizes);
    }

    /// Fills levels that are too small with random curves from levels that can spare them.
    fn repopulate(&mut self, rng: &mut ChaCha8Rng) -> bool {
        let min_size = self.options.min_size;
        let mut moved = false;
        for level in 0..self.sizes.len() {
            while self.sizes[level] < min_size {
                let curve = rng.random_range(0..self.labels.len());
                if self.sizes[self.labels[curve]] > min_size {
                    self.sizes[self.labels[curve]] -= 1;
                    self.sizes[level] += 1;
                    self.labels[curve] = level;
                    moved = true;
                }
            }
        }
        moved
    }

    /// The paper's BSS in L². On the log scale it is that of the scores, since L² would favour
    /// the start that is nearest to linear levels.
    fn between_squares(&mut self) -> f64 {
        if self.options.scale == Scale::Log {
            self.update_clusters();
            let mean = self.scores.iter().sum::<f64>() / self.scores.len() as f64;
            return weighted_squares(&self.sizes, self.centres.iter().map(|centre| centre - mean));
        }
        between_squares(self.data.centred(), &self.labels, &self.sizes)
    }
}

fn weighted_squares(sizes: &[usize], values: impl Iterator<Item = f64>) -> f64 {
    sizes
        .iter()
        .zip(values)
        .map(|(&size, value)| size as f64 * value * value)
        .sum()
}

#[cfg(test)]
mod tests;
