//! Known warps, and the search against a plain one over a fine grid of them.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::kmeans::kmeans;
use crate::testing::on_every_arch;

const POINTS: usize = 101;
const AFFINE: Limits = Limits {
    shift: 30.0,
    stretch: 1.5,
};
const SHIFTS: Limits = Limits {
    stretch: 1.0,
    ..AFFINE
};

type Shape = fn(f64) -> f64;

fn bump(t: f64) -> f64 {
    (-((t - 0.5) / 0.1).powi(2)).exp()
}

fn two_bumps(t: f64) -> f64 {
    bump(t + 0.12) + 0.7 * bump(t - 0.15)
}

/// It is not level at the ends, so each curve shows a part that others lack.
fn chirp(t: f64) -> f64 {
    (TAU * t).sin() + (TAU * t * t).sin()
}

fn warps(seed: u64, count: usize, limits: Limits) -> Vec<Warp> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut draw = || Warp {
        shift: rng.random_range(-12.0..12.0),
        stretch: rng.random_range(0.85..1.15),
    };
    (0..count).map(|_| limits.clamp(draw())).collect()
}

/// The curves take the shapes in turn.
fn warped(shapes: &[Shape], warps: &[Warp]) -> Series {
    let curve = |(warp, shape): (&Warp, &Shape)| {
        let value = |time: usize| shape(warp.inverse().position(time as f64, POINTS) / 100.0);
        Vec::from_iter((0..POINTS).map(value))
    };
    Series::new(
        warps
            .iter()
            .zip(shapes.iter().cycle())
            .flat_map(curve)
            .collect(),
        1,
        POINTS,
    )
}

/// The most that two warps differ at any time, in steps.
fn gap(a: Warp, b: Warp) -> f64 {
    (a.shift - b.shift).abs() + 50.0 * (a.stretch - b.stretch).abs()
}

#[test]
fn known_warps_are_recovered_to_a_fraction_of_a_step() {
    for (seed, limits) in (0..).zip([SHIFTS, AFFINE, SHIFTS, AFFINE]) {
        for measure in [Measure::Shape, Measure::L2] {
            let truth = warps(seed, 45, limits);
            let curves =
                Registration::new(&warped(&[bump, two_bumps, chirp], &truth), measure, limits);
            let solution = on_every_arch(|| kmeans(&curves, &[0, 1, 2]).unwrap());
            for member in &solution.members {
                assert_eq!(member.cluster, member.curve % 3);
                let clock = Warp::centring(truth.iter().copied().skip(member.cluster).step_by(3));
                let error = gap(member.found.warp, truth[member.curve].on(clock));
                assert!(
                    error < 0.3,
                    "{measure:?} {limits:?} {member:?} is off by {error}"
                );
            }
        }
    }
}

#[test]
fn the_search_finds_what_a_plain_one_does() {
    for measure in [Measure::Shape, Measure::L2] {
        let mut truth = warps(7, 6, AFFINE);
        truth[0] = Warp::NONE;
        let skewed: Shape = |t| two_bumps(t) * (0.6 + t);
        let curves = Registration::new(&warped(&[two_bumps, skewed], &truth), measure, AFFINE);
        let centre = curves.centre_at(0);
        let template = curves.template(&centre);
        for (curve, found) in curves.matches(&centre).iter().enumerate() {
            let loss = |warp: Warp| {
                let back = warp.inverse();
                let pairs = curves.series.curve(curve).iter().zip(0..);
                let pairs = pairs.map(|(x, time)| {
                    (x, template.value(0, back.position(f64::from(time), POINTS)))
                });
                let [xx, xt, tt] = pairs.fold([0.0; 3], |s, (x, t)| {
                    [s[0] + x * x, s[1] + x * t, s[2] + t * t]
                });
                match measure {
                    Measure::Shape => 1.0 - xt / (xx * tt).sqrt(),
                    Measure::L2 => (xx - 2.0 * xt + tt) / POINTS as f64,
                }
            };
            let fine = (-120..=120).flat_map(|shift| {
                (67..=150).map(move |stretch| Warp {
                    shift: f64::from(shift) / 4.0,
                    stretch: f64::from(stretch) / 100.0,
                })
            });
            let least = fine.map(loss).fold(f64::MAX, f64::min);
            assert!((found.loss - loss(found.warp)).abs() < 1e-12);
            assert!(
                found.loss <= 1.01 * least + 1e-12,
                "{found:?} against {least}"
            );
        }
    }
}

#[test]
fn only_clusters_of_one_shape_share_a_clock() {
    let timings = [
        Warp::by(-10.0),
        Warp::by(5.0),
        Warp {
            shift: 14.0,
            stretch: 1.2,
        },
    ];
    let means = warped(&[two_bumps, chirp, two_bumps], &timings);
    let member = |cluster| Member {
        curve: cluster,
        cluster,
        found: Match {
            loss: 0.0,
            warp: Warp::NONE,
        },
    };
    let clocks = common_clocks(&means, &[0, 1, 2].map(member), AFFINE);
    assert_eq!(clocks[0].0, clocks[2].0);
    assert_eq!(clocks[1], (1, Warp::NONE));
    let centring = Warp::centring([timings[0], timings[2]].into_iter());
    assert!(
        [0, 2]
            .iter()
            .all(|&at| gap(clocks[at].1, timings[at].on(centring)) < 0.2)
    );
}
