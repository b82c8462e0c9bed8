//! What the tests of the kernels share.

use std::cell::Cell;
use std::fmt::Debug;

use pulp::Arch;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::series::Series;

thread_local!(pub(crate) static FORCED_ARCH: Cell<Option<Arch>> = const { Cell::new(None) });

/// What `compute` gives, which must be the same on every instruction set that this processor has.
pub(crate) fn on_every_arch<T: PartialEq + Debug>(compute: impl Fn() -> T) -> T {
    let best = compute();
    #[cfg(target_arch = "x86_64")]
    let narrower = pulp::x86::V3::try_new().map(Arch::V3);
    #[cfg(not(target_arch = "x86_64"))]
    let narrower = None;
    for arch in narrower.into_iter().chain([Arch::Scalar]) {
        FORCED_ARCH.set(Some(arch));
        assert_eq!(compute(), best, "{arch:?}");
    }
    FORCED_ARCH.set(None);
    best
}

/// Random walks. Whole steps make many paths tie.
pub(crate) fn walks(
    seed: u64,
    count: usize,
    channels: usize,
    points: usize,
    whole: bool,
) -> Series {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut level = 0.0;
    let value = |index: usize| {
        let step: f64 = rng.random_range(-1.5..1.5);
        level *= f64::from(!index.is_multiple_of(points));
        level += if whole { step.round() } else { step };
        level
    };
    Series::new(
        (0..count * channels * points).map(value).collect(),
        channels,
        points,
    )
}
