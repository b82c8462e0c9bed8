use pulp::{Simd, WithSimd};

use super::{Buffer, LANES, add_scaled, buffer, vectorised};
use crate::FitError;

/// Vectors stored twice: by row, and in blocks of [`LANES`] with each coordinate side by side.
#[derive(Debug, Clone)]
pub(crate) struct Points {
    count: usize,
    dimension: usize,
    rows: Vec<f64>,
    blocks: Buffer,
}

impl Points {
    pub(crate) fn new(rows: Vec<f64>, dimension: usize) -> Self {
        let count = rows.len() / dimension;
        let mut blocks = buffer(0.0, count.next_multiple_of(LANES) * dimension);
        let block_length = LANES * dimension;
        for (block, rows) in blocks.chunks_exact_mut(block_length).zip(rows.chunks(block_length)) {
            for (lane, row) in rows.chunks_exact(dimension).enumerate() {
                for (lanes, value) in block.as_chunks_mut::<LANES>().0.iter_mut().zip(row) {
                    lanes[lane] = *value;
                }
            }
        }
        Self { count, dimension, rows, blocks }
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    /// The length of a buffer with a number for each point: the count, padded to whole blocks.
    pub(crate) fn stride(&self) -> usize {
        self.count.next_multiple_of(LANES)
    }

    #[inline(always)]
    pub(crate) fn row(&self, index: usize) -> &[f64] {
        self.rows(index, 1)
    }

    #[inline(always)]
    pub(crate) fn rows(&self, first: usize, count: usize) -> &[f64] {
        &self.rows[first * self.dimension..][..count * self.dimension]
    }

    pub(crate) fn gather(&self, indices: &[usize]) -> Vec<f64> {
        indices.iter().flat_map(|&index| self.row(index)).copied().collect()
    }

    pub(crate) fn total_squares(&self) -> f64 {
        vectorised!(super::sum_pairs(&self.rows, &self.rows, |a, b| a * b))
    }

    /// Checks that the points can form `k` clusters.
    pub(crate) fn require_distinct(&self, k: usize) -> Result<(), FitError> {
        if k < 2 {
            return Err(FitError::TooFewClusters);
        }
        let mut distinct: Vec<&[f64]> = Vec::new();
        for row in self.rows.chunks_exact(self.dimension).take_while(|_| k <= self.count) {
            if distinct.iter().all(|seen| super::squared_distance(seen, row) > 0.0) {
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
        vectorised!(for (row, &label) in self.rows.chunks_exact(self.dimension).zip(labels) {
            add_scaled(&mut centres[label * self.dimension..], 1.0, row);
        });
        for (centre, &size) in centres.chunks_exact_mut(self.dimension).zip(sizes) {
            centre.iter_mut().for_each(|sum| *sum /= size.max(1) as f64);
        }
        centres
    }

    /// Each point's dot product with a direction, which may leave out trailing coordinates.
    pub(crate) fn project(&self, direction: &[f64], scores: &mut [f64]) {
        let blocks = self.blocks.as_chunks::<LANES>().0.chunks_exact(self.dimension);
        vectorised!(for (block, scores) in blocks.zip(scores.as_chunks_mut::<LANES>().0) {
            let mut sums = [0.0; LANES];
            for (lanes, weight) in block.iter().zip(direction) {
                for lane in 0..LANES {
                    sums[lane] = lanes[lane].mul_add(*weight, sums[lane]);
                }
            }
            *scores = sums;
        });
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
            *sum = super::add_lanes(totals);
        });
    }

    /// For each origin, a [`stride`](Self::stride) of squared distances to the points.
    pub(crate) fn squared_distances(&self, origins: &[f64], output: &mut [f64]) {
        pulp::Arch::new().dispatch(DistanceKernel::<false> { points: self, origins, output });
    }

    /// For each origin, a [`stride`](Self::stride) of distances to the points.
    pub(crate) fn distances(&self, origins: &[f64], output: &mut [f64]) {
        pulp::Arch::new().dispatch(DistanceKernel::<true> { points: self, origins, output });
    }
}

struct DistanceKernel<'a, const ROOT: bool> {
    points: &'a Points,
    origins: &'a [f64],
    output: &'a mut [f64],
}

impl<const ROOT: bool> WithSimd for DistanceKernel<'_, ROOT> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { points, origins, output } = self;
        let tiles = origins.chunks(4 * points.dimension);
        for (origins, output) in tiles.zip(output.chunks_mut(4 * points.stride())) {
            match origins.len() / points.dimension {
                1 => Self::tile::<S, 1>(simd, points, origins, output),
                2 => Self::tile::<S, 2>(simd, points, origins, output),
                3 => Self::tile::<S, 3>(simd, points, origins, output),
                _ => Self::tile::<S, 4>(simd, points, origins, output),
            }
        }
    }
}

impl<const ROOT: bool> DistanceKernel<'_, ROOT> {
    /// Two vectors of points against `N` origins at once, so that each load feeds `N` sums.
    /// Differences are squared directly: expanding the square would lose close pairs to rounding.
    #[inline(always)]
    fn tile<S: Simd, const N: usize>(simd: S, points: &Points, from: &[f64], output: &mut [f64]) {
        let (dimension, stride) = (points.dimension, points.stride() / S::F64_LANES);
        let origins: [&[f64]; N] = std::array::from_fn(|o| &from[o * dimension..][..dimension]);
        let output = S::as_mut_simd_f64s(output).0;
        let per_block = LANES / S::F64_LANES;
        let blocks = points.blocks.as_chunks::<LANES>().0.chunks_exact(dimension);
        for (index, block) in blocks.enumerate() {
            let block = &block[..dimension];
            for pair in (0..per_block).step_by(2) {
                let mut sums = [[simd.splat_f64s(0.0); 2]; N];
                for j in 0..dimension {
                    let vectors = &S::as_simd_f64s(&block[j]).0[pair..][..2];
                    for (sums, origin) in sums.iter_mut().zip(origins) {
                        let coordinate = simd.splat_f64s(origin[j]);
                        for (sum, &vector) in sums.iter_mut().zip(vectors) {
                            let difference = simd.sub_f64s(vector, coordinate);
                            *sum = simd.mul_add_f64s(difference, difference, *sum);
                        }
                    }
                }
                for (origin, sums) in sums.into_iter().enumerate() {
                    let slots = &mut output[origin * stride + index * per_block + pair..][..2];
                    for (slot, sum) in slots.iter_mut().zip(sums) {
                        *slot = if ROOT { simd.sqrt_f64s(sum) } else { sum };
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_gives_the_plain_loops_bits() {
        for (count, dimension) in [(1, 1), (7, 3), (16, 20), (37, 5)] {
            let rows: Vec<f64> = (0..count * dimension).map(|i| (i as f64 * 1.7).sin()).collect();
            let points = Points::new(rows.clone(), dimension);
            let mut arches = vec![pulp::Arch::Scalar, pulp::Arch::new()];
            #[cfg(target_arch = "x86_64")]
            arches.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
            for arch in arches {
                let mut output = buffer(0.0, count * points.stride());
                let (points, origins) = (&points, &rows);
                arch.dispatch(DistanceKernel::<true> { points, origins, output: &mut output });
                for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
                    let pairs = points.row(i).iter().zip(points.row(j));
                    let plain = pairs.fold(0.0, |sum, (a, b)| (a - b).mul_add(a - b, sum)).sqrt();
                    assert_eq!(output[i * points.stride() + j], plain);
                }
            }
        }
    }
}
