//! All regressions, averaged by how well each explains the standards.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::features::Description;
use super::kernels::{Kernel, Kernels};
use super::regression::{Contrasted, Opinion, Regression, freedom, mean};
use crate::error::FitError;

/// A kernel whose log weight is this far below the best one's moves no estimate.
const NEGLIGIBLE: f64 = 20.0;
/// The standards of one value are replicates if there are so many values, and not too many standards.
/// They share any error of dilution or labelling, so they are left out and shuffled together.
const SERIES_VALUES: usize = 5;
const MAX_IN_SERIES: usize = 100;
const SHUFFLES: usize = 499;
/// Log weights that are closer than this differ by rounding.
const ROUNDING: f64 = 1e-6;

/// What a curve's value may be: a Student's t with the mean and the variance of the average.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    pub mean: f64,
    pub scale: f64,
    pub freedom: f64,
}

#[derive(Debug)]
pub(super) struct Average {
    standards: Vec<Description>,
    /// Their values, less `centre` and over `unit`.
    values: Vec<f64>,
    centre: f64,
    unit: f64,
    /// The positions of the standards that go together, by ascending value.
    samples: Vec<Vec<usize>>,
    /// One for each kernel.
    regressions: Vec<(Regression, Contrasted)>,
    /// The positions of those that matter.
    weighty: Vec<usize>,
}

impl Average {
    /// The values are finite, and not all the same.
    pub(super) fn new(
        kernels: &Kernels,
        standards: Vec<Description>,
        values: &[f64],
    ) -> Result<Self, FitError> {
        let centre = mean(values);
        let unit = values
            .iter()
            .map(|value| (value - centre).abs())
            .fold(0.0, f64::max);
        let values: Vec<f64> = values.iter().map(|value| (value - centre) / unit).collect();
        let terms: Vec<_> = standards
            .iter()
            .map(|own| kernels.terms_between(own, &standards))
            .collect();
        let regress = |kernel: &Kernel| {
            let covariances: Vec<_> = terms.iter().map(|own| covariances(kernel, own)).collect();
            let regression = Regression::new(&covariances, kernel.variance(), kernel.prior)?;
            let contrasted = regression.contrast(&values);
            Ok((regression, contrasted))
        };
        let regressions: Vec<_> = kernels
            .all
            .iter()
            .map(regress)
            .collect::<Result<_, FitError>>()?;
        let weights: Vec<f64> = (regressions.iter())
            .map(|(regression, values)| log_sum(regression.log_weights(values)))
            .collect();
        let least = log_sum(weights.iter().copied()) - NEGLIGIBLE;
        let weighty: Vec<_> = (0..weights.len())
            .filter(|&at| weights[at] > least)
            .collect();
        if weighty.is_empty() {
            return Err(fda_core::Error::Singular.into());
        }
        Ok(Self {
            samples: samples(&values),
            standards,
            values,
            centre,
            unit,
            regressions,
            weighty,
        })
    }

    pub(super) fn estimate(&self, kernels: &Kernels, curve: &Description) -> Estimate {
        let (own, between) = (
            kernels.terms_at(curve),
            kernels.terms_between(curve, &self.standards),
        );
        let mut opinions = Vec::new();
        for &position in &self.weighty {
            let (kernel, (regression, values)) =
                (&kernels.all[position], &self.regressions[position]);
            let variance = kernel.of(|term| own[term]);
            opinions.extend(regression.opinions(values, variance, &covariances(kernel, &between)));
        }
        self.pool(&opinions, self.values.len())
    }

