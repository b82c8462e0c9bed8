//! The slowest mode of a random walk, by Lanczos's iteration.

use fda_core::top_eigenpair;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::bridges::Bridge;
use super::links::Links;
use crate::error::FitError;
use crate::kernels::{add_scaled, inner, normalise, vectorised};

/// The iteration ends when the eigenvector's residual is below this.
const TOLERANCE: f64 = 1e-10;
/// A check costs about as much as this many steps.
const STEPS_PER_CHECK: usize = 16;

/// The second largest eigenvalue of the walk on a symmetric matrix of positive weights and some
/// bridges, and its right eigenvector. The largest is 1, for the constant vector.
pub(super) fn slowest_mode(
    weights: &Links,
    bridges: &[Bridge],
) -> Result<(f64, Vec<f64>), FitError> {
    let count = weights.rows().len();
    let degrees = weighted_sums(weights, bridges, &vec![1.0; count]);
    let root_degrees: Vec<f64> = degrees.into_iter().map(f64::sqrt).collect();
    let unscaled = |vector: &[f64]| -> Vec<f64> {
        vector
            .iter()
            .zip(&root_degrees)
            .map(|(entry, root)| entry / root)
            .collect()
    };

    // The walk has the eigenvalues of D^(−1/2) W D^(−1/2), which is symmetric. Its known first
    // eigenvector heads the basis, so that all later vectors are kept clear of it.
    let mut basis = vec![root_degrees.clone()];
    normalise(&mut basis[0]);
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut next: Vec<f64> = (0..count).map(|i| i as f64 + rng.random::<f64>()).collect();
    orthonormalise(&mut next, &basis);

    let mut diagonal = Vec::new();
    let mut beside = Vec::new();
    loop {
        let product = unscaled(&weighted_sums(weights, bridges, &unscaled(&next)));
        diagonal.push(inner(&product, &next));
        basis.push(std::mem::replace(&mut next, product));
        let remainder = orthonormalise(&mut next, &basis);

        let exhausted = remainder < TOLERANCE || basis.len() == count;
        if exhausted || diagonal.len().is_multiple_of(STEPS_PER_CHECK) {
            let (value, mix) = top_eigenpair(&diagonal, &beside)?;
            if exhausted || remainder * mix[beside.len()].abs() < TOLERANCE {
                let mut vector = vec![0.0; count];
                for (&share, member) in mix.iter().zip(&basis[1..]) {
                    add_scaled(&mut vector, share, member);
                }
                return Ok((value, unscaled(&vector)));
            }
        }
        beside.push(remainder);
    }
}

/// For each point, the sum of the values at the other ends of its links, each times its weight.
fn weighted_sums(weights: &Links, bridges: &[Bridge], values: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; values.len()];
    vectorised!(for (sum, row) in sums.iter_mut().zip(weights.rows()) {
        *sum = inner(row, values);
    });
    for bridge in bridges {
        bridge.carry(values, &mut sums);
    }
    sums
}

/// Returns the length of what lay outside the basis. The second pass removes the first's rounding.
fn orthonormalise(vector: &mut [f64], basis: &[Vec<f64>]) -> f64 {
    vectorised!(for member in basis.iter().chain(basis) {
        let overlap = inner(vector, member);
        add_scaled(vector, -overlap, member);
    });
    normalise(vector)
}
