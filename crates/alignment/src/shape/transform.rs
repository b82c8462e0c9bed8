//! Convolutions of eight curves at once, by a fast Fourier transform that is planned once.
//!
//! A curve of up to N values is a polynomial, and a convolution is a product of two. Modulo
//! `x^N − i`, that product has its first N coefficients as real parts and the rest as imaginary
//! parts, so real curves need no padding to 2N. The transform splits `x^2n − r²` into `x^n − r` and
//! `x^n + r`, again and again, and leaves its results in that order, which a product does not mind.
//!
//! The crates for this run their vectors along one signal, and so round differently on each
//! instruction set.

use crate::lanes::{Lanes, Wide};

/// A real and an imaginary part.
pub(super) type Complex<T = Lanes> = [T; 2];

#[derive(Debug)]
pub(super) struct Transform {
    /// Each split's `r`, as a binary tree whose top is at 1. There are N entries.
    roots: Vec<Complex<f64>>,
}

impl Transform {
    pub(super) fn new(points: usize) -> Self {
        let mut roots = vec![[0.0, 1.0]];
        for node in 1..points.next_power_of_two() {
            let [re, im] = square_root(roots[node / 2]);
            roots.push(if node > 1 && node % 2 == 1 {
                [-im, re]
            } else {
                [re, im]
            });
        }
        Self { roots }
    }

    /// N.
    pub(super) fn size(&self) -> usize {
        self.roots.len()
    }

    #[inline(always)]
    fn root(&self, simd: impl Wide, node: usize, sign: f64) -> [Lanes; 3] {
        let [re, im] = self.roots[node];
        [
            simd.splat(re),
            simd.splat(sign * im),
            simd.splat(-sign * im),
        ]
    }

    #[inline(always)]
    pub(super) fn forward(&self, simd: impl Wide, values: &mut [Complex]) {
        for level in 0..self.size().ilog2() {
            let half = self.size() >> (level + 1);
            for (node, part) in (1 << level..).zip(values.chunks_exact_mut(2 * half)) {
                let root = self.root(simd, node, 1.0);
                let (lows, highs) = part.split_at_mut(half);
                for (low, high) in lows.iter_mut().zip(highs) {
                    [*low, *high] = sum_and_difference(simd, *low, times(simd, *high, root));
                }
            }
        }
    }

    /// Undoes [`forward`](Self::forward), but for a factor of N. It runs far more often, so it
    /// takes two levels in each pass over the memory.
    #[inline(always)]
    pub(super) fn backward(&self, simd: impl Wide, values: &mut [Complex]) {
        let mut length = 1;
        while 4 * length <= self.size() {
            let parts = values.chunks_exact_mut(4 * length);
            for (node, part) in (self.size() / (4 * length)..).zip(parts) {
                let outer = self.root(simd, node, -1.0);
                let (left, right) = (
                    self.root(simd, 2 * node, -1.0),
                    self.root(simd, 2 * node + 1, -1.0),
                );
                let (lows, highs) = part.split_at_mut(2 * length);
                let ((a, b), (c, d)) = (lows.split_at_mut(length), highs.split_at_mut(length));
                for ((a, b), (c, d)) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)) {
                    let (low, high) = (join(simd, *a, *b, left), join(simd, *c, *d, right));
                    [*a, *c] = join(simd, low[0], high[0], outer);
                    [*b, *d] = join(simd, low[1], high[1], outer);
                }
            }
            length *= 4;
        }
        if length < self.size() {
            let root = self.root(simd, 1, -1.0);
            let (lows, highs) = values.split_at_mut(length);
            for (low, high) in lows.iter_mut().zip(highs) {
                [*low, *high] = join(simd, *low, *high, root);
            }
        }
    }
}

/// Of a number on the upper half of the unit circle. Unlike a sine, it has the same bits everywhere.
fn square_root([re, im]: Complex<f64>) -> Complex<f64> {
    let larger = ((1.0 + re.abs()) / 2.0).sqrt();
    let smaller = im / (2.0 * larger);
    if re >= 0.0 {
        [larger, smaller]
    } else {
        [smaller, larger]
    }
}

/// The factor comes as its real part, its imaginary part, and the negative of that.
#[inline(always)]
pub(super) fn times(simd: impl Wide, [re, im]: Complex, factor: [Lanes; 3]) -> Complex {
    [
        simd.mul_add(re, factor[0], simd.mul(im, factor[2])),
        simd.mul_add(im, factor[0], simd.mul(re, factor[1])),
    ]
}

#[inline(always)]
fn sum_and_difference(simd: impl Wide, a: Complex, b: Complex) -> [Complex; 2] {
    [
        [simd.add(a[0], b[0]), simd.add(a[1], b[1])],
        [simd.sub(a[0], b[0]), simd.sub(a[1], b[1])],
    ]
}

#[inline(always)]
fn join(simd: impl Wide, low: Complex, high: Complex, root: [Lanes; 3]) -> [Complex; 2] {
    let [sum, difference] = sum_and_difference(simd, low, high);
    [sum, times(simd, difference, root)]
}
