use clusterers::scores::{Agreement, bss_wss, silhouettes};
use clusterers::{Clustering, Dataset, FitError};
use serde::{Deserialize, Serialize};

/// Stored values keep this many significant digits, which hides last-bit differences between
/// processors and keeps the tables readable.
const DIGITS: i32 = 12;

/// A measure of one method's result on one data set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "`description` documents each")]
pub enum Metric {
    Correlation,
    PermutedCorrelation,
    Ari,
    BssWss,
    Silhouette,
    DirectionError,
    ChosenK,
}

/// What a result is measured against.
pub(crate) struct Truth<'a> {
    pub(crate) levels: &'a [f64],
    pub(crate) effect: &'a [f64],
}

impl Metric {
    /// In the order of the journal's fields, so a new metric goes last.
    pub(crate) const ALL: [Self; 7] = [
        Self::Correlation,
        Self::PermutedCorrelation,
        Self::Ari,
        Self::BssWss,
        Self::Silhouette,
        Self::DirectionError,
        Self::ChosenK,
    ];
    pub(crate) const DEFAULT: &[Self] = Self::ALL.split_at(5).0;

    /// The name in configs and tables.
    pub fn name(self) -> &'static str {
        self.wording().0
    }

    /// The name on an axis.
    pub fn label(self) -> &'static str {
        self.wording().1
    }

    /// What it measures.
    pub fn description(self) -> &'static str {
        self.wording().2
    }

    fn wording(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Correlation => (
                "correlation",
                "Correlation with the true levels",
                "Pearson's correlation of true and estimated levels: in an ordered method's own \
                 order, up to reversal, and for other methods in the best order of their clusters.",
            ),
            Self::PermutedCorrelation => (
                "permuted_correlation",
                "Permuted correlation",
                "The largest correlation with the true levels over all orders of the clusters.",
            ),
            Self::Ari => (
                "ari",
                "Adjusted Rand index",
                "Agreement with the true partition, whatever the order: 0 by chance, 1 in full.",
            ),
            Self::BssWss => (
                "bss_wss",
                "BSS/WSS",
                "The between-cluster over the within-cluster sum of squares, in L².",
            ),
            Self::Silhouette => (
                "silhouette",
                "Mean silhouette",
                "The curves' mean silhouette in L².",
            ),
            Self::DirectionError => (
                "direction_error",
                "Direction error (degrees)",
                "The angle between β and the true effect, in degrees, for methods that estimate β.",
            ),
            Self::ChosenK => (
                "chosen_k",
                "Chosen K",
                "The number of clusters: the silhouette's choice where a method's k is a range.",
            ),
        }
    }

    /// The value as it is stored. NaN stands for one that is not defined.
    pub(crate) fn measure(
        self,
        data: &Dataset<'_>,
        found: &Clustering,
        agreement: &Agreement,
        truth: &Truth<'_>,
    ) -> Result<f64, FitError> {
        let value = match self {
            Self::Correlation if found.ordered => agreement.correlation(),
            Self::Correlation | Self::PermutedCorrelation => agreement.permuted_correlation()?,
            Self::Ari => agreement.ari(),
            Self::BssWss => bss_wss(data, &found.labels)?,
            Self::Silhouette => {
                silhouettes(data, &found.labels)?.iter().sum::<f64>() / found.labels.len() as f64
            }
            Self::DirectionError => found.effect.as_ref().map_or(f64::NAN, |effect| {
                fda_core::dot(&effect.direction, truth.effect)
                    .abs()
                    .min(1.0)
                    .acos()
                    .to_degrees()
            }),
            Self::ChosenK => found.k as f64,
        };
        Ok(if value.is_finite() {
            round_to_digits(value, DIGITS)
        } else {
            f64::NAN
        })
    }
}

pub(crate) fn round_to_digits(value: f64, digits: i32) -> f64 {
    format!("{value:.*e}", digits as usize - 1)
        .parse()
        .unwrap_or(value)
}
