use serde::{Deserialize, Serialize};

use crate::aligning::AlignedRule;
use crate::derivative::Derivative;
use crate::gaussians::Gaussians;
use crate::kernels::squared_distance;
use crate::labels::renumber;

/// How a curve gets its cluster.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rule {
    /// The number of these ascending cut points that lie below the curve's score.
    Cuts(Vec<f64>),
    /// The nearest of these curves.
    Nearest(Vec<Vec<f64>>),
    /// The cluster of the nearest of some labelled curves.
    Neighbour(Examples),
    /// The likeliest component of a mixture.
    Mixture(Box<Gaussians>),
    /// Another rule, applied to the curve's slopes.
    Slopes(Box<SlopeRule>),
    /// The nearest of some centres, once the curve is aligned with each.
    Aligned(Box<AlignedRule>),
}

/// The labelled curves of [`Rule::Neighbour`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Examples {
    curves: Vec<Vec<f64>>,
    labels: Vec<usize>,
}

impl Examples {
    pub(crate) fn new(curves: Vec<Vec<f64>>, labels: Vec<usize>) -> Self {
        Self { curves, labels }
    }
}

/// The parts of [`Rule::Slopes`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SlopeRule {
    derivative: Derivative,
    rule: Rule,
}

impl Rule {
    /// The cluster of a curve, given its score. [`Classifier`](crate::Classifier) does both steps.
    pub fn label(&self, curve: &[f64], score: f64) -> usize {
        match self {
            Self::Cuts(cuts) => cuts.iter().filter(|&&cut| score > cut).count(),
            Self::Nearest(centres) => nearest(curve, centres),
            Self::Neighbour(examples) => examples.labels[nearest(curve, &examples.curves)],
            Self::Mixture(gaussians) => gaussians.label(curve),
            Self::Slopes(slopes) => slopes.rule.label(&slopes.derivative.of(curve), score),
            Self::Aligned(aligned) => aligned.label(curve),
        }
    }

    /// The probability that a curve belongs to each cluster, if this is a mixture's rule.
    pub fn memberships(&self, curve: &[f64]) -> Option<Vec<f64>> {
        match self {
            Self::Mixture(gaussians) => Some(gaussians.memberships(curve)),
            Self::Slopes(slopes) => slopes.rule.memberships(&slopes.derivative.of(curve)),
            _ => None,
        }
    }

    /// The fitted mixture, if this is its rule, on values or on slopes.
    pub fn gaussians(&self) -> Option<&Gaussians> {
        match self {
            Self::Mixture(gaussians) => Some(gaussians),
            Self::Slopes(slopes) => slopes.rule.gaussians(),
            _ => None,
        }
    }

    /// Its parts, if it aligns curves.
    #[doc(hidden)]
    pub fn aligned(&self) -> Option<&AlignedRule> {
        match self {
            Self::Aligned(aligned) => Some(aligned),
            _ => None,
        }
    }

    pub(crate) fn on_slopes(self, derivative: Derivative) -> Self {
        Self::Slopes(Box::new(SlopeRule {
            derivative,
            rule: self,
        }))
    }

    pub(crate) fn fits(&self, dimension: usize, k: usize) -> bool {
        let all_fit = |curves: &[Vec<f64>]| curves.iter().all(|curve| curve.len() == dimension);
        match self {
            Self::Cuts(cuts) => cuts.len() + 1 == k && cuts.is_sorted(),
            Self::Nearest(centres) => centres.len() == k && all_fit(centres),
            Self::Neighbour(Examples { curves, labels }) => {
                curves.len() == labels.len()
                    && all_fit(curves)
                    && labels.iter().max().is_some_and(|&last| last < k)
            }
            Self::Mixture(gaussians) => gaussians.fits(dimension, k),
            Self::Aligned(aligned) => aligned.fits(dimension, k),
            Self::Slopes(slopes) => {
                slopes.derivative.fits(dimension) && slopes.rule.fits(dimension, k)
            }
        }
    }

    /// Makes `order[0]` cluster 0, and so on. Cuts follow the scores, and stay as they are.
    pub(crate) fn renumber(&mut self, order: &[usize]) {
        match self {
            Self::Cuts(_) => {}
            Self::Nearest(centres) => {
                *centres = order.iter().map(|&old| centres[old].clone()).collect()
            }
            Self::Neighbour(examples) => renumber(&mut examples.labels, order),
            Self::Mixture(gaussians) => gaussians.renumber(order),
            Self::Slopes(slopes) => slopes.rule.renumber(order),
            Self::Aligned(aligned) => aligned.renumber(order),
        }
    }
}

fn nearest(curve: &[f64], others: &[Vec<f64>]) -> usize {
    let squares = others.iter().map(|other| squared_distance(curve, other));
    let least = squares.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
    least.map_or(0, |(position, _)| position)
}
