//! Several curves side by side, so that one instruction works on all of them.
//!
//! Each curve gets the operations that it would get alone, in the same order. So its result has
//! the same bits whatever its neighbours, and on any instruction set.

use std::array::from_fn;

use faer::Mat;

/// How many curves on one grid are taken at a time.
pub(crate) const WIDE: usize = 16;

/// One number for each of `N` curves.
pub(crate) type Lanes<const N: usize> = [f64; N];

/// Compiles `body` once per instruction set, and runs the best that the processor has. Only code
/// that is inlined into it benefits.
#[inline(always)]
pub(crate) fn vectorised<R>(body: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(body)
}

#[inline(always)]
pub(crate) fn add_scaled<const N: usize>(sums: &mut Lanes<N>, weight: f64, values: &Lanes<N>) {
    *sums = from_fn(|lane| sums[lane] + weight * values[lane]);
}

#[inline(always)]
pub(crate) fn dot<const N: usize>(weights: &[f64], values: &[Lanes<N>]) -> Lanes<N> {
    let mut sums = [-0.0; N];
    for (&weight, values) in weights.iter().zip(values) {
        add_scaled(&mut sums, weight, values);
    }
    sums
}

/// Replaces `x` by `(L Lᵀ)⁻¹ x`, where each column of `L` is zero but for `width` entries from
/// the diagonal down.
#[inline(always)]
pub(crate) fn solve<const N: usize>(lower: &Mat<f64>, width: usize, x: &mut [Lanes<N>]) {
    for j in 0..x.len() {
        let column = band(lower, width, j);
        let solved: Lanes<N> = from_fn(|lane| x[j][lane] / column[0]);
        x[j] = solved;
        for (later, &entry) in x[j + 1..].iter_mut().zip(&column[1..]) {
            add_scaled(later, -entry, &solved);
        }
    }
    for j in (0..x.len()).rev() {
        let column = band(lower, width, j);
        let known = dot(&column[1..], &x[j + 1..]);
        x[j] = from_fn(|lane| (x[j][lane] - known[lane]) / column[0]);
    }
}

/// Up to `width` entries of a column, from the diagonal down.
#[inline(always)]
pub(crate) fn band(lower: &Mat<f64>, width: usize, column: usize) -> &[f64] {
    let entries = &lower.col_as_slice(column)[column..];
    &entries[..width.min(entries.len())]
}
