//! Measures a partition against the truth. `docs/config.md` defines how each metric counts curves
//! that are unassigned. Curves without a true group are left out of all but `chosen_k`.

use clusterers::scores::{Agreement, bss_wss, silhouettes};
use clusterers::{Dataset, FitError};
use fda_core::dot;

use crate::metric::Metric;
use crate::store::partition::Partition;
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

pub(super) struct Scoring<'a> {
    data: &'a Dataset<'a>,
    truth: &'a [f64],
    truth_is_ordered: bool,
    partition: &'a Partition,
    /// The positions of the curves that have a true group.
    known: Vec<usize>,
    /// Those of them that have a cluster too.
    assigned: Vec<usize>,
    /// Over the assigned curves, if there are any.
    agreement: Option<Agreement>,
}

impl<'a> Scoring<'a> {
    pub(super) fn new(
        data: &'a Dataset<'a>,
        truth: &'a [f64],
        truth_is_ordered: bool,
        partition: &'a Partition,
    ) -> Result<Self, FitError> {
        if partition.labels.len() != truth.len() {
            let message = "the stored labels are of other curves; was the generator's output the same each time?";
            return Err(FitError::Labels(message.to_owned()));
        }
        let known: Vec<usize> = (0..truth.len())
            .filter(|&curve| !truth[curve].is_nan())
            .collect();
        let assigned = known
            .iter()
            .copied()
            .filter(|&curve| partition.labels[curve] != 0)
            .collect();
        let mut scoring = Self {
            data,
            truth,
            truth_is_ordered,
            partition,
            known,
            assigned,
            agreement: None,
        };
        if !scoring.assigned.is_empty() {
            let ranks = ranks(&partition.labels);
            scoring.agreement =
                Some(scoring.cross(&scoring.assigned, |label| ranks[usize::from(label)])?);
        }
        Ok(scoring)
    }

    /// Any metric but the direction error, which needs more than the labels.
    pub(super) fn measure(&self, metric: Metric) -> Result<f64, FitError> {
        let unassigned = (self.known.len() - self.assigned.len()) as f64 / self.known.len() as f64;
        let value = match metric {
            _ if metric.needs_order() && !self.truth_is_ordered => f64::NAN,
            Metric::Correlation | Metric::OrderedCorrelation if self.partition.ordered => {
                self.correlation(|agreement| Ok(agreement.correlation()))?
            }
            Metric::Correlation | Metric::PermutedCorrelation => {
                self.correlation(Agreement::permuted_correlation)?
            }
            Metric::OrderedCorrelation => {
                self.correlation(|_| self.correlation_along_first_component())?
            }
            Metric::Ari => self.with_unassigned_as_a_cluster(Agreement::ari)?,
            Metric::Nmi => self.with_unassigned_as_a_cluster(Agreement::nmi)?,
            Metric::ErrorRate => {
                let misplaced = self.agreement.as_ref().map_or(0.0, Agreement::error_rate);
                unassigned + (1.0 - unassigned) * misplaced
            }
            Metric::BssWss => self.among_assigned(bss_wss)?,
            Metric::Silhouette => self.among_assigned(|data, labels| {
                Ok(silhouettes(data, labels)?.iter().sum::<f64>() / labels.len() as f64)
            })?,
            Metric::ChosenK => clusters(&self.partition.labels).count() as f64,
            Metric::Unassigned => unassigned,
            Metric::DirectionError => f64::NAN,
        };
        Ok(stored(value))
    }

    /// The cross table of some curves, with each label at a position of the caller's choice.
    fn cross(
        &self,
        curves: &[usize],
        position: impl Fn(u8) -> usize,
    ) -> Result<Agreement, FitError> {
        let pair = |&curve: &usize| {
            (
                self.truth[curve],
                position(self.partition.labels[curve]) as f64,
            )
        };
        let (truth, estimate): (Vec<_>, Vec<_>) = curves.iter().map(pair).unzip();
        Agreement::new(&truth, &estimate)
    }

    /// An unassigned curve is given the mean of the others' levels, which says nothing about it.
    /// That scales the assigned curves' correlation by their share of the truth's spread.
    fn correlation(
        &self,
        of_assigned: impl Fn(&Agreement) -> Result<f64, FitError>,
    ) -> Result<f64, FitError> {
        let Some(agreement) = &self.agreement else {
            return Ok(0.0);
        };
        let squares = |curves: &[usize]| {
            let levels = curves.iter().map(|&curve| self.truth[curve]);
            let mean = levels.clone().sum::<f64>() / curves.len() as f64;
            levels.map(|level| (level - mean).powi(2)).sum::<f64>()
        };
        Ok(of_assigned(agreement)? * (squares(&self.assigned) / squares(&self.known)).sqrt())
    }

    /// The order uses every curve, as a user's would.
    fn correlation_along_first_component(&self) -> Result<f64, FitError> {
        let first = &self.data.fpca()?.components()[0];
        let mean_score = |cluster: u8| {
            let curves = self.data.curves().iter().zip(&self.partition.labels);
            let members = curves.filter(|(_, label)| **label == cluster);
            members
                .clone()
                .map(|(curve, _)| dot(curve, first))
                .sum::<f64>()
                / members.count() as f64
        };
        let mut order: Vec<_> = clusters(&self.partition.labels)
            .map(|cluster| (mean_score(cluster), cluster))
            .collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let position = |label| {
            order
                .iter()
                .take_while(|(_, cluster)| *cluster != label)
                .count()
        };
        Ok(self.cross(&self.assigned, position)?.correlation())
    }

    fn with_unassigned_as_a_cluster(&self, score: fn(&Agreement) -> f64) -> Result<f64, FitError> {
        match &self.agreement {
            Some(agreement) if self.assigned.len() == self.known.len() => Ok(score(agreement)),
            _ => Ok(score(&self.cross(&self.known, usize::from)?)),
        }
    }

    /// A score that needs no truth, and two clusters or more.
    fn among_assigned(
        &self,
        score: impl Fn(&Dataset<'_>, &[usize]) -> Result<f64, FitError>,
    ) -> Result<f64, FitError> {
        let given: Vec<u8> = self
            .assigned
            .iter()
            .map(|&curve| self.partition.labels[curve])
            .collect();
        if clusters(&given).count() < 2 {
            return Ok(f64::NAN);
        }
        let ranks = ranks(&given);
        let labels: Vec<usize> = given
            .iter()
            .map(|&label| ranks[usize::from(label)])
            .collect();
        if labels.len() == self.truth.len() {
            return score(self.data, &labels);
        }
        let curves = self.data.curves().select(&self.assigned)?;
        score(&Dataset::new(&curves), &labels)
    }
}

/// The clusters that have members, ascending.
fn clusters(labels: &[u8]) -> impl Iterator<Item = u8> {
    let largest = labels.iter().copied().max().unwrap_or(0);
    (1..=largest).filter(|cluster| labels.contains(cluster))
}

/// For each label, its cluster's position among those that have members.
fn ranks(labels: &[u8]) -> Vec<usize> {
    let mut ranks = vec![0];
    for (rank, cluster) in clusters(labels).enumerate() {
        ranks.resize(usize::from(cluster) + 1, rank);
    }
    ranks
}
