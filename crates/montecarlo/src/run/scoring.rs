//! Measures a partition against the truth. `docs/config.md` defines how each metric counts curves
//! that are unassigned. Curves without a true group are left out of all but those of K.

use clusterers::scores::{Accuracy, MOST_PERMUTED, bss_wss, silhouettes};
use clusterers::{Dataset, FitError};
use curve_io::Curve;
use fda_core::{Samples, dot};

use crate::metric::Metric;
use crate::sources::drawn::{Drawn, Smooth};
use crate::store::partition::{Partition, clusters};
use crate::values::round_to_digits;

/// Stored values keep this many significant digits, which hides last-bit differences between
/// processors and keeps the tables readable.
const DIGITS: usize = 12;

/// A value as it is stored. NaN stands for one that is not defined.
pub(super) fn stored(value: f64) -> f64 {
    if value.is_finite() {
        round_to_digits(value, DIGITS)
    } else {
        f64::NAN
    }
}

/// The curves that could be smoothed, with the work that methods and metrics share.
pub(super) struct SmoothData<'a> {
    pub(super) smooth: &'a Smooth,
    pub(super) data: Dataset<'a>,
}

impl<'a> SmoothData<'a> {
    pub(super) fn new(drawn: &'a Drawn, smooth: &'a Smooth) -> Result<Self, FitError> {
        let mut data = Dataset::new(&smooth.curves);
        if let Some(channels) = &drawn.observed {
            let samples = |curves: &'a [Curve]| {
                let kept = smooth.positions.iter().map(|&at| &curves[at]);
                kept.map(|own| Samples::new(&own.times, &own.values))
                    .collect()
            };
            data = data.with_observed(channels.iter().map(|own| samples(&own.curves)).collect())?;
        }
        let known = drawn.known_among(smooth);
        if !known.is_empty() {
            data = data.with_known(&known)?;
        }
        Ok(Self { smooth, data })
    }
}

pub(super) struct Scoring<'a> {
    smooth: Option<&'a SmoothData<'a>>,
    truth: &'a [f64],
    truth_is_ordered: bool,
    true_k: usize,
    partition: &'a Partition,
    accuracy: Accuracy,
}

impl<'a> Scoring<'a> {
    pub(super) fn new(
        smooth: Option<&'a SmoothData<'a>>,
        truth: &'a [f64],
        truth_is_ordered: bool,
        true_k: usize,
        partition: &'a Partition,
    ) -> Result<Self, FitError> {
        let ranks = ranks(&partition.labels);
        Ok(Self {
            smooth,
            truth,
            truth_is_ordered: truth_is_ordered && true_k > 1,
            true_k,
            partition,
            accuracy: accuracy(truth, partition, |label| ranks[usize::from(label)])?,
        })
    }

    /// Why a metric has no value, if that is for a limit of ours.
    pub(super) fn limit_met(&self, metric: Metric) -> Option<String> {
        let is_permuted = match metric {
            Metric::Correlation => !self.partition.ordered,
            _ => metric == Metric::PermutedCorrelation,
        };
        let clusters = self.accuracy.of_assigned()?.estimated_levels().len();
        (is_permuted && self.truth_is_ordered && clusters > MOST_PERMUTED).then(|| {
            format!(
                "{} is empty, as the search for the best order takes at most {MOST_PERMUTED} \
                 clusters; ordered_correlation and ari take any number.",
                metric.name()
            )
        })
    }

