//! The orthonormal Fourier functions on [0, 1]: a constant, then a sine and a cosine per frequency.

use std::f64::consts::{SQRT_2, TAU};

use faer::Mat;

fn angular_frequency(index: usize) -> f64 {
    TAU * index.div_ceil(2) as f64
}

pub(crate) fn value(index: usize, u: f64) -> f64 {
    let angle = angular_frequency(index) * u;
    match index {
        0 => 1.0,
        _ if index % 2 == 1 => SQRT_2 * angle.sin(),
        _ => SQRT_2 * angle.cos(),
    }
}

/// The integrals of all products of two functions' derivatives.
pub(crate) fn products(size: usize, derivative: usize) -> Mat<f64> {
    Mat::from_fn(size, size, |i, j| {
        if i == j {
            angular_frequency(i).powi(2 * derivative as i32)
        } else {
            0.0
        }
    })
}

/// The integrals of each function times each derivative: a sine's is its cosine, scaled.
pub(crate) fn slope_products(size: usize) -> Mat<f64> {
    let mut products = Mat::zeros(size, size);
    for sine in (1..size).step_by(2) {
        products[(sine + 1, sine)] = angular_frequency(sine);
        products[(sine, sine + 1)] = -angular_frequency(sine);
    }
    products
}
