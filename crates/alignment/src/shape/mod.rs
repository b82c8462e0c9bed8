//! The shape-based distance and the shape extraction of k-Shape (Paparrizos and Gravano 2015).

#[cfg(test)]
mod tests;
mod transform;

use self::transform::{Complex, Transform, times};
use crate::aligner::{Aligner, Centre, Match, Member, dissimilarity};
use crate::lanes::{LANES, Lanes, Wide, dot, vectorised};
use crate::series::{Series, centre, normalise};
use crate::warp::Warp;

/// The power iteration ends when no step would move the unit vector by this much.
const PRECISION: f64 = 1e-10;
/// It takes this long only if two shapes explain the members about equally well.
const MOST_ITERATIONS: usize = 500;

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
            squares: curves
                .iter()
                .map(|own| own.iter().map(|x| x * x).sum())
                .collect(),
            transform,
            series,
        }
    }

    /// For each curve of a block, N times its largest product with the centre, and the shift there.
    #[inline(always)]
    fn best_shifts(
        &self,
        simd: impl Wide,
        block: &[Complex],
        centre: &[Complex<f64>],
        products: &mut [Complex],
    ) -> [Lanes; 2] {
        let size = self.transform.size();
        for (channel, (block, centre)) in block.chunks(size).zip(centre.chunks(size)).enumerate() {
            for ((sum, &own), &[re, im]) in products.iter_mut().zip(block).zip(centre) {
                let term = times(simd, own, [simd.splat(re), simd.splat(im), simd.splat(-im)]);
                *sum = match channel {
                    0 => term,
                    _ => [simd.add(sum[0], term[0]), simd.add(sum[1], term[1])],
                };
            }
        }
        self.transform.backward(simd, products);

        // From no shift outwards, so that a tie goes to the least.
        let last = self.series.points() - 1;
        let mut best = [[products[last][0], simd.splat(0.0)]; 2];
        for lag in 1..=last {
            let later = last + lag;
            let sides = [
                (products[last - lag][0], -(lag as f64)),
                (
                    products[later & (size - 1)][usize::from(later >= size)],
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
fn spectra(transform: &Transform, curves: &[&[f64]], points: usize) -> Vec<Complex> {
    let size = transform.size();
    let mut spectra = vec![[Lanes::ZERO; 2]; curves[0].len() / points * size];
    for (channel, spectrum) in spectra.chunks_mut(size).enumerate() {
        for (lane, curve) in curves.iter().enumerate() {
            for (entry, &value) in spectrum
                .iter_mut()
                .zip(&curve[channel * points..][..points])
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
    for _ in 0..MOST_ITERATIONS {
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
        let (points, size) = (self.series.points(), self.transform.size());
        // A correlation is a convolution with the reverse.
        let reversed = centre
            .values
            .chunks(points)
            .flat_map(|own| own.iter().rev());
        let spectrum = spectra(
            &self.transform,
            &[&Vec::from_iter(reversed.copied())],
            points,
        );
        let spectrum: Vec<_> = spectrum
            .iter()
            .map(|own| own.map(|part| part.0[0]))
            .collect();
        let square = centre.values.iter().map(|x| x * x).sum();

        let mut products = vec![[Lanes::ZERO; 2]; size];
        let mut matches = Vec::with_capacity(self.squares.len());
        for (block, squares) in self.spectra.iter().zip(self.squares.chunks(LANES)) {
            let [largest, shifts] =
                vectorised!(|simd| self.best_shifts(simd, block, &spectrum, &mut products));
            matches.extend(squares.iter().enumerate().map(|(lane, &own)| {
                let distance = dissimilarity(largest.0[lane] / size as f64, [own, square]);
                Match {
                    loss: distance * distance,
                    warp: Warp::by(shifts.0[lane]),
                }
            }));
        }
        matches
    }

    /// The shape with the largest sum of squared correlations with the shifted members.
    fn average(&self, centre: &Centre, members: &[Member]) -> Centre {
        let mut rows = Vec::with_capacity(members.len() * self.series.width());
        members
            .iter()
            .for_each(|member| self.push_aligned(member, &mut rows));
        let mut shape = vectorised!(|simd| leading_direction(simd, &rows, centre.values.clone()));
        // Either sign is as good a direction, and only one is like the members.
        let along = |row: &[f64]| row.iter().zip(&shape).map(|(a, b)| a * b).sum::<f64>();
        if rows.chunks(shape.len()).map(along).sum::<f64>() < 0.0 {
            shape.iter_mut().for_each(|value| *value = -*value);
        }
        Centre::on_grid(shape)
    }
}
