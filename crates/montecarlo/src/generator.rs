//! Synthetic data sets: `x = μ + s·φ₁ + g·φ₂`, with `s` normal around the centre of a level.

use std::sync::Arc;

use fda_core::{CurveSet, Space};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::streams::{Key, data_stream};
use crate::template::{Template, unit};
use crate::{Error, format_number};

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

/// One value for each key of a config's `[data]`.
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
        let Ok(Value::Object(fields)) = serde_json::to_value(self) else {
            return Vec::new();
        };
        fields
            .into_iter()
            .map(|(key, value)| (key, plain_text(&value)))
            .collect()
    }

    /// Whether the template is the built-in synthetic one.
    pub fn has_built_in_template(&self) -> bool {
        self.template == crate::template::BUILT_IN
    }

    /// The levels' sizes, falling geometrically from the first. None is empty.
    fn level_sizes(&self) -> Vec<usize> {
        let weight = |level: usize| self.imbalance.powf(-(level as f64) / (self.k - 1) as f64);
        let total: f64 = (0..self.k).map(weight).sum();
        let due: Vec<f64> = (0..self.k)
            .map(|level| self.n as f64 * weight(level) / total)
            .collect();
        let mut sizes = vec![1; self.k];
        for _ in self.k..self.n {
            let owed = |level: usize| due[level] - sizes[level] as f64;
            let next = (1..self.k).fold(0, |most, l| if owed(l) > owed(most) { l } else { most });
            sizes[next] += 1;
        }
        sizes
    }
}

/// A config value as people write it in a table.
pub(crate) fn plain_text(value: &Value) -> String {
    match (value, value.as_f64()) {
        (Value::String(text), _) => text.clone(),
        (_, Some(number)) => format_number(number),
        _ => value.to_string(),
    }
}

/// One synthetic data set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Simulated {
    /// The curves, in random order.
    pub curves: CurveSet,
    /// Each curve's true level, from 0.
    pub levels: Vec<usize>,
}

/// Draws the data sets of one scenario.
#[derive(Debug, Clone)]
pub struct Generator {
    seed: u64,
    key: Key,
    scenario: Scenario,
    template: Template,
    space: Arc<Space>,
    sizes: Vec<usize>,
    centres: Vec<f64>,
    within_sd: f64,
}

impl Generator {
    pub(crate) fn new(
        seed: u64,
        key: Key,
        scenario: Scenario,
        template: Template,
    ) -> Result<Self, Error> {
        let space = Arc::new(Space::new(template.basis).map_err(running)?);
        let sizes = scenario.level_sizes();
        let positions: Vec<f64> = (0..scenario.k as i32)
            .map(|level| match scenario.spacing {
                Spacing::Even => f64::from(level),
                Spacing::Geometric => 2f64.powi(level),
            })
            .collect();
        let average = |of: &dyn Fn(f64) -> f64| {
            let terms = sizes
                .iter()
                .zip(&positions)
                .map(|(&size, &at)| size as f64 * of(at));
            terms.sum::<f64>() / scenario.n as f64
        };
        // The smallest gap is 1 so far. Centres and spread are scaled together, to Var(s) = q·λ₁.
        let middle = average(&|at| at);
        let variance = average(&|at| (at - middle).powi(2)) + scenario.separation.powi(-2);
        let gap = (scenario.q * template.variance / variance).sqrt();
        let centres = positions.iter().map(|at| gap * (at - middle)).collect();
        let within_sd = gap / scenario.separation;
        Ok(Self {
            seed,
            key,
            scenario,
            template,
            space,
            sizes,
            centres,
            within_sd,
        })
    }

    /// φ₁, the true effect.
    pub fn effect(&self) -> &[f64] {
        &self.template.effect
    }

    /// The data set of a replicate, counted from 1.
    pub fn generate(&self, replicate: usize) -> Result<Simulated, Error> {
        let Self {
            scenario, template, ..
        } = self;
        let mut rng = data_stream(self.seed, self.key, replicate);
        let mut levels: Vec<usize> = (self.sizes.iter().enumerate())
            .flat_map(|(level, &size)| std::iter::repeat_n(level, size))
            .collect();
        levels.shuffle(&mut rng);

        let mut normal = || rng.sample::<f64, _>(StandardNormal);
        let dimension = self.space.dimension();
        let nuisance: Vec<Vec<f64>> = (0..scenario.nuisance)
            .map(|_| unit((0..dimension).map(|_| normal()).collect()))
            .collect();
        let background_sd = (template.variance / scenario.variance_ratio).sqrt();

        let mut coordinates = template.mean.repeat(scenario.n);
        for (curve, &level) in coordinates.chunks_exact_mut(dimension).zip(&levels) {
            let mut add = |score: f64, shape: &[f64]| {
                curve
                    .iter_mut()
                    .zip(shape)
                    .for_each(|(z, entry)| *z += score * entry);
            };
            add(
                self.centres[level] + self.within_sd * normal(),
                &template.effect,
            );
            add(background_sd * normal(), &template.background);
            for (j, direction) in nuisance.iter().enumerate() {
                add(background_sd / (j + 1) as f64 * normal(), direction);
            }
            if scenario.noise > 0.0 {
                curve
                    .iter_mut()
                    .for_each(|z| *z += scenario.noise * background_sd * normal());
            }
        }
        let curves =
            CurveSet::from_coordinates(self.space.clone(), coordinates).map_err(running)?;
        Ok(Simulated { curves, levels })
    }
}

fn running(cause: fda_core::Error) -> Error {
    Error::Running(format!("cannot generate the data: {cause}"))
}
