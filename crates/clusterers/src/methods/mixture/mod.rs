//! A Gaussian mixture on principal component scores.

mod em;

use std::ops::RangeInclusive;

use em::{Em, Estimate};

use super::kmeans::KMeans;
use crate::clusterer::Clusterer;
use crate::clustering::Clustering;
use crate::dataset::{Dataset, MOST_EXACT_CURVES};
use crate::error::{FitError, OptionError};
use crate::gaussians::{Covariance, Gaussians};
use crate::kernels::Points;
use crate::line::optimal_labels;
use crate::rule::Rule;
use crate::settings::{Settings, within};

const DEFAULT_VARIANCE: f64 = 0.99;
const VARIANCE: RangeInclusive<f64> = 0.01..=1.0;
const MAX_COMPONENTS: usize = 10;
const SAMPLE_SIZE: usize = 5000;
/// The leading components whose best cuts are starts.
const CUT_COMPONENTS: usize = 3;
/// Every start gets a few steps, and the best of them goes on to convergence.
const TRIAL_STEPS: usize = 8;
const FINAL_STEPS: usize = 500;
/// A form that trails by more log-likelihood per curve than this after the trials goes no further.
/// Forms that fit badly are the slowest to converge.
const CATCHING_UP: f64 = 0.2;

/// A Gaussian mixture on the scores of the fewest principal components that hold a share of the
/// variance, up to 10. BIC chooses the form of the covariance matrices, unless one is set.
///
/// ```
/// use clusterers::{Clusterer, CurveSet, Dataset, Mixture};
///
/// let rows = [1.0, 8.0, 1.5, 9.0, 1.2, 8.4].map(|slope| [0.0, slope, 2.0 * slope]);
/// let curves = CurveSet::from_rows(&[0.0, 1.0, 2.0], &rows)?;
/// let found = Mixture::default().cluster(&Dataset::new(&curves), 2, 0)?;
/// assert_eq!(found.labels, [0, 1, 0, 1, 0, 1]);
///
/// let memberships = found.rule.unwrap().memberships(curves.curve(1)).unwrap();
/// assert!(memberships[1] > 0.99);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Mixture {
    variance: f64,
    covariance: Option<Covariance>,
}

impl Default for Mixture {
    fn default() -> Self {
        Self {
            variance: DEFAULT_VARIANCE,
            covariance: None,
        }
    }
}

impl Mixture {
    /// Sets the share of the variance that the components must hold.
    pub fn with_variance(self, variance: f64) -> Result<Self, OptionError> {
        Ok(Self {
            variance: within("variance", variance, VARIANCE)?,
            ..self
        })
    }

    /// Sets the form of the covariance matrices.
    pub fn with_covariance(self, covariance: Covariance) -> Self {
        Self {
            covariance: Some(covariance),
            ..self
        }
    }

    pub(super) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        let mut forms = vec![("bic", None)];
        forms.extend(Covariance::ALL.map(|form| (form.name(), Some(form))));
        Ok(Self {
            variance: settings.number("variance", DEFAULT_VARIANCE, VARIANCE)?,
            covariance: settings.choice("covariance", &forms)?,
        })
    }

    /// The best estimate of each form that has one and is in the running. `price` is what BIC
    /// takes from a form's log-likelihood.
    fn estimates(
        &self,
        em: &mut Em<'_>,
        starts: &[Vec<usize>],
        price: impl Fn(Covariance) -> f64,
    ) -> Vec<(Covariance, Estimate)> {
        let mut forms = Vec::new();
        for form in Covariance::ALL {
            if self.covariance.is_none_or(|only| only == form) {
                let trials = starts
                    .iter()
                    .filter_map(|labels| em.start(labels, form, TRIAL_STEPS));
                let mut trials: Vec<Estimate> = trials.collect();
                // Within rounding the earlier start stays, or the unit of the signal could decide.
                trials.sort_by_key(|trial| (-1e6 * trial.log_likelihood).round() as i64);
                forms.push((form, trials));
            }
        }
        let standing = |(form, trials): &(Covariance, Vec<Estimate>)| {
            trials
                .first()
                .map_or(f64::NEG_INFINITY, |best| best.log_likelihood - price(*form))
        };
        let leader = forms.iter().map(standing).fold(f64::NEG_INFINITY, f64::max);
        forms.retain(|form| standing(form) >= leader - CATCHING_UP * starts[0].len() as f64);
        let converge = |(form, trials): (Covariance, Vec<Estimate>)| {
            let converged = trials
                .iter()
                .find_map(|trial| em.resume(trial, form, FINAL_STEPS));
            Some((form, converged.or(trials.into_iter().next())?))
        };
        forms.into_iter().filter_map(converge).collect()
    }
}

