use std::cell::RefCell;
use std::thread::LocalKey;

use pulp::Simd;

use super::vectors::{Buffer, LANES};

/// The precisions that distances are computed in.
pub(crate) trait Real: Copy + Default + 'static {
    /// Points per block: two of the widest vectors.
    const BLOCK: usize = LANES * size_of::<f64>() / size_of::<Self>();

    type Vector<S: Simd>: Copy;

    fn vectors<S: Simd>(values: &[Self]) -> &[Self::Vector<S>];
    fn vectors_mut<S: Simd>(values: &mut [Self]) -> &mut [Self::Vector<S>];
    fn splat<S: Simd>(self, simd: S) -> Self::Vector<S>;
    /// `sum + (a − b)²`, with one rounding for the product and the sum.
    fn add_squared_gap<S: Simd>(
        simd: S,
        sum: Self::Vector<S>,
        a: Self::Vector<S>,
        b: Self::Vector<S>,
    ) -> Self::Vector<S>;
    fn root<S: Simd>(simd: S, squares: Self::Vector<S>) -> Self::Vector<S>;

    /// This thread's store for [`Recycled`](super::Recycled).
    fn spare_buffers() -> &'static LocalKey<RefCell<Vec<Buffer<Self>>>>;
}

macro_rules! real {
    ($real:ty: $vector:ident, $view:ident, $view_mut:ident, $splat:ident, $sub:ident, $fma:ident, $sqrt:ident) => {
        impl Real for $real {
            type Vector<S: Simd> = S::$vector;

            #[inline(always)]
            fn vectors<S: Simd>(values: &[Self]) -> &[S::$vector] {
                S::$view(values).0
            }

            #[inline(always)]
            fn vectors_mut<S: Simd>(values: &mut [Self]) -> &mut [S::$vector] {
                S::$view_mut(values).0
            }

            #[inline(always)]
            fn splat<S: Simd>(self, simd: S) -> S::$vector {
                simd.$splat(self)
            }

            #[inline(always)]
            fn add_squared_gap<S: Simd>(simd: S, sum: S::$vector, a: S::$vector, b: S::$vector) -> S::$vector {
                let gap = simd.$sub(a, b);
                simd.$fma(gap, gap, sum)
            }

            #[inline(always)]
            fn root<S: Simd>(simd: S, squares: S::$vector) -> S::$vector {
                simd.$sqrt(squares)
            }

            fn spare_buffers() -> &'static LocalKey<RefCell<Vec<Buffer<Self>>>> {
                thread_local!(static SPARE: RefCell<Vec<Buffer<$real>>> = RefCell::default());
                &SPARE
            }
        }
    };
}

real!(f32: f32s, as_simd_f32s, as_mut_simd_f32s, splat_f32s, sub_f32s, mul_add_f32s, sqrt_f32s);
real!(f64: f64s, as_simd_f64s, as_mut_simd_f64s, splat_f64s, sub_f64s, mul_add_f64s, sqrt_f64s);
