//! `model.json`: all that `predict` needs. Functions are orthonormal coordinates in the basis.

use std::path::Path;

use clusterers::{Rule, Scorer};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Analysis;
use super::prepare::Recipe;
use crate::failure::{Failure, Outcome};

const FORMAT_VERSION: u64 = 1;
pub(crate) const MODEL_FILE: &str = "model.json";

#[derive(Serialize, Deserialize)]
pub(crate) struct Model {
    format_version: u64,
    program: montecarlo::Build,
    method: String,
    options: Map<String, Value>,
    k: usize,
    #[serde(flatten)]
    pub(crate) recipe: Recipe,
    scorer: Scorer,
    rule: Rule,
    /// μ₀, β, each ς_k and each μ_k: not needed to predict, but they are the model.
    mean: Vec<f64>,
    direction: Vec<f64>,
    amplitudes: Vec<f64>,
    deviations: Vec<Vec<f64>>,
    /// The adaptive method's verdict, for the record.
    adaptation: Value,
}

impl Model {
    pub(super) fn new(analysis: &Analysis) -> Self {
        let levels = analysis.levels();
        let effect = levels.effect.clone();
        Self {
            format_version: FORMAT_VERSION,
            program: crate::build(),
            method: analysis.plan.kind.clone(),
            options: analysis.plan.options.clone(),
            k: levels.k,
            recipe: analysis.prepared.recipe.clone(),
            scorer: effect.scorer,
            rule: levels.rule.clone(),
            mean: effect.mean,
            direction: effect.direction,
            amplitudes: effect.amplitudes,
            deviations: effect.deviations,
            adaptation: serde_json::json!(analysis.adaptation()),
        }
    }

    /// Reads a model file, or the one in a folder.
    pub(crate) fn read(path: &Path) -> Outcome<Self> {
        let path = if path.is_dir() {
            path.join(MODEL_FILE)
        } else {
            path.to_owned()
        };
        let damaged = |cause: &dyn std::fmt::Display| {
            let remedy = format!("give the {MODEL_FILE} that `kmodels fit` wrote");
            Failure::input(format!(
                "{} is not a whole kmodels model ({cause}); {remedy}",
                path.display()
            ))
        };
        let value: Value =
            serde_json::from_str(&curve_io::read_text(&path, 1 << 26)?).map_err(|e| damaged(&e))?;
        if let Some(version) = value["format_version"]
            .as_u64()
            .filter(|&v| v > FORMAT_VERSION)
        {
            let path = path.display();
            return Err(Failure::input(format!(
                "{path} has format {version}, from a later kmodels; upgrade to read it"
            )));
        }
        let model: Self = serde_json::from_value(value).map_err(|cause| damaged(&cause))?;
        if model.is_sound() {
            Ok(model)
        } else {
            Err(damaged(&"its parts do not fit together"))
        }
    }

    fn is_sound(&self) -> bool {
        let size = self.recipe.basis.size();
        self.scorer.filter().len() == size
            && match &self.rule {
                Rule::Cuts(cuts) => cuts.len() + 1 == self.k && cuts.is_sorted(),
                Rule::Nearest(centres) => {
                    centres.len() == self.k && centres.iter().all(|c| c.len() == size)
                }
                _ => false,
            }
    }

    /// A prepared curve's level, from 0, and its score.
    pub(crate) fn classify(&self, curve: &[f64]) -> (usize, f64) {
        let score = self.scorer.score(curve);
        (self.rule.label(curve, score), score)
    }
}
