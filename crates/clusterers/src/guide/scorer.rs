//! All that is needed to estimate the value of a new curve.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::average::{Average, Estimate};
use super::features::Features;
use super::kernels::Kernels;
use crate::dataset::Dataset;
use crate::error::FitError;
use crate::kernels::squared_distance;
use crate::path::Path;

/// The features are learnt from up to so many curves, and the kernels' scales from fewer.
const FEATURE_SAMPLE: usize = 2000;
const KERNEL_SAMPLE: usize = 100;
/// A curve is a standard's own if their squared distance is under this share of the variance.
const SAME_CURVE: f64 = 1e-14;

/// Estimates the values of curves from those of some standards.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Guide {
    features: Features,
    kernels: Kernels,
    /// The standards' curves and values.
    standards: Vec<(Vec<f64>, f64)>,
    /// The total variance of all curves.
    variance: f64,
    /// Whether it was learnt from the curves' slopes, which are then its curves.
    pub(super) on_slopes: bool,
    /// Whether its scores are the negatives of its estimates.
    pub(super) is_reversed: bool,
    #[serde(skip)]
    average: Derived,
}

/// It follows from the rest, so it is neither stored nor compared.
#[derive(Debug, Clone, Default)]
struct Derived(OnceLock<Result<Arc<Average>, FitError>>);

impl PartialEq for Derived {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Guide {
    /// The time to learn grows with the cube of their number.
    pub const MAX_STANDARDS: usize = 500;

    pub(super) fn learn(data: &Dataset<'_>, path: &Path) -> Result<Self, FitError> {
        let features = Features::learn(data, &data.spread_sample(FEATURE_SAMPLE)?, path)?;
        let describe = |curve: usize| {
            features.describe(data.curves().curve(curve), Some(path.scores()[curve]))
        };
        let sample: Vec<_> = data
            .spread_sample(KERNEL_SAMPLE)?
            .into_iter()
            .map(describe)
            .collect();
        let standard = |(curve, value): (&[f64], &Option<f64>)| Some((curve.to_vec(), (*value)?));
        let guide = Self {
            kernels: Kernels::new(&features, &sample),
            features,
            standards: data
                .curves()
                .iter()
                .zip(data.known())
                .filter_map(standard)
                .collect(),
            variance: data.fpca()?.variances().iter().sum(),
            on_slopes: false,
            is_reversed: false,
            average: Derived::default(),
        };
        guide.try_average()?;
        Ok(guide)
    }

    fn try_average(&self) -> Result<&Average, FitError> {
        let learn = || {
            let values = self.values();
            if values.len() > Self::MAX_STANDARDS {
                let most = Self::MAX_STANDARDS;
                return Err(FitError::Known(format!(
                    "{} curves are known, and the limit is {most}",
                    values.len()
                )));
            }
            if values.iter().all(|&value| value == values[0])
                || !values.iter().all(|value| value.abs() < 1e150)
            {
                return Err(FitError::Known(
                    "the known curves need two or more different, finite values".into(),
                ));
            }
            let standards = self
                .standards
                .iter()
                .map(|(curve, _)| self.features.describe(curve, None));
            Average::new(&self.kernels, standards.collect(), &values).map(Arc::new)
        };
        self.average
            .0
            .get_or_init(learn)
            .as_deref()
            .map_err(FitError::clone)
    }

    fn average(&self) -> &Average {
        self.try_average()
            .expect("a guide is checked when it is learnt, and when it is read")
    }

    /// The standards' values.
    pub fn values(&self) -> Vec<f64> {
        self.standards.iter().map(|(_, value)| *value).collect()
    }

    /// The standards' curves and values, in the form that [`own_form`](Self::own_form) gives.
    pub fn standards(&self) -> &[(Vec<f64>, f64)] {
        &self.standards
    }

    /// A curve, or its slopes if the guide was learnt from those.
    pub fn own_form<'a>(&self, curve: &'a [f64]) -> Cow<'a, [f64]> {
        match self.on_slopes {
            true => self.features.derivative.of(curve).into(),
            false => curve.into(),
        }
    }

    /// A standard is no evidence on itself, so its own curve is estimated from the others if they
    /// allow it.
    pub fn estimate(&self, curve: &[f64]) -> Estimate {
        self.estimate_at(&self.own_form(curve), None)
    }

    pub(super) fn estimate_at(&self, curve: &[f64], place: Option<f64>) -> Estimate {
        let is_own = |(standard, _): &(Vec<f64>, f64)| {
            squared_distance(standard, curve) < SAME_CURVE * self.variance
        };
        let held_out = self
            .standards
            .iter()
            .position(is_own)
            .and_then(|at| self.estimate_without(at));
        held_out.unwrap_or_else(|| {
            self.average()
                .estimate(&self.kernels, &self.features.describe(curve, place))
        })
    }

    /// A standard's estimate from the others, unless those all have the same value.
    pub fn estimate_without(&self, standard: usize) -> Option<Estimate> {
        self.average().estimate_without(standard)
    }

    /// The shares of shuffles of the standards' values that the curves explain better than the true
    /// ones, and at least as well.
    pub fn shuffled(&self) -> (f64, f64) {
        self.average().shuffled()
    }

    /// The score of a curve with this estimate, or the estimate of one with this score.
    pub fn signed(&self, value: f64) -> f64 {
        if self.is_reversed { -value } else { value }
    }

    /// Whether a stored guide is whole, and for curves of so many coordinates.
    pub fn fits(&self, dimension: usize) -> bool {
        self.features.fits(dimension)
            && self
                .standards
                .iter()
                .all(|(curve, _)| curve.len() == dimension)
            && self
                .kernels
                .fits(&self.features.describe(&vec![0.0; dimension], Some(0.0)))
            && self.try_average().is_ok()
    }
}
