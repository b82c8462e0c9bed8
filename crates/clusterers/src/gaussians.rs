//! A fitted Gaussian mixture, and the curves' memberships under it.

use fda_core::dot;
use serde::{Deserialize, Serialize};

use crate::kernels::position_of_least;

/// The form of a mixture's covariance matrices, by its name in R's mclust. The letters are for
/// volume, shape and orientation: equal among the clusters, varying, or the identity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum Covariance {
    /// Spherical, and shared.
    Eii,
    /// Spherical, and each cluster's own.
    Vii,
    /// Diagonal, and shared.
    Eei,
    /// Diagonal, and each cluster's own.
    Vvi,
    /// Full, and shared.
    Eee,
    /// Full, and each cluster's own.
    Vvv,
}

impl Covariance {
    pub(crate) const ALL: [Self; 6] = [
        Self::Eii,
        Self::Vii,
        Self::Eei,
        Self::Vvi,
        Self::Eee,
        Self::Vvv,
    ];

    /// The name in configs, such as `VVV`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Eii => "EII",
            Self::Vii => "VII",
            Self::Eei => "EEI",
            Self::Vvi => "VVI",
            Self::Eee => "EEE",
            Self::Vvv => "VVV",
        }
    }

    pub(crate) fn is_shared(self) -> bool {
        matches!(self, Self::Eii | Self::Eei | Self::Eee)
    }

    pub(crate) fn is_spherical(self) -> bool {
        matches!(self, Self::Eii | Self::Vii)
    }

    pub(crate) fn is_full(self) -> bool {
        matches!(self, Self::Eee | Self::Vvv)
    }

    /// The number of free parameters of a mixture of `k` components.
    pub(crate) fn parameters(self, k: usize, dimension: usize) -> usize {
        let per_matrix = match self {
            Self::Eii | Self::Vii => 1,
            Self::Eei | Self::Vvi => dimension,
            Self::Eee | Self::Vvv => dimension * (dimension + 1) / 2,
        };
        let matrices = if self.is_shared() { 1 } else { k };
        k - 1 + k * dimension + matrices * per_matrix
    }
}

/// One Gaussian, and its share of the curves.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Component {
    pub(crate) mean: Vec<f64>,
    /// The rows of the inverse of the covariance's Cholesky factor, each up to the diagonal.
    pub(crate) whitening: Vec<Vec<f64>>,
    /// The negative log of its share times its density at the mean.
    pub(crate) least_cost: f64,
}

impl Component {
    /// The negative log of its share times its density.
    fn cost(&self, scores: &[f64]) -> f64 {
        let whitened = |row: &Vec<f64>| -> f64 {
            let gaps = scores
                .iter()
                .zip(&self.mean)
                .map(|(score, mean)| score - mean);
            gaps.zip(row).map(|(gap, weight)| gap * weight).sum()
        };
        let squares: f64 = self.whitening.iter().map(|row| whitened(row).powi(2)).sum();
        (self.least_cost + 0.5 * squares).min(f64::MAX)
    }
}

/// A Gaussian mixture on the scores of some principal components.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Gaussians {
    pub(crate) covariance: Covariance,
    pub(crate) log_likelihood: f64,
    pub(crate) bic: f64,
    pub(crate) mean: Vec<f64>,
    /// The principal components, over the first one's standard deviation.
    pub(crate) axes: Vec<Vec<f64>>,
    pub(crate) components: Vec<Component>,
}

impl Gaussians {
    /// The form of the covariance matrices.
    pub fn covariance(&self) -> Covariance {
        self.covariance
    }

    /// The number of principal components that it models.
    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// The log-likelihood of the principal component scores that it was fitted to.
    pub fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }

    /// Twice the log-likelihood, less log n for each parameter. Higher is better, as in mclust.
    pub fn bic(&self) -> f64 {
        self.bic
    }

    fn costs(&self, curve: &[f64]) -> Vec<f64> {
        let centred: Vec<f64> = curve
            .iter()
            .zip(&self.mean)
            .map(|(z, mean)| z - mean)
            .collect();
        let scores: Vec<f64> = self.axes.iter().map(|axis| dot(axis, &centred)).collect();
        self.components
            .iter()
            .map(|component| component.cost(&scores))
            .collect()
    }

    pub(crate) fn label(&self, curve: &[f64]) -> usize {
        position_of_least(&self.costs(curve))
    }

    pub(crate) fn memberships(&self, curve: &[f64]) -> Vec<f64> {
        let costs = self.costs(curve);
        let least = costs[position_of_least(&costs)];
        let odds = costs.iter().map(|cost| (least - cost).exp());
        let total: f64 = odds.clone().sum();
        odds.map(|odds| odds / total).collect()
    }

    pub(crate) fn fits(&self, dimension: usize, k: usize) -> bool {
        let is_whole = |component: &Component| {
            let lengths = component.whitening.iter().map(Vec::len);
            component.mean.len() == self.dimension() && lengths.eq(1..=self.dimension())
        };
        self.mean.len() == dimension
            && self.axes.iter().all(|axis| axis.len() == dimension)
            && self.components.len() == k
            && self.components.iter().all(is_whole)
    }

    pub(crate) fn renumber(&mut self, order: &[usize]) {
        self.components = order
            .iter()
            .map(|&old| self.components[old].clone())
            .collect();
    }
}