    /// A metric that does not [follow from the labels](Metric::follows_from_labels) has no value here.
    pub(super) fn measure(&self, metric: Metric) -> Result<f64, FitError> {
        let accuracy = &self.accuracy;
        let value = match metric {
            _ if metric.needs_order() && !self.truth_is_ordered => f64::NAN,
            _ if self.limit_met(metric).is_some() => f64::NAN,
            Metric::Correlation | Metric::OrderedCorrelation if self.partition.ordered => {
                accuracy.correlation()
            }
            Metric::Correlation | Metric::PermutedCorrelation => accuracy.permuted_correlation()?,
            Metric::OrderedCorrelation => self.correlation_along_first_component()?,
            Metric::Ari => accuracy.ari(),
            Metric::Nmi => accuracy.nmi(),
            Metric::ErrorRate => accuracy.error_rate(),
            Metric::BssWss => self.among_assigned(bss_wss)?,
            Metric::Silhouette => self.among_assigned(|data, labels| {
                Ok(silhouettes(data, labels)?.iter().sum::<f64>() / labels.len() as f64)
            })?,
            Metric::ChosenK => self.partition.clusters().count() as f64,
            Metric::Unassigned => accuracy.unassigned(),
            Metric::TrueK => self.true_k as f64,
            Metric::KCorrect => f64::from(self.partition.clusters().count() == self.true_k),
            Metric::DirectionError | Metric::MeanError | Metric::Seconds | Metric::Named(_) => {
                f64::NAN
            }
        };
        Ok(stored(value))
    }

    /// The order uses every smooth curve, as a user's would. A cluster without one has no place.
    fn correlation_along_first_component(&self) -> Result<f64, FitError> {
        let Some(SmoothData { smooth, data }) = self.smooth else {
            return Ok(f64::NAN);
        };
        let labels = smooth.pick(&self.partition.labels);
        let first = &data.fpca()?.components()[0];
        let mean_score = |cluster: u8| {
            let curves = smooth.curves.iter().zip(&labels);
            let members = curves.filter(|(_, label)| **label == cluster);
            let total: f64 = members.clone().map(|(curve, _)| dot(curve, first)).sum();
            total / members.count() as f64
        };
        let mut order: Vec<_> = clusters(&self.partition.labels)
            .map(|cluster| (mean_score(cluster), cluster))
            .collect();
        if order.iter().any(|(score, _)| score.is_nan()) {
            return Ok(f64::NAN);
        }
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let position = |label| {
            order
                .iter()
                .take_while(|(_, cluster)| *cluster != label)
                .count()
        };
        Ok(accuracy(self.truth, self.partition, position)?.correlation())
    }

    /// A score of the smooth curves, which needs two clusters or more.
    fn among_assigned(
        &self,
        score: impl Fn(&Dataset<'_>, &[usize]) -> Result<f64, FitError>,
    ) -> Result<f64, FitError> {
        let Some(SmoothData { smooth, data }) = self.smooth else {
            return Ok(f64::NAN);
        };
        let counts = |at: usize| self.partition.labels[at] != 0 && !self.truth[at].is_nan();
        let positions = smooth.positions.iter().enumerate();
        let (counted, given): (Vec<usize>, Vec<u8>) = positions
            .filter(|(_, at)| counts(**at))
            .map(|(curve, &at)| (curve, self.partition.labels[at]))
            .unzip();
        if clusters(&given).count() < 2 {
            return Ok(f64::NAN);
        }
        let ranks = ranks(&given);
        let labels: Vec<usize> = given
            .iter()
            .map(|&label| ranks[usize::from(label)])
            .collect();
        if labels.len() == smooth.positions.len() {
            return score(data, &labels);
        }
        score(&Dataset::new(&smooth.curves.select(&counted)?), &labels)
    }
}

/// Over the curves that have a true group, with each label at a position of the caller's choice.
fn accuracy(
    truth: &[f64],
    partition: &Partition,
    position: impl Fn(u8) -> usize,
) -> Result<Accuracy, FitError> {
    let pair =
        |(&group, &label): (&f64, &u8)| (group, (label != 0).then(|| position(label) as f64));
    let pairs = truth.iter().zip(&partition.labels).map(pair);
    Accuracy::new(
        &pairs
            .filter(|(group, _)| !group.is_nan())
            .collect::<Vec<_>>(),
    )
}

/// For each label, its cluster's position among those that have members.
fn ranks(labels: &[u8]) -> Vec<usize> {
    let mut ranks = vec![0];
    for (rank, cluster) in clusters(labels).enumerate() {
        ranks.resize(usize::from(cluster) + 1, rank);
    }
    ranks
}
