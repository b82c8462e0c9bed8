//! The shape-based distance and the shape extraction of k-Shape (Paparrizos and Gravano 2015).

#[cfg(test)]
mod tests;
mod transform;

use self::transform::{Complex, Factor, Transform};
use crate::aligner::{Aligner, Centre, Match, Member, dissimilarity, nearest};
use crate::lanes::{LANES, Lanes, Wide, dot, vectorised};
use crate::series::{Series, centre, normalise, square};
use crate::warp::Warp;

/// The power iteration ends when no step would move the unit vector by this much.
const PRECISION: f64 = 1e-10;
/// It takes this long only if two shapes explain the members about equally well.
const MAX_ITERATIONS: usize = 500;

/// Curves under the shape-based distance: one less the largest correlation over all shifts, with
/// zeros beyond the ends. Each channel loses its mean, and each curve its size.
#[derive(Debug)]
pub struct ShapeBased {
    series: Series,
    transform: Transform,
    /// By block of curves, then by channel.
    spectra: Vec<Vec<Complex>>,
    /// Each curve's squared length, which is 0 for a flat one.
    squares: Vec<f64>,
}

impl ShapeBased {
    /// Standardises the curves, and transforms them.
    pub fn new(series: &Series) -> Self {
        let series = series.centred().normalised();
        let transform = Transform::new(series.points());
        let curves: Vec<_> = (0..series.count())
            .map(|curve| series.curve(curve))
            .collect();
        let spectra = curves
            .chunks(LANES)
            .map(|own| spectra(&transform, own, series.points()));
        Self {
            spectra: spectra.collect(),
            squares: curves.iter().map(|own| square(own)).collect(),
            transform,
            series,
        }
    }

    /// How each curve compares with each centre. A block meets them all while it is in the cache.
    fn matches_with(&self, centres: &[Centre]) -> Vec<Vec<Match>> {
        let points = self.series.points();
        // A correlation is a convolution with the reverse.
        let reverse = |centre: &Centre| {
            let channels = centre.values.chunks(points);
            Vec::from_iter(channels.flat_map(|own| own.iter().rev().copied()))
        };
        let mut prepared = Vec::new();
        for group in Vec::from_iter(centres.iter().map(reverse)).chunks(LANES) {
            let spectra = spectra(&self.transform, group, points);
            for (lane, values) in group.iter().enumerate() {
                let own = spectra
                    .iter()
                    .map(|entry| [entry[0].0[lane], entry[1].0[lane]]);
                prepared.push((self.transform.factors(own), square(values)));
            }
        }

        let mut products = vec![[Lanes::ZERO; 2]; self.transform.size()];
        let mut matches = vec![Vec::new(); centres.len()];
        for (block, squares) in self.spectra.iter().zip(self.squares.chunks(LANES)) {
            for ((factors, square), matches) in prepared.iter().zip(&mut matches) {
                let [largest, shifts] =
                    vectorised!(|simd| self.best_shifts(simd, block, factors, &mut products));
                matches.extend(squares.iter().enumerate().map(|(lane, &own)| {
                    let product = largest.0[lane] / self.transform.leaves() as f64;
                    let distance = dissimilarity(product, [own, *square]);
                    Match {
                        loss: distance * distance,
                        warp: Warp::by(shifts.0[lane]),
                    }
                }));
            }
        }
        matches
    }

