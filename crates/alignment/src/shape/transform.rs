//! Convolutions of eight curves at once, by a fast Fourier transform that is planned once.
//!
//! A curve of up to N values is a polynomial, and a convolution is a product of two. Modulo
//! `x^N − i`, that product has its first N coefficients as real parts and the rest as imaginary
//! parts, so real curves need no padding to 2N. The transform splits `x^2n − r²` into `x^n − r` and
//! `x^n + r`, again and again, down to *leaves* of a few coefficients, which are multiplied term by
//! term. So N need not be a power of two.
//!
//! The crates for this run their vectors along one signal, and so round differently on each
//! instruction set.

use crate::lanes::{Lanes, Wide};

/// A real and an imaginary part.
pub(super) type Complex<T = Lanes> = [T; 2];

/// A complex number's real part, its imaginary part, and the negative of that.
pub(super) type Factor<T = f64> = [T; 3];

#[derive(Debug)]
pub(super) struct Transform {
    /// Each split's `r`, as a binary tree whose top is at 1. There are as many entries as leaves.
    roots: Vec<Complex<f64>>,
    /// The coefficients of a leaf.
    leaf: usize,
}

impl Transform {
    pub(super) fn new(points: usize) -> Self {
        let leaves = |leaf: usize| points.div_ceil(leaf).next_power_of_two();
        let shorter = |a: usize, b: usize| if b * leaves(b) < a * leaves(a) { b } else { a };
        let leaf = [3, 5].into_iter().fold(2, shorter);
        let mut roots = vec![[0.0, 1.0]];
        for node in 1..leaves(leaf) {
            let [re, im] = square_root(roots[node / 2]);
            roots.push(if node > 1 && node % 2 == 1 {
                [-im, re]
            } else {
                [re, im]
            });
        }
        Self { roots, leaf }
    }

    /// N.
    pub(super) fn size(&self) -> usize {
        self.leaves() * self.leaf
    }

    pub(super) fn leaves(&self) -> usize {
        self.roots.len()
    }

    /// A transformed curve, laid out for [`multiply`](Self::multiply). In a leaf, modulo `x^n − r`,
    /// its coefficients come from the last to the first, and then again times `r`, as they wrap.
    pub(super) fn factors(&self, transformed: impl Iterator<Item = Complex<f64>>) -> Vec<Factor> {
        let (values, mut factors) = (Vec::from_iter(transformed), Vec::new());
        let nodes = (self.leaves()..2 * self.leaves()).cycle();
        for (node, leaf) in nodes.zip(values.chunks(self.leaf)) {
            let sign = if node > 1 && node % 2 == 1 { -1.0 } else { 1.0 };
            let [c, s] = self.roots[node / 2].map(|part| sign * part);
            let wrapped = |&[re, im]: &Complex<f64>| [re * c - im * s, re * s + im * c];
            let all = (leaf.iter().rev().copied()).chain(leaf.iter().rev().map(wrapped));
            factors.extend(all.map(|[re, im]| [re, im, -im]));
        }
        factors
    }

    /// The products of transformed curves with one other, summed over their channels.
    #[inline(always)]
    pub(super) fn multiply(
        &self,
        simd: impl Wide,
        curves: &[Complex],
        factors: &[Factor],
        products: &mut [Complex],
    ) {
        match self.leaf {
            2 => multiply::<2>(simd, curves, factors, products),
            3 => multiply::<3>(simd, curves, factors, products),
            _ => multiply::<5>(simd, curves, factors, products),
        }
    }

    #[inline(always)]
    fn root(&self, simd: impl Wide, node: usize, sign: f64) -> Factor<Lanes> {
        let [re, im] = self.roots[node];
        [
            simd.splat(re),
            simd.splat(sign * im),
            simd.splat(-sign * im),
        ]
    }

    #[inline(always)]
    pub(super) fn forward(&self, simd: impl Wide, values: &mut [Complex]) {
        for level in 0..self.leaves().ilog2() {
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

    /// Undoes [`forward`](Self::forward), but for a factor of the number of leaves. It runs far more
    /// often, so it takes two levels in each pass over the memory.
    #[inline(always)]
    pub(super) fn backward(&self, simd: impl Wide, values: &mut [Complex]) {
        let mut length = self.leaf;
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

#[inline(always)]
fn multiply<const LEAF: usize>(
    simd: impl Wide,
    curves: &[Complex],
    factors: &[Factor],
    products: &mut [Complex],
) {
    let channels = (curves.chunks(products.len())).zip(factors.chunks(2 * products.len()));
    for (channel, (curves, factors)) in channels.enumerate() {
        let leaves = (curves.as_chunks::<LEAF>().0.iter()).zip(factors.chunks_exact(2 * LEAF));
        for (sums, (own, factors)) in products.as_chunks_mut::<LEAF>().0.iter_mut().zip(leaves) {
            for (power, sum) in sums.iter_mut().enumerate() {
                let [mut re, mut im] = if channel == 0 {
                    [simd.splat(0.0); 2]
                } else {
                    *sum
                };
                for (&[a, b], &[c, s, minus_s]) in own.iter().zip(&factors[LEAF - 1 - power..]) {
                    re = simd.mul_add(a, simd.splat(c), simd.mul_add(b, simd.splat(minus_s), re));
                    im = simd.mul_add(b, simd.splat(c), simd.mul_add(a, simd.splat(s), im));
                }
                *sum = [re, im];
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

#[inline(always)]
fn times(simd: impl Wide, [re, im]: Complex, factor: Factor<Lanes>) -> Complex {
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
fn join(simd: impl Wide, low: Complex, high: Complex, root: Factor<Lanes>) -> [Complex; 2] {
    let [sum, difference] = sum_and_difference(simd, low, high);
    [sum, times(simd, difference, root)]
}
