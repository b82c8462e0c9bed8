use serde::{Deserialize, Serialize};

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
    OrderedCorrelation,
    Nmi,
    ErrorRate,
    Unassigned,
}

struct Wording {
    name: &'static str,
    label: &'static str,
    description: &'static str,
}

impl Metric {
    /// In the order of the journal's fields, so a new metric goes last.
    pub(crate) const ALL: [Self; 11] = [
        Self::Correlation,
        Self::PermutedCorrelation,
        Self::Ari,
        Self::BssWss,
        Self::Silhouette,
        Self::DirectionError,
        Self::ChosenK,
        Self::OrderedCorrelation,
        Self::Nmi,
        Self::ErrorRate,
        Self::Unassigned,
    ];
    pub(crate) const DEFAULT: &[Self] = Self::ALL.split_at(5).0;

    /// The name in configs and tables.
    pub fn name(self) -> &'static str {
        self.wording().name
    }

    /// The name on an axis.
    pub fn label(self) -> &'static str {
        self.wording().label
    }

    /// What it measures.
    pub fn description(self) -> &'static str {
        self.wording().description
    }

    /// Whether it has a value only where the true groups have an order.
    pub fn needs_order(self) -> bool {
        matches!(
            self,
            Self::Correlation | Self::PermutedCorrelation | Self::OrderedCorrelation
        )
    }

    /// 1 if higher values are better, and −1 if lower ones are. The number of clusters has neither.
    pub fn direction(self) -> Option<f64> {
        match self {
            Self::ChosenK => None,
            Self::DirectionError | Self::ErrorRate | Self::Unassigned => Some(-1.0),
            _ => Some(1.0),
        }
    }

    /// The least and the greatest value that it can have.
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Self::Ari | Self::Silhouette => (-1.0, 1.0),
            Self::BssWss | Self::ChosenK => (0.0, f64::INFINITY),
            Self::DirectionError => (0.0, 90.0),
            _ => (0.0, 1.0),
        }
    }

    /// The metric of the boxplots and the regression, among those of a study.
    pub(crate) fn main(metrics: &[Self], all_ordered: bool) -> Self {
        let usual = if all_ordered {
            Self::Correlation
        } else {
            Self::Ari
        };
        let is_always_defined = |metric: &&Self| all_ordered || !metric.needs_order();
        match metrics.iter().find(is_always_defined) {
            Some(Self::OrderedCorrelation) => Self::OrderedCorrelation,
            _ if metrics.contains(&usual) => usual,
            Some(&first) => first,
            None => metrics[0],
        }
    }

    fn wording(self) -> Wording {
        match self {
            Self::Correlation => Wording {
                name: "correlation",
                label: "Correlation with the true levels",
                description: "Pearson's correlation of true and estimated levels: in an ordered \
                    method's own order, up to reversal, and for other methods in the best order \
                    of their clusters.",
            },
            Self::PermutedCorrelation => Wording {
                name: "permuted_correlation",
                label: "Permuted correlation",
                description: "The largest correlation with the true levels over all orders of the \
                    clusters.",
            },
            Self::Ari => Wording {
                name: "ari",
                label: "Adjusted Rand index",
                description: "Agreement with the true partition, whatever the order: 0 by chance, \
                    1 in full.",
            },
            Self::BssWss => Wording {
                name: "bss_wss",
                label: "BSS/WSS",
                description: "The between-cluster over the within-cluster sum of squares, in L².",
            },
            Self::Silhouette => Wording {
                name: "silhouette",
                label: "Mean silhouette",
                description: "The curves' mean silhouette in L².",
            },
            Self::DirectionError => Wording {
                name: "direction_error",
                label: "Direction error (degrees)",
                description: "The angle between β and the true effect, in degrees, for methods \
                    that estimate β.",
            },
            Self::ChosenK => Wording {
                name: "chosen_k",
                label: "Chosen K",
                description: "The number of clusters: the silhouette's choice where a method's k \
                    is a range.",
            },
            Self::OrderedCorrelation => Wording {
                name: "ordered_correlation",
                label: "Ordered correlation",
                description: "The correlation with the true levels in an order that needs no \
                    truth: a method's own, or else along the first principal component, up to \
                    reversal.",
            },
            Self::Nmi => Wording {
                name: "nmi",
                label: "Normalised mutual information",
                description: "The information that the true and the estimated partition share, \
                    over the mean of their entropies.",
            },
            Self::ErrorRate => Wording {
                name: "error_rate",
                label: "Error rate",
                description: "The share of curves that are misplaced under the best one-to-one \
                    matching of clusters to true groups.",
            },
            Self::Unassigned => Wording {
                name: "unassigned",
                label: "Share unassigned",
                description: "The share of curves that the method left without a cluster.",
            },
        }
    }
}