    /// For each curve of a block, its largest product with the centre, times the transform's number
    /// of leaves, and the shift there.
    #[inline(always)]
    fn best_shifts(
        &self,
        simd: impl Wide,
        block: &[Complex],
        centre: &[Factor],
        products: &mut [Complex],
    ) -> [Lanes; 2] {
        let size = self.transform.size();
        self.transform.multiply(simd, block, centre, products);
        self.transform.backward(simd, products);

        // From no shift outwards, so that a tie goes to the least.
        let last = self.series.points() - 1;
        let mut best = [[products[last][0], simd.splat(0.0)]; 2];
        for lag in 1..=last {
            let later = last + lag;
            let sides = [
                (products[last - lag][0], -(lag as f64)),
                (
                    if later < size {
                        products[later][0]
                    } else {
                        products[later - size][1]
                    },
                    lag as f64,
                ),
            ];
            for ([largest, at], (product, shift)) in best.iter_mut().zip(sides) {
                *at = simd.where_less(*largest, product, simd.splat(shift), *at);
                *largest = simd.max(*largest, product);
            }
        }
        let [[early, early_at], [late, late_at]] = best;
        [
            simd.max(early, late),
            simd.where_less(early, late, late_at, early_at),
        ]
    }

    /// A member moved to its centre's timing, and less its mean there.
    fn push_aligned(&self, member: &Member, rows: &mut Vec<f64>) {
        let points = self.series.points();
        let shift = member.found.warp.shift;
        let (lost, kept) = (shift.abs() as usize, points - shift.abs() as usize);
        for values in self.series.curve(member.curve).chunks(points) {
            let start = rows.len();
            rows.resize(start + points, 0.0);
            let row = &mut rows[start..];
            match shift > 0.0 {
                true => row[..kept].copy_from_slice(&values[lost..]),
                false => row[lost..].copy_from_slice(&values[..kept]),
            }
            centre(row);
        }
    }
}

/// The transforms of up to eight curves, one channel after another.
fn spectra(transform: &Transform, curves: &[impl AsRef<[f64]>], points: usize) -> Vec<Complex> {
    let size = transform.size();
    let mut spectra = vec![[Lanes::ZERO; 2]; curves[0].as_ref().len() / points * size];
    for (channel, spectrum) in spectra.chunks_mut(size).enumerate() {
        for (lane, curve) in curves.iter().enumerate() {
            for (entry, &value) in spectrum
                .iter_mut()
                .zip(&curve.as_ref()[channel * points..][..points])
            {
                entry[0].0[lane] = value;
            }
        }
        vectorised!(|simd| transform.forward(simd, spectrum));
    }
    spectra
}

/// The leading right singular vector of some rows, by power iteration from `vector`.
#[inline(always)]
fn leading_direction(simd: impl Wide, rows: &[f64], mut vector: Vec<f64>) -> Vec<f64> {
    for _ in 0..MAX_ITERATIONS {
        let mut next = vec![0.0; vector.len()];
        for row in rows.chunks_exact(vector.len()) {
            let weight = dot(simd, row, &vector);
            for (sum, value) in next.iter_mut().zip(row) {
                *sum += weight * value;
            }
        }
        normalise(&mut next);
        let has_moved = next
            .iter()
            .zip(&vector)
            .any(|(a, b)| (a - b).abs() > PRECISION);
        vector = next;
        if !has_moved {
            break;
        }
    }
    vector
}

impl Aligner for ShapeBased {
    fn series(&self) -> &Series {
        &self.series
    }

    fn matches(&self, centre: &Centre) -> Vec<Match> {
        self.matches_with(std::slice::from_ref(centre)).concat()
    }

    fn assign(&self, centres: &[Centre], _before: &[Member]) -> Vec<Member> {
        nearest(self.matches_with(centres).into_iter())
    }

    /// The shape with the largest sum of squared correlations with the shifted members.
    fn average(&self, centre: &Centre, members: &[Member]) -> Centre {
        let mut rows = Vec::with_capacity(members.len() * self.series.width());
        members
            .iter()
            .for_each(|member| self.push_aligned(member, &mut rows));
        let mut shape = vectorised!(|simd| leading_direction(simd, &rows, centre.values.clone()));
        // Either sign is as good a direction, and only one is like the members.
        let mut along = 0.0;
        vectorised!(|simd| for row in rows.chunks(shape.len()) {
            along += dot(simd, row, &shape);
        });
        if along < 0.0 {
            shape.iter_mut().for_each(|value| *value = -*value);
        }
        Centre::on_grid(shape)
    }
}
