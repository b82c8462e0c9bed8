//! The kernels, each through the smallest public call that it dominates.

use std::hint::black_box;
use std::sync::Arc;

use alignment::{Aligner, Dtw, Series};
use clusterers::scores::{Agreement, projection_silhouettes, silhouettes};
use clusterers::{CurveSet, Dataset, Settings};
use criterion::{Criterion, Throughput};
use fda_core::{Basis, BasisKind, Completion, Fpca, Samples, Smoother, Space};
use pulp::{Simd, WithSimd};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Four levels along the first axis, a global component, and noise in every coordinate.
fn curves(count: usize, size: usize) -> CurveSet {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let coordinate = |index: usize| {
        let normal: f64 = rng.sample(StandardNormal);
        match index % size {
            0 => (index / size % 4) as f64 + normal / 6.0,
            1 => normal,
            _ => 0.05 * normal,
        }
    };
    let space = Space::new(Basis::new(BasisKind::BSpline, 0.0, 1.0, size).unwrap()).unwrap();
    CurveSet::from_coordinates(Arc::new(space), (0..count * size).map(coordinate).collect())
        .unwrap()
}

/// The distance kernel's subtraction and fused multiply-add, with no memory in the way.
struct Peak;

impl Peak {
    const ROUNDS: usize = 100_000;
    const CHAINS: usize = 6;
}

impl WithSimd for Peak {
    /// The number of terms summed.
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let step = simd.splat_f64s(black_box(1e-9));
        let mut chains = black_box([(step, step); Self::CHAINS]);
        for _ in 0..Self::ROUNDS {
            for (difference, sum) in &mut chains {
                *difference = simd.sub_f64s(*difference, step);
                *sum = simd.mul_add_f64s(*difference, *difference, *sum);
            }
        }
        black_box(chains);
        Self::ROUNDS * Self::CHAINS * S::F64_LANES
    }
}

/// An element is one coordinate of one pair of curves, which is three operations.
fn distances(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("distances");
    let peak = || pulp::Arch::new().dispatch(Peak);
    group.throughput(Throughput::Elements(peak() as u64));
    group.bench_function("peak", |bench| bench.iter(peak));
    for (count, size) in [(2048, 20), (2048, 40)] {
        let (curves, labels) = (
            curves(count, size),
            Vec::from_iter((0..count).map(|i| i % 4)),
        );
        group.throughput(Throughput::Elements((count * count * size) as u64));
        group.bench_function(format!("silhouettes/{size}"), |bench| {
            bench.iter(|| silhouettes(&Dataset::new(&curves), &labels));
        });
    }
}

/// A cell of DTW's table, which is a subtraction, two minima and a fused multiply-add, with no
/// memory in the way.
struct CellPeak;

impl WithSimd for CellPeak {
    /// The number of cells.
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        const CHAINS: usize = 12;
        let [step, first, second] = black_box([simd.splat_f64s(1e-9); 3]);
        let mut chains = black_box([(step, step); CHAINS]);
        for _ in 0..Peak::ROUNDS {
            for (gap, cost) in &mut chains {
                *gap = simd.sub_f64s(*gap, step);
                let least = simd.min_f64s(simd.min_f64s(*cost, first), second);
                *cost = simd.mul_add_f64s(*gap, *gap, least);
            }
        }
        black_box(chains);
        Peak::ROUNDS * CHAINS * S::F64_LANES
    }
}

/// An element is one cell of one pair's table.
fn time_warping(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("dtw");
    let peak = || pulp::Arch::new().dispatch(CellPeak);
    group.throughput(Throughput::Elements(peak() as u64));
    group.bench_function("peak", |bench| bench.iter(peak));
    for points in [275, 1000] {
        // Only the last cell costs much, so no bound spares any.
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let value = |at: usize| match at % points == points - 1 {
            true => 1e3 * (at / points) as f64,
            false => 1e-3 * rng.random::<f64>(),
        };
        let dtw = Dtw::new(
            Series::new((0..200 * points).map(value).collect(), 1, points),
            points,
        );
        let centre = dtw.centre_at(0);
        group.throughput(Throughput::Elements((200 * points * points) as u64));
        group.bench_function(format!("whole-tables/{points}"), |bench| {
            bench.iter(|| dtw.matches(&centre));
        });
    }
}

