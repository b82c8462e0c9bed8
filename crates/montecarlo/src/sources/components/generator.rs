//! Synthetic data sets: `x = μ + s·φ₁ + g·φ₂`, with `s` normal around the centre of a level.

use std::sync::Arc;

use fda_core::{CurveSet, Space};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::scenario::{Scenario, Spacing};
use super::template::{Template, unit};
use crate::error::Error;
use crate::fault::Fault;
use crate::sources::groups;
use crate::sources::means::Means;
use crate::sources::source::{DataSource, Draw, Sample};
use crate::streams::{Key, data_stream};

/// One synthetic data set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Simulated {
    /// The curves, in random order.
    pub curves: CurveSet,
    /// Each curve's true level, from 0.
    pub levels: Vec<usize>,
}

/// Draws the data sets of one scenario of the kind `components`.
#[derive(Debug, Clone)]
pub struct Generator {
    seed: u64,
    stream: Key,
    components: Components,
}

impl Generator {
    pub(crate) fn new(
        seed: u64,
        stream: Key,
        scenario: Scenario,
        template: Template,
    ) -> Result<Self, Error> {
        let components = Components::new(scenario, Arc::new(template)).map_err(running)?;
        Ok(Self {
            seed,
            stream,
            components,
        })
    }

    /// φ₁, the true effect.
    pub fn effect(&self) -> &[f64] {
        &self.components.template.effect
    }

    /// The data set of a replicate, counted from 1, before any observation.
    pub fn generate(&self, replicate: usize) -> Result<Simulated, Error> {
        let mut rng = data_stream(self.seed, self.stream, replicate);
        self.components.simulate(&mut rng).map_err(running)
    }
}

fn running(cause: fda_core::Error) -> Error {
    Error::Running(format!("cannot generate the data: {cause}"))
}

#[derive(Debug, Clone)]
pub(super) struct Components {
    scenario: Scenario,
    template: Arc<Template>,
    space: Arc<Space>,
    sizes: Vec<usize>,
    centres: Vec<f64>,
    within_sd: f64,
    means: Result<Arc<Means>, String>,
}

impl Components {
    pub(super) fn new(
        scenario: Scenario,
        template: Arc<Template>,
    ) -> Result<Self, fda_core::Error> {
        let space = Arc::new(Space::new(template.basis)?);
        let sizes = groups::sizes(scenario.n, scenario.k, scenario.imbalance);
        let position = |level| match scenario.spacing {
            Spacing::Even => f64::from(level),
            Spacing::Geometric => 2f64.powi(level),
        };
        let positions: Vec<f64> = (0..scenario.k as i32).map(position).collect();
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
        let centres: Vec<f64> = positions.iter().map(|at| gap * (at - middle)).collect();
        let within_sd = gap / scenario.separation;
        let mean = |&centre: &f64| {
            let entries = template.mean.iter().zip(&template.effect);
            entries
                .map(|(mean, effect)| mean + centre * effect)
                .collect()
        };
        let means = Means::in_space(&space, centres.iter().map(mean).collect());
        Ok(Self {
            means: means
                .map(Arc::new)
                .map_err(|fault| format!("the true means {fault}")),
            scenario,
            template,
            space,
            sizes,
            centres,
            within_sd,
        })
    }

    fn simulate(&self, rng: &mut ChaCha8Rng) -> Result<Simulated, fda_core::Error> {
        let Self {
            scenario, template, ..
        } = self;
        let levels = groups::shuffled(&self.sizes, rng);
        let mut normal = || rng.sample::<f64, _>(StandardNormal);
        let dimension = self.space.dimension();
        let nuisance: Vec<Vec<f64>> = (0..scenario.nuisance)
            .map(|_| unit((0..dimension).map(|_| normal()).collect()))
            .collect();
        let background_sd = (template.variance / scenario.variance_ratio).sqrt();

        let mut coordinates = template.mean.repeat(scenario.n);
        for (curve, &level) in coordinates.chunks_exact_mut(dimension).zip(&levels) {
            let mut add = |score: f64, shape: &[f64]| {
                for (coordinate, entry) in curve.iter_mut().zip(shape) {
                    *coordinate += score * entry;
                }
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
                for coordinate in curve {
                    *coordinate += scenario.noise * background_sd * normal();
                }
            }
        }
        let curves = CurveSet::from_coordinates(Arc::clone(&self.space), coordinates)?;
        Ok(Simulated { curves, levels })
    }
}

impl DataSource for Components {
    fn draw(&self, draw: &mut Draw<'_>) -> Result<Sample, Fault> {
        let Simulated { curves, levels } = self.simulate(&mut draw.rng).map_err(Fault::of_study)?;
        let mut sample = Sample::smooth(curves, groups::truth(&levels));
        sample.effect = Some(self.template.effect.clone());
        sample.means.clone_from(&self.means);
        Ok(sample)
    }
}
