//! Loops over slices of numbers, and the dispatch that compiles them for each instruction set.

use std::f64::consts::{LN_2, LOG2_E};

/// Curves per block, and partial totals per sum.
pub(crate) const LANES: usize = 16;

/// Numbers aligned to cache lines, so that no vector load straddles two.
pub(crate) type Buffer<T = f64> = aligned_vec::AVec<T>;

pub(crate) fn buffer<T: Copy>(value: T, length: usize) -> Buffer<T> {
    let mut buffer = Buffer::with_capacity(0, length);
    buffer.resize(length, value);
    buffer
}

/// Compiles the body once per instruction set, and runs the best that the processor has.
/// Only code that is inlined into the body benefits.
macro_rules! vectorised {
    ($body:expr) => {
        $crate::kernels::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

/// The bound makes the closure `FnOnce` and no more. Otherwise it is called through a shim that
/// may not be inlined, and falls back to the baseline instruction set.
#[inline(always)]
pub(crate) fn dispatch<R>(body: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(body)
}

/// The sum of `term` over pairs of elements.
#[inline(always)]
pub(crate) fn sum_pairs<A: Copy, B: Copy>(a: &[A], b: &[B], term: impl Fn(A, B) -> f64) -> f64 {
    let (a_blocks, a_rest) = a.as_chunks::<LANES>();
    let (b_blocks, b_rest) = b[..a.len()].as_chunks::<LANES>();
    let mut totals = [0.0; LANES];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..LANES {
            totals[lane] += term(a[lane], b[lane]);
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum();
    add_lanes(totals) + rest
}

#[inline(always)]
pub(super) fn add_lanes(totals: [f64; LANES]) -> f64 {
    let eight: [f64; 8] = std::array::from_fn(|lane| totals[lane] + totals[lane + 8]);
    let four: [f64; 4] = std::array::from_fn(|lane| eight[lane] + eight[lane + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}

#[inline(always)]
pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| (a - b) * (a - b))
}

/// One instruction, where `f64::min` spends three on NaN.
#[inline(always)]
pub(crate) fn smaller<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn add_scaled(sums: &mut [f64], weight: f64, values: &[f64]) {
    sums.iter_mut()
        .zip(values)
        .for_each(|(sum, value)| *sum += weight * value);
}

/// Scales a vector to length 1, and returns the length that it had.
pub(crate) fn normalise(vector: &mut [f64]) -> f64 {
    let norm = fda_core::dot(vector, vector).sqrt();
    vector.iter_mut().for_each(|entry| *entry /= norm);
    norm
}

/// The mean of the values in each cluster, given the clusters' sizes.
pub(crate) fn cluster_means(values: &[f64], labels: &[usize], sizes: &[usize], means: &mut [f64]) {
    vectorised!(for (cluster, mean) in means.iter_mut().enumerate() {
        let total = sum_pairs(
            labels,
            values,
            |label, x| if label == cluster { x } else { 0.0 },
        );
        *mean = total / sizes[cluster] as f64;
    });
}

/// The least and the greatest value.
pub(crate) fn extremes(values: &[f64]) -> (f64, f64) {
    vectorised!(
        values
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| {
                (low.min(value), high.max(value))
            })
    )
}

/// The number of curves in each cluster.
pub(crate) fn count_sizes(labels: &[usize], sizes: &mut [usize]) {
    vectorised!(for (cluster, size) in sizes.iter_mut().enumerate() {
        *size = labels.iter().filter(|&&label| label == cluster).count();
    });
}

/// Labels each value with the number of cuts below it.
pub(crate) fn label_by_cuts(values: &[f64], cuts: &[f64], labels: &mut [usize]) {
    vectorised!({
        labels.fill(0);
        for &cut in cuts {
            labels
                .iter_mut()
                .zip(values)
                .for_each(|(label, &x)| *label += usize::from(x > cut));
        }
    });
}

/// `exp(−x)` for `x ≥ 0`, to 14 digits, without a call, so that loops over it are vectorised. It
/// stops falling near 1e-130, which keeps products of two results clear of slow subnormal numbers.
#[inline(always)]
pub(crate) fn decay(x: f64) -> f64 {
    /// Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    const FACTORIALS: [f64; 13] = [
        479001600.0,
        39916800.0,
        3628800.0,
        362880.0,
        40320.0,
        5040.0,
        720.0,
        120.0,
        24.0,
        6.0,
        2.0,
        1.0,
        1.0,
    ];
    let exponent = -smaller(x, 300.0);
    let rounded = exponent.mul_add(LOG2_E, ROUNDER);
    let rest = (rounded - ROUNDER).mul_add(-LN_2, exponent);
    let mut series: f64 = 0.0;
    for factorial in FACTORIALS {
        series = series.mul_add(rest, 1.0 / factorial);
    }
    f64::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 52))
}

#[inline(always)]
pub(crate) fn sum(values: &[f64]) -> f64 {
    sum_pairs(values, values, |value, _| value)
}

/// The dot product, in partial totals.
#[inline(always)]
pub(crate) fn inner(a: &[f64], b: &[f64]) -> f64 {
    sum_pairs(a, b, |a, b| a * b)
}

/// The position of the first of the least values.
#[inline(always)]
pub(crate) fn position_of_least(values: &[f64]) -> usize {
    let (blocks, rest) = values.as_chunks::<LANES>();
    let mut lanes = [f64::INFINITY; LANES];
    for block in blocks {
        for lane in 0..LANES {
            lanes[lane] = smaller(block[lane], lanes[lane]);
        }
    }
    let least = lanes
        .iter()
        .chain(rest)
        .copied()
        .fold(f64::INFINITY, smaller);
    let holds_it =
        |block: &[f64; LANES]| block.iter().fold(false, |found, &x| found | (x == least));
    let start = LANES * blocks.iter().position(holds_it).unwrap_or(blocks.len());
    let offset = values[start..].iter().position(|&value| value == least);
    offset.map_or(0, |offset| start + offset)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decay_agrees_with_the_standard_library() {
        for step in 0..3000 {
            let x = f64::from(step) * 0.0999;
            assert!((decay(x) / (-x).exp() - 1.0).abs() < 2e-14, "{x}");
        }
        assert!((0.0..1e-129).contains(&decay(f64::INFINITY)));
    }
}