fn methods(criterion: &mut Criterion) {
    for count in [200, 1026] {
        let curves = curves(count, 20);
        criterion.bench_function(&format!("fpca/{count}"), |bench| {
            bench.iter(|| Fpca::new(&curves))
        });
        // Those that align take too long for a hundred samples, and `make bench` times them.
        for kind in clusterers::kinds()
            .into_iter()
            .filter(|kind| !clusterers::aligns(kind))
        {
            let method = clusterers::method(kind, &mut Settings::new(Default::default())).unwrap();
            criterion.bench_function(&format!("{kind}/{count}"), |bench| {
                bench.iter(|| method.cluster(&Dataset::new(&curves), 4, 1));
            });
        }
    }
}

fn smoothing_and_scores(criterion: &mut Criterion) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut uniform = |count: usize| Vec::from_iter((0..count).map(|_| rng.random::<f64>()));
    let times: Vec<f64> = (0..1000).map(f64::from).collect();
    let rows: Vec<_> = (0..500).map(|_| uniform(1000)).collect();
    criterion.bench_function("smoothing/500x1000", |bench| {
        bench.iter(|| CurveSet::from_rows(&times, &rows))
    });

    let scores = uniform(10_000);
    let labels: Vec<usize> = scores.iter().map(|score| (4.0 * score) as usize).collect();
    criterion.bench_function("projection-silhouettes/10000", |bench| {
        bench.iter(|| projection_silhouettes(&scores, &labels));
    });

    // Unrelated labels leave the permutation search least to prune.
    let [truth, estimate] =
        [(); 2].map(|()| Vec::from_iter(uniform(1000).iter().map(|u| (12.0 * u).floor())));
    let agreement = Agreement::new(&truth, &estimate).unwrap();
    criterion.bench_function("permutations/12", |bench| {
        bench.iter(|| agreement.permuted_correlation())
    });
}

/// Four levels of a saturating curve, each seen at its own times.
fn own_times(count: usize, points: usize) -> Vec<(Vec<f64>, Vec<f64>)> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let curve = |index: usize| {
        let mut times = Vec::from_iter((0..points).map(|_| rng.random::<f64>()));
        times.sort_by(f64::total_cmp);
        let mut normal = || rng.sample::<f64, _>(StandardNormal);
        let (height, wave) = ((2 + index % 4) as f64, 0.3 * normal());
        let value = |t: &f64| height * t / (t + 0.2) + wave * (6.0 * t).sin() + 0.1 * normal();
        let values = times.iter().map(value).collect();
        (times, values)
    };
    (0..count).map(curve).collect()
}

fn curves_with_own_times(criterion: &mut Criterion) {
    let basis = Basis::new(BasisKind::BSpline, 0.0, 1.0, 40).unwrap();
    let smoother = Smoother::new(Arc::new(Space::new(basis).unwrap()));
    for (count, points) in [(100, 6), (1000, 6), (10_000, 6), (200, 100)] {
        let observed = own_times(count, points);
        let curves = Vec::from_iter(observed.iter().map(|(t, y)| Samples::new(t, y)));
        if points == 6 {
            criterion.bench_function(&format!("completion/{count}x{points}"), |bench| {
                bench.iter(|| Completion::fit(&smoother, &curves, None).unwrap());
            });
        } else {
            criterion.bench_function(&format!("smoothing-own-times/{count}x{points}"), |bench| {
                bench.iter(|| smoother.smooth(&curves, None).unwrap());
            });
        }
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    distances(&mut criterion);
    time_warping(&mut criterion);
    methods(&mut criterion);
    smoothing_and_scores(&mut criterion);
    curves_with_own_times(&mut criterion);
    criterion.final_summary();
}