impl Clusterer for Mixture {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        data.centred().require_distinct(k)?;
        let fpca = data.fpca()?;
        let dimension = fpca.components_for(self.variance).min(MAX_COMPONENTS);
        let unit = fpca.variances()[0].sqrt();
        let scaled = |component: &Vec<f64>| component.iter().map(|entry| entry / unit).collect();
        let axes: Vec<Vec<f64>> = fpca.components()[..dimension].iter().map(scaled).collect();
        let mut points = data.scores_on(&axes);
        let mut notes = Vec::new();
        if points.count() > MOST_EXACT_CURVES {
            points = points.select(&data.spread_sample(SAMPLE_SIZE)?);
            notes.push(format!(
                "The mixture was fitted to {} of the curves, as there are more than {MOST_EXACT_CURVES}.",
                points.count()
            ));
        }

        let count = points.count() as f64;
        let price = |form: Covariance| 0.5 * form.parameters(k, dimension) as f64 * count.ln();
        let model = |covariance: Covariance, estimate: Estimate| {
            let log_likelihood = estimate.log_likelihood - count * dimension as f64 * unit.ln();
            Gaussians {
                covariance,
                log_likelihood,
                bic: 2.0 * (log_likelihood - price(covariance)),
                mean: data.mean().to_vec(),
                axes: axes.clone(),
                components: estimate.components,
            }
        };
        let starts = starts(&points, fpca.variances(), k, seed)?;
        let mut em = Em::new(&points, k);
        let estimates = self.estimates(&mut em, &starts, price).into_iter();
        let models = estimates.map(|(form, estimate)| model(form, estimate));
        // With one component several forms are the same model, and the simplest name stays.
        let best = models.reduce(|best, next| {
            if next.bic > best.bic + 1e-6 {
                next
            } else {
                best
            }
        });
        let mut clustering = match best.and_then(|best| partition(data, best).ok()) {
            Some(clustering) => clustering,
            None => {
                notes.push(format!(
                    "No mixture kept {k} clusters, so these are the clusters of k-means, with equal \
                     shares and one spherical covariance."
                ));
                let estimate = em
                    .nearest_mean(&starts[0])
                    .ok_or(FitError::TooFewScores(k))?;
                partition(data, model(Covariance::Eii, estimate))
                    .map_err(|_| FitError::TooFewScores(k))?
            }
        };
        clustering.notes = notes;
        Ok(clustering)
    }
}

/// Gives each curve to its likeliest component.
fn partition(data: &Dataset<'_>, gaussians: Gaussians) -> Result<Clustering, FitError> {
    let labels = data
        .curves()
        .iter()
        .map(|curve| gaussians.label(curve))
        .collect();
    let k = gaussians.components.len();
    let objective = -gaussians.log_likelihood;
    Clustering::unordered(labels, k, Rule::Mixture(Box::new(gaussians)), objective)
}

/// Partitions to start from: k-means, then k-means on whitened scores and cuts of single
/// components, which find clusters that are long and thin.
fn starts(
    points: &Points,
    variances: &[f64],
    k: usize,
    seed: u64,
) -> Result<Vec<Vec<usize>>, FitError> {
    let plain = KMeans::default().solve(points, k, seed);
    let mut starts = vec![plain.map_err(|_| FitError::TooFewScores(k))?.labels];

    if points.dimension() == 1 {
        return Ok(starts);
    }
    let factors: Vec<f64> = variances
        .iter()
        .map(|variance| (variances[0] / variance).sqrt())
        .collect();
    let whitened = points.iter().flat_map(|row| {
        row.iter()
            .zip(&factors)
            .map(|(score, factor)| score * factor)
    });
    let whitened = Points::new(whitened.collect(), points.dimension());
    starts.extend(
        KMeans::default()
            .solve(&whitened, k, seed)
            .map(|found| found.labels),
    );
    for component in 0..points.dimension().min(CUT_COMPONENTS) {
        let scores: Vec<f64> = points.iter().map(|row| row[component]).collect();
        starts.extend(optimal_labels(&scores, k));
    }
    Ok(starts)
}
