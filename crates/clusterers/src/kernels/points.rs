use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::real::Real;
use super::vectors::{
    Buffer, LANES, add_lanes, add_scaled, buffer, extremes, squared_distance, sum_pairs, vectorised,
};
use crate::error::FitError;

/// Vectors stored twice: by row, and in blocks that have each coordinate side by side.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Points<T = f64> {
    count: usize,
    dimension: usize,
    rows: Vec<T>,
    blocks: Buffer<T>,
}

impl<T: Real> Points<T> {
    pub(crate) fn new(rows: Vec<T>, dimension: usize) -> Self {
        let count = rows.len() / dimension;
        let mut blocks = buffer(T::default(), count.next_multiple_of(T::BLOCK) * dimension);
        let block_length = T::BLOCK * dimension;
        for (block, rows) in blocks
            .chunks_exact_mut(block_length)
            .zip(rows.chunks(block_length))
        {
            for (lane, row) in (0..T::BLOCK).zip(rows.chunks_exact(dimension)) {
                for (lanes, value) in block.chunks_exact_mut(T::BLOCK).zip(row) {
                    lanes[lane] = *value;
                }
            }
        }
        Self {
            count,
            dimension,
            rows,
            blocks,
        }
    }

    pub(super) fn blocks(&self) -> &[T] {
        &self.blocks
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    /// The length of a buffer with a number for each point: the count, padded to whole blocks.
    pub(crate) fn stride(&self) -> usize {
        self.count.next_multiple_of(T::BLOCK)
    }

    #[inline(always)]
    pub(crate) fn row(&self, index: usize) -> &[T] {
        self.rows(index, 1)
    }

    #[inline(always)]
    pub(crate) fn rows(&self, first: usize, count: usize) -> &[T] {
        &self.rows[first * self.dimension..][..count * self.dimension]
    }

    pub(crate) fn set_row(&mut self, index: usize, row: &[T]) {
        self.rows[index * self.dimension..][..self.dimension].copy_from_slice(row);
        let block = &mut self.blocks[index / T::BLOCK * T::BLOCK * self.dimension..];
        for (lanes, &value) in block.chunks_exact_mut(T::BLOCK).zip(row) {
            lanes[index % T::BLOCK] = value;
        }
    }

    /// Removes a point, and moves the last one into its place.
    pub(crate) fn swap_remove(&mut self, index: usize) {
        self.count -= 1;
        let last = self.rows.split_off(self.count * self.dimension);
        if index < self.count {
            self.set_row(index, &last);
        }
        self.blocks.truncate(self.stride() * self.dimension);
    }

    pub(crate) fn gather(&self, indices: &[usize]) -> Vec<T> {
        indices
            .iter()
            .flat_map(|&index| self.row(index))
            .copied()
            .collect()
    }
}

/// Points are stored as a list of rows.
impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Points {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let rows = Vec::<Vec<f64>>::deserialize(deserializer)?;
        let dimension = rows.first().map_or(0, Vec::len);
        if dimension == 0 || rows.iter().any(|row| row.len() != dimension) {
            return Err(serde::de::Error::custom(
                "rows must be of one length, and not empty",
            ));
        }
        Ok(Self::new(rows.concat(), dimension))
    }
}

impl Points {
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.rows.chunks_exact(self.dimension)
    }

    pub(crate) fn select(&self, indices: &[usize]) -> Self {
        Self::new(self.gather(indices), self.dimension)
    }

    pub(crate) fn total_squares(&self) -> f64 {
        vectorised!(sum_pairs(&self.rows, &self.rows, |a, b| a * b))
    }

    /// The points in single precision, and the factor that scaled them into the unit ball first,
    /// so that nothing overflows.
    pub(crate) fn to_single(&self) -> (Points<f32>, f64) {
        let mut squared_norms = buffer(0.0, self.stride());
        self.squared_distances(&vec![0.0; self.dimension], &mut squared_norms);
        let (_, largest) = extremes(&squared_norms);
        let scale = largest.max(f64::MIN_POSITIVE).sqrt().recip();
        let rows = self.rows.iter().map(|x| (x * scale) as f32).collect();
        (Points::new(rows, self.dimension), scale)
    }

    /// Checks that the points can form `k` clusters.
    pub(crate) fn require_distinct(&self, k: usize) -> Result<(), FitError> {
        if k < 2 {
            return Err(FitError::TooFewClusters);
        }
        if k > self.count {
            return Err(FitError::TooFewCurves(k));
        }
        let mut distinct: Vec<&[f64]> = Vec::new();
        for row in self.rows.chunks_exact(self.dimension) {
            if distinct
                .iter()
                .all(|seen| squared_distance(seen, row) > 0.0)
            {
                distinct.push(row);
            }
            if distinct.len() == k {
                return Ok(());
            }
        }
        Err(FitError::TooFewCurves(k))
    }

    /// Each cluster's mean, one after another.
    pub(crate) fn cluster_centres(&self, labels: &[usize], sizes: &[usize]) -> Vec<f64> {
        let mut centres = vec![0.0; sizes.len() * self.dimension];
        vectorised!(
            for (row, &label) in self.rows.chunks_exact(self.dimension).zip(labels) {
                add_scaled(&mut centres[label * self.dimension..], 1.0, row);
            }
        );
        for (centre, &size) in centres.chunks_exact_mut(self.dimension).zip(sizes) {
            centre.iter_mut().for_each(|sum| *sum /= size.max(1) as f64);
        }
        centres
    }

    /// Each point's dot product with a direction, which may leave out trailing coordinates.
    pub(crate) fn project(&self, direction: &[f64], scores: &mut [f64]) {
        let blocks = self
            .blocks
            .as_chunks::<LANES>()
            .0
            .chunks_exact(self.dimension);
        vectorised!(
            for (block, scores) in blocks.zip(scores.as_chunks_mut::<LANES>().0) {
                let mut sums = [0.0; LANES];
                for (lanes, weight) in block.iter().zip(direction) {
                    for lane in 0..LANES {
                        sums[lane] = lanes[lane].mul_add(*weight, sums[lane]);
                    }
                }
                *scores = sums;
            }
        );
    }

    /// The sum of the points, each times its weight, in as many coordinates as `sums` has.
    pub(crate) fn weighted_sum(&self, weights: &[f64], sums: &mut [f64]) {
        let blocks = self.blocks.as_chunks::<LANES>().0;
        vectorised!(for (coordinate, sum) in sums.iter_mut().enumerate() {
            let mut totals = [0.0; LANES];
            for (block, weights) in weights.as_chunks::<LANES>().0.iter().enumerate() {
                let lanes = &blocks[block * self.dimension + coordinate];
                for lane in 0..LANES {
                    totals[lane] = lanes[lane].mul_add(weights[lane], totals[lane]);
                }
            }
            *sum = add_lanes(totals);
        });
    }
}