    /// A standard's estimate from all but its replicates, unless those all have the same value. The
    /// replicates stay at either end of a series, which the others could reach only by extrapolating.
    pub(super) fn estimate_without(&self, standard: usize) -> Option<Estimate> {
        let mut inner = self.samples[1..self.samples.len() - 1].iter();
        let sample = inner.find(|sample| sample.contains(&standard));
        let mut gone = sample.cloned().unwrap_or(vec![standard]);
        gone.sort_by_key(|&at| at == standard);
        let mut others = (0..self.values.len())
            .filter(|at| !gone.contains(at))
            .map(|at| self.values[at]);
        let first = others.next()?;
        others.find(|&value| value != first)?;
        let opinions = (self.regressions.iter()).flat_map(|(regression, values)| {
            regression.opinions_without(values, &gone, self.values[standard])
        });
        Some(self.pool(&Vec::from_iter(opinions), self.values.len() - gone.len()))
    }

    fn pool(&self, opinions: &[Opinion], standards: usize) -> Estimate {
        let total = log_sum(opinions.iter().map(|own| own.log_weight));
        let weights: Vec<f64> = opinions
            .iter()
            .map(|own| (own.log_weight - total).exp())
            .collect();
        let average = |part: &dyn Fn(&Opinion) -> f64| {
            opinions
                .iter()
                .zip(&weights)
                .map(|(own, weight)| weight * part(own))
                .sum::<f64>()
        };
        let mean = average(&|own| own.mean);
        let freedom = freedom(standards);
        let square_per_variance = (freedom - 2.0) / freedom;
        let square = average(&|own| own.square + square_per_variance * (own.mean - mean).powi(2));
        Estimate {
            mean: self.centre + self.unit * mean,
            scale: self.unit * square.sqrt(),
            freedom,
        }
    }

    /// The shares of shuffles of the values that the curves explain better than the values as they
    /// are, and at least as well. The second is the p-value of a permutation test.
    pub(super) fn shuffled(&self) -> (f64, f64) {
        let evidence = |values: &[f64]| {
            let of_kernel = |(regression, _): &(Regression, _)| {
                log_sum(regression.log_weights(&regression.contrast(values)))
            };
            // Replicates may differ in number, so a shuffle can change the values' variance.
            let centre = mean(values);
            let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
            log_sum(self.regressions.iter().map(of_kernel))
                + 0.5 * freedom(values.len()) * squares.ln()
        };
        let (own, mut values) = (evidence(&self.values), self.values.clone());
        let mut drawn = Vec::from_iter(self.samples.iter().map(|sample| self.values[sample[0]]));
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let (mut better, mut as_good) = (0, 1);
        for _ in 0..SHUFFLES {
            drawn.shuffle(&mut rng);
            for (sample, &value) in self.samples.iter().zip(&drawn) {
                sample.iter().for_each(|&standard| values[standard] = value);
            }
            let lead = evidence(&values) - own;
            better += u32::from(lead > ROUNDING);
            as_good += u32::from(lead > -ROUNDING);
        }
        let share = |count: u32| f64::from(count) / (SHUFFLES + 1) as f64;
        (share(better), share(as_good))
    }
}

fn samples(values: &[f64]) -> Vec<Vec<usize>> {
    let mut ascending = Vec::from_iter(0..values.len());
    ascending.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let by_value = Vec::from_iter(
        ascending
            .chunk_by(|&a, &b| values[a] == values[b])
            .map(Vec::from),
    );
    match by_value.len() >= SERIES_VALUES && values.len() <= MAX_IN_SERIES {
        true => by_value,
        false => ascending.chunks(1).map(Vec::from).collect(),
    }
}

/// `terms` has a row for each term, and a column for each standard.
fn covariances(kernel: &Kernel, terms: &[Vec<f64>]) -> Vec<f64> {
    (0..terms[0].len())
        .map(|standard| kernel.of(|term| terms[term][standard]))
        .collect()
}

/// The log of the sum of some numbers, from their logs.
fn log_sum(logs: impl Iterator<Item = f64>) -> f64 {
    let logs: Vec<f64> = logs.collect();
    let largest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    largest
        + logs
            .iter()
            .map(|log| (log - largest).exp())
            .sum::<f64>()
            .ln()
}
