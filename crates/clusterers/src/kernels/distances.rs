use pulp::{Simd, WithSimd};

use super::points::Points;
use super::real::Real;
use super::recycled::Recycled;
use super::vectors::buffer;

/// Up to this many points the distance matrix is kept (32 MB). Above it, rows are recomputed.
const MAX_STORED: usize = 2000;
/// Origins that the kernel serves at once.
pub(crate) const TILE: usize = 4;

impl<T: Real> Points<T> {
    /// For each origin, a [`stride`](Self::stride) of squared distances to the points.
    pub(crate) fn squared_distances(&self, origins: &[T], output: &mut [T]) {
        pulp::Arch::new().dispatch(Kernel::<T, false> {
            points: self,
            origins,
            output,
        });
    }

    /// For each origin, a [`stride`](Self::stride) of distances to the points.
    pub(crate) fn distances(&self, origins: &[T], output: &mut [T]) {
        pulp::Arch::new().dispatch(Kernel::<T, true> {
            points: self,
            origins,
            output,
        });
    }
}

/// The L² distances between all points.
#[derive(Debug)]
pub(crate) struct Distances<T: Real = f64>(Option<Recycled<T>>);

impl<T: Real> Distances<T> {
    pub(crate) fn new(points: &Points<T>) -> Self {
        let count = points.count();
        if count > MAX_STORED {
            return Self(None);
        }
        let mut matrix = Recycled::new(count * points.stride());
        points.distances(points.rows(0, count), &mut matrix);
        Self(Some(matrix))
    }

    /// Visits the distances to all points from each tile of points.
    #[inline(always)]
    pub(crate) fn for_each_tile(
        &self,
        points: &Points<T>,
        tiles: impl Iterator<Item = [usize; TILE]>,
        mut visit: impl FnMut([usize; TILE], [&[T]; TILE]),
    ) {
        let stride = points.stride();
        let mut scratch = buffer(
            T::default(),
            if self.0.is_some() { 0 } else { TILE * stride },
        );
        for tile in tiles {
            let (matrix, rows) = match &self.0 {
                Some(matrix) => (&matrix[..], tile),
                None => {
                    points.distances(&points.gather(&tile), &mut scratch);
                    (&scratch[..], std::array::from_fn(|row| row))
                }
            };
            visit(
                tile,
                std::array::from_fn(|i| &matrix[rows[i] * stride..][..stride]),
            );
        }
    }

    /// Visits each point's distances to all points, in order.
    #[inline(always)]
    pub(crate) fn for_each_row(&self, points: &Points<T>, mut visit: impl FnMut(usize, &[T])) {
        let all: Vec<usize> = (0..points.count()).collect();
        self.for_each_tile(
            points,
            tiles_of(&all),
            #[inline(always)]
            |tile, rows| {
                for i in (0..TILE).filter(|&i| !is_padding(tile, i)) {
                    visit(tile[i], rows[i]);
                }
            },
        );
    }
}

/// Distinct points, a tile at a time. The last tile is padded with its last point.
pub(crate) fn tiles_of(points: &[usize]) -> impl Iterator<Item = [usize; TILE]> + '_ {
    points
        .chunks(TILE)
        .map(|tile| std::array::from_fn(|i| tile[i.min(tile.len() - 1)]))
}

#[inline(always)]
pub(crate) fn is_padding(tile: [usize; TILE], i: usize) -> bool {
    i > 0 && tile[i] == tile[i - 1]
}

struct Kernel<'a, T, const ROOT: bool> {
    points: &'a Points<T>,
    origins: &'a [T],
    output: &'a mut [T],
}

impl<T: Real, const ROOT: bool> WithSimd for Kernel<'_, T, ROOT> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self {
            points,
            origins,
            output,
        } = self;
        let tiles = origins.chunks(TILE * points.dimension());
        for (origins, output) in tiles.zip(output.chunks_mut(TILE * points.stride())) {
            match origins.len() / points.dimension() {
                1 => Self::tile::<S, 1>(simd, points, origins, output),
                2 => Self::tile::<S, 2>(simd, points, origins, output),
                3 => Self::tile::<S, 3>(simd, points, origins, output),
                _ => Self::tile::<S, TILE>(simd, points, origins, output),
            }
        }
    }
}

impl<T: Real, const ROOT: bool> Kernel<'_, T, ROOT> {
    /// Two vectors of points against `N` origins at once, so that each load feeds `N` sums.
    /// Differences are squared directly: expanding the square would lose close pairs to rounding.
    #[inline(always)]
    fn tile<S: Simd, const N: usize>(simd: S, points: &Points<T>, from: &[T], output: &mut [T]) {
        let dimension = points.dimension();
        let per_block = T::BLOCK * size_of::<T>() / size_of::<T::Vector<S>>();
        let stride = points.stride() / T::BLOCK * per_block;
        let origins: [&[T]; N] = std::array::from_fn(|o| &from[o * dimension..][..dimension]);
        let output = T::vectors_mut::<S>(output);
        for (index, block) in T::vectors::<S>(points.blocks())
            .chunks_exact(dimension * per_block)
            .enumerate()
        {
            for pair in (0..per_block).step_by(2) {
                let mut sums = [[T::default().splat(simd); 2]; N];
                for (j, vectors) in (0..dimension).zip(block.chunks_exact(per_block)) {
                    for (sums, origin) in sums.iter_mut().zip(origins) {
                        let coordinate = origin[j].splat(simd);
                        for (sum, &vector) in sums.iter_mut().zip(&vectors[pair..][..2]) {
                            *sum = T::add_squared_gap(simd, *sum, vector, coordinate);
                        }
                    }
                }
                for (origin, sums) in sums.into_iter().enumerate() {
                    let slots = &mut output[origin * stride + index * per_block + pair..][..2];
                    for (slot, sum) in slots.iter_mut().zip(sums) {
                        *slot = if ROOT { T::root(simd, sum) } else { sum };
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(count: usize, dimension: usize) -> Points {
        Points::new(
            (0..count * dimension)
                .map(|i| (i as f64 * 1.7).sin())
                .collect(),
            dimension,
        )
    }

    fn plain(points: &Points, i: usize, j: usize) -> f64 {
        let pairs = points.row(i).iter().zip(points.row(j));
        pairs
            .fold(0.0, |sum, (a, b)| (a - b).mul_add(a - b, sum))
            .sqrt()
    }

    #[test]
    fn every_instruction_set_gives_the_plain_loops_bits() {
        let arches = [
            pulp::Arch::Scalar,
            pulp::Arch::new(),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map_or(pulp::Arch::Scalar, pulp::Arch::V3),
        ];
        for (count, dimension) in [(1, 1), (6, 3), (16, 20), (39, 5)] {
            let points = &points(count, dimension);
            for arch in &arches {
                let (origins, mut output) =
                    (points.rows(0, count), buffer(0.0, count * points.stride()));
                arch.dispatch(Kernel::<f64, true> {
                    points,
                    origins,
                    output: &mut output,
                });
                for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
                    assert_eq!(output[i * points.stride() + j], plain(points, i, j));
                }
            }
        }
    }

    #[test]
    fn stored_reused_and_recomputed_rows_are_all_right() {
        for count in [50, 21, MAX_STORED + 1] {
            let (points, mut visited) = (points(count, 3), 0);
            Distances::new(&points).for_each_row(&points, |i, row| {
                assert!(i == visited && (0..count).all(|j| row[j] == plain(&points, i, j)));
                visited += 1;
            });
            assert_eq!(visited, count);
        }
    }
}
