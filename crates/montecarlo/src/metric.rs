use serde::{Deserialize, Serialize};

use crate::named_metric::NamedMetric;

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
    TrueK,
    KCorrect,
    MeanError,
    /// It differs from run to run, so it is no column of a study's tables.
    Seconds,
    /// A custom metric, or a number that methods return. [`Manifest::metric`](crate::Manifest::metric) finds one.
    #[serde(untagged)]
    Named(NamedMetric),
}

struct Wording {
    name: &'static str,
    label: &'static str,
    description: &'static str,
}

impl Metric {
    /// Those that a config can list.
    pub(crate) const BUILT_IN: [Self; 14] = [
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
        Self::TrueK,
        Self::KCorrect,
        Self::MeanError,
    ];
    pub(crate) const DEFAULT: &[Self] = Self::BUILT_IN.split_at(5).0;
    /// Journals of formats 1 and 2 have these by position.
    pub(crate) const OF_FORMAT_2: &[Self] = Self::BUILT_IN.split_at(11).0;

    pub(crate) fn built_in(name: &str) -> Option<Self> {
        let mut all = Self::BUILT_IN.into_iter();
        all.find(|metric| metric.name() == name)
    }

    /// Its name in the journal.
    pub(crate) fn field(self) -> &'static str {
        match self {
            Self::Named(named) => &named.definition().field,
            _ => self.name(),
        }
    }

    /// Whether a data set and the labels are all that it takes.
    pub(crate) fn follows_from_labels(self) -> bool {
        !matches!(
            self,
            Self::DirectionError | Self::MeanError | Self::Seconds | Self::Named(_)
        )
    }

    /// Whether a user's code measures it.
    pub(crate) fn is_custom(self) -> bool {
        matches!(self, Self::Named(named) if named.definition().key.is_some())
    }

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
            Self::ChosenK | Self::TrueK => None,
            Self::DirectionError
            | Self::ErrorRate
            | Self::Unassigned
            | Self::MeanError
            | Self::Seconds => Some(-1.0),
            Self::Named(named) => named.definition().direction,
            _ => Some(1.0),
        }
    }

    /// The least and the greatest value that it can have.
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Self::Ari | Self::Silhouette => (-1.0, 1.0),
            Self::BssWss | Self::ChosenK | Self::TrueK | Self::MeanError | Self::Seconds => {
                (0.0, f64::INFINITY)
            }
            Self::Named(named) => named
                .definition()
                .range
                .unwrap_or((f64::NEG_INFINITY, f64::INFINITY)),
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
            Some(
                &first @ (Self::OrderedCorrelation
                | Self::KCorrect
                | Self::MeanError
                | Self::Named(_)),
            ) => first,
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
                description: "The number of clusters: the method's own choice, or the \
                    silhouette's where its k is a range.",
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
            Self::TrueK => Wording {
                name: "true_k",
                label: "True K",
                description: "The true number of groups, which methods are given unless they \
                    choose their own.",
            },
            Self::KCorrect => Wording {
                name: "k_correct",
                label: "Share with the true K",
                description: "1 if the number of clusters is the true one, and otherwise 0.",
            },
            Self::MeanError => Wording {
                name: "mean_error",
                label: "Integrated squared error of the means",
                description: "The integrated squared difference between estimated and true \
                    means, averaged over the pairs of their best matching.",
            },
            Self::Seconds => Wording {
                name: "seconds",
                label: "Seconds per data set",
                description: "The time that the method would take alone.",
            },
            Self::Named(named) => {
                let definition = named.definition();
                Wording {
                    name: &definition.name,
                    label: &definition.label,
                    description: &definition.description,
                }
            }
        }
    }
}
