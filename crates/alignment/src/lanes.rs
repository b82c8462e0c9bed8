//! Eight curves side by side. There are eight on any processor, so no result depends on
//! the width of the processor's vectors.

use pulp::{Arch, Simd};

pub(crate) const LANES: usize = 8;

/// One number of each of eight curves.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

impl Lanes {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);
    pub(crate) const INFINITY: Self = Self([f64::INFINITY; LANES]);

    /// The sum of the lanes, always in the same order.
    #[inline(always)]
    pub(crate) fn total(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

/// The best instruction set that the processor has.
pub(crate) fn arch() -> Arch {
    #[cfg(test)]
    if let Some(arch) = crate::testing::FORCED_ARCH.get() {
        return arch;
    }
    Arch::new()
}

/// Compiles the body once per instruction set. Only code that is inlined into it benefits.
macro_rules! vectorised {
    (|$simd:ident| $body:expr) => {
        match $crate::lanes::arch() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4($simd) => $crate::lanes::run(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3($simd) => $crate::lanes::run(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon($simd) => $crate::lanes::run(
                $simd,
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = pulp::Scalar;
                $body
            }
        }
    };
}
pub(crate) use vectorised;

/// Only a closure that is `FnOnce` and no more is sure to be inlined.
#[inline(always)]
pub(crate) fn run<R>(simd: impl Simd, body: impl FnOnce() -> R) -> R {
    simd.vectorize(body)
}

macro_rules! lanewise {
    ($(#[$doc:meta])* $name:ident = $instruction:ident($($operand:ident),+)) => {
        $(#[$doc])*
        #[inline(always)]
        fn $name(self, $($operand: Lanes),+) -> Lanes {
            let mut result = Lanes::ZERO;
            for (at, part) in Self::as_mut_simd_f64s(&mut result.0).0.iter_mut().enumerate() {
                *part = self.$instruction($(Self::as_simd_f64s(&$operand.0).0[at]),+);
            }
            result
        }
    };
}

/// Arithmetic on [`Lanes`], in as many vectors as an instruction set needs for them.
pub(crate) trait Wide: Simd {
    lanewise!(add = add_f64s(a, b));
    lanewise!(sub = sub_f64s(a, b));
    lanewise!(mul = mul_f64s(a, b));
    lanewise!(min = min_f64s(a, b));
    lanewise!(max = max_f64s(a, b));
    lanewise!(
        /// `a·b + c`, with one rounding.
        mul_add = mul_add_f64s(a, b, c)
    );

    #[inline(always)]
    fn splat(self, value: f64) -> Lanes {
        let mut result = Lanes::ZERO;
        Self::as_mut_simd_f64s(&mut result.0)
            .0
            .fill(self.splat_f64s(value));
        result
    }

    /// A bit for each lane in which `a < b`.
    #[inline(always)]
    fn less(self, a: Lanes, b: Lanes) -> u8 {
        let mut bits = 0;
        for lane in 0..LANES {
            bits |= u8::from(a.0[lane] < b.0[lane]) << lane;
        }
        bits
    }

    /// `then` in the lanes where `a < b`, and `otherwise` in the others.
    #[inline(always)]
    fn where_less(self, a: Lanes, b: Lanes, then: Lanes, mut otherwise: Lanes) -> Lanes {
        let parts = Self::as_mut_simd_f64s(&mut otherwise.0).0;
        for (at, part) in parts.iter_mut().enumerate() {
            let (a, b) = (Self::as_simd_f64s(&a.0).0, Self::as_simd_f64s(&b.0).0);
            let is_less = self.less_than_f64s(a[at], b[at]);
            *part = self.select_f64s(is_less, Self::as_simd_f64s(&then.0).0[at], *part);
        }
        otherwise
    }
}

impl Wide for pulp::Scalar {}

#[cfg(target_arch = "aarch64")]
impl Wide for pulp::aarch64::Neon {}

#[cfg(target_arch = "x86_64")]
impl Wide for pulp::x86::V3 {
    #[inline(always)]
    fn less(self, a: Lanes, b: Lanes) -> u8 {
        let (a, b) = (Self::as_simd_f64s(&a.0).0, Self::as_simd_f64s(&b.0).0);
        let low = self
            .avx
            ._mm256_movemask_pd(pulp::cast(self.less_than_f64s(a[0], b[0])));
        let high = self
            .avx
            ._mm256_movemask_pd(pulp::cast(self.less_than_f64s(a[1], b[1])));
        (low | high << 4) as u8
    }
}

#[cfg(target_arch = "x86_64")]
impl Wide for pulp::x86::V4 {
    #[inline(always)]
    fn less(self, a: Lanes, b: Lanes) -> u8 {
        self.less_than_f64s(pulp::cast(a.0), pulp::cast(b.0)).0
    }
}

/// The dot product, in a fixed number of partial totals.
#[inline(always)]
pub(crate) fn dot(simd: impl Wide, a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks(), b[..a.len()].as_chunks());
    let mut totals = Lanes::ZERO;
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        totals = simd.mul_add(Lanes(*a), Lanes(*b), totals);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    totals.total() + rest
}
