//! What reading a file gives.

use std::sync::Arc;

use crate::traits::Traits;

/// One observed curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Not empty, and unique within a [`Reading`].
    pub id: String,
    /// Finite and strictly ascending. Curves on one grid share one allocation.
    pub times: Arc<[f64]>,
    /// A value for each time; NaN where it is missing.
    pub values: Vec<f64>,
}

/// The curves of one or more files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The curves, in input order.
    pub curves: Vec<Curve>,
    /// For each file, a sentence on what was read, then one on each thing left out or assumed.
    pub notes: Vec<String>,
    /// For each curve, the class label that its file carries, as `.ts` and `.arff` files do.
    pub classes: Option<Vec<String>>,
    pub(crate) traits: Traits,
}
