//! The keys of the paper's generator.

use clusterers::{OptionError, Settings};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::template::BUILT_IN;
use crate::limits::{MAX_CURVES, MAX_LEVELS, MAX_NUISANCE};
use crate::values::{Table, plain_text};

/// How the levels' centres are spaced.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Spacing {
    /// Equal gaps.
    Even,
    /// Each centre twice the last.
    Geometric,
}

/// One value for each key of a `[data]` table of the kind `components`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scenario {
    /// `biosensor`, or a file of curves.
    pub template: String,
    /// `Var(s) / λ₁`.
    pub q: f64,
    /// The number of curves.
    pub n: usize,
    /// The number of true levels.
    pub k: usize,
    /// `λ₁ / λ₂`.
    pub variance_ratio: f64,
    /// The smallest gap between centres, in within-level standard deviations.
    pub separation: f64,
    /// How the centres are spaced.
    pub spacing: Spacing,
    /// The largest level's size over the smallest's.
    pub imbalance: f64,
    /// The number of further components, in random directions.
    pub nuisance: usize,
    /// The standard deviation of white noise in each coordinate, over `√λ₂`.
    pub noise: f64,
    /// The number of B-splines.
    pub basis_size: usize,
}

impl Scenario {
    /// Each key and its value, as in the tables' columns.
    pub fn columns(&self) -> Vec<(String, String)> {
        let values = self.values().into_iter();
        values
            .map(|(key, value)| (key, plain_text(&value)))
            .collect()
    }

    /// Whether the template is the built-in synthetic one.
    pub fn has_built_in_template(&self) -> bool {
        self.template == BUILT_IN
    }

    pub(crate) fn values(&self) -> Table {
        match serde_json::to_value(self) {
            Ok(Value::Object(fields)) => fields,
            _ => Table::new(),
        }
    }

    /// Stands in for data of another kind, to which none of the keys applies.
    pub(crate) fn blank() -> Self {
        Self {
            template: String::new(),
            q: 0.0,
            n: 0,
            k: 0,
            variance_ratio: 0.0,
            separation: 0.0,
            spacing: Spacing::Even,
            imbalance: 0.0,
            nuisance: 0,
            noise: 0.0,
            basis_size: 0,
        }
    }

    pub(crate) fn is_blank(&self) -> bool {
        *self == Self::blank()
    }

    /// Guards against hand edits that would send indices or memory out of bounds.
    pub(crate) fn is_sound(&self) -> bool {
        (1..=self.n.min(MAX_LEVELS)).contains(&self.k)
            && self.n <= MAX_CURVES
            && self.nuisance <= MAX_NUISANCE
    }

    /// Reads every key but `variance_ratio`, whose default is the template's.
    pub(super) fn read(settings: &mut Settings, template: String) -> Result<Self, OptionError> {
        let spacings = [("even", Spacing::Even), ("geometric", Spacing::Geometric)];
        Ok(Self {
            template,
            q: settings.number("q", f64::NAN, 1e-12..=1e6)?,
            n: settings.count("n", 200, 2..=MAX_CURVES)?,
            k: settings.count("k", 4, 1..=MAX_LEVELS)?,
            variance_ratio: f64::NAN,
            separation: settings.number("separation", 6.0, 0.001..=1e6)?,
            spacing: settings.choice("spacing", &spacings)?,
            imbalance: settings.number("imbalance", 1.0, 1.0..=1e6)?,
            nuisance: settings.count("nuisance", 0, 0..=MAX_NUISANCE)?,
            noise: settings.number("noise", 0.0, 0.0..=1e6)?,
            basis_size: settings.count("basis_size", 20, 4..=200)?,
        })
    }
}
