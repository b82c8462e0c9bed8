//! From a source's sample to the data set that methods get.

use std::sync::Arc;

use curve_io::Curve;
use fda_core::{CurveSet, Space, dot};

use super::groups::{self, distinct_groups};
use super::kind::Resolved;
use super::source::{Curves, Draw, Sample, synthetic_id};
use crate::external::programs::Programs;
use crate::fault::{Fault, catching};
use crate::streams::{data_stream, observation_stream, source_seed};

/// Functions in different spaces are compared at this many times.
const COMPARED_TIMES: usize = 401;

/// One replicate of a scenario.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DataSet {
    /// The smooth curves, which are what methods cluster.
    pub curves: CurveSet,
    /// The same curves before smoothing, unless they were smooth from the start.
    pub observed: Option<Vec<Curve>>,
    /// Each curve's true group. It is NaN for a stray or an unlabelled one, which metrics leave out.
    pub truth: Vec<f64>,
    /// The number of clusters that methods are asked for.
    pub k: usize,
    effect: Option<(Arc<Space>, Vec<f64>)>,
}

impl DataSet {
    /// The data set of a replicate, counted from 1.
    pub(crate) fn draw(
        scenario: &Resolved,
        seed: u64,
        replicate: usize,
        generators: &Programs,
    ) -> Result<Self, Fault> {
        let mut draw = Draw {
            seed: source_seed(seed, scenario.stream, replicate),
            rng: data_stream(seed, scenario.stream, replicate),
            generators,
        };
        let mut sample = catching("the source", || scenario.source.draw(&mut draw))?;
        if sample.truth.len() != sample.count() {
            let (groups, curves) = (sample.truth.len(), sample.count());
            return Err(Fault::of_row(format!(
                "there are {groups} true groups for {curves} curves"
            )));
        }
        let effect = match (&sample.curves, sample.effect.take()) {
            (Curves::Smooth(curves), Some(effect)) => Some((Arc::clone(curves.space()), effect)),
            _ => None,
        };
        let mut rng = observation_stream(seed, scenario.stream, replicate);
        let Sample {
            curves, mut truth, ..
        } = scenario.observation.apply(sample, &mut rng)?;
        let (curves, observed) = match curves {
            Curves::Smooth(curves) => (curves, None),
            Curves::Observed(curves) => {
                let prepared = scenario.preparer.prepare(curves).map_err(Fault::of_row)?;
                for (position, _) in prepared.left_out.iter().rev() {
                    truth.remove(*position);
                }
                (prepared.curves, Some(prepared.observed))
            }
        };
        let k = distinct_groups(&truth).len().min(scenario.most_k);
        if k < 2 {
            return Err(Fault::of_row("the curves have fewer than two true groups"));
        }
        Ok(Self {
            curves,
            observed,
            truth,
            k,
            effect,
        })
    }

    /// Smooth curves with levels from 0.
    pub(crate) fn of_levels(curves: CurveSet, levels: &[usize]) -> Self {
        let truth = groups::truth(levels);
        Self {
            curves,
            observed: None,
            k: distinct_groups(&truth).len(),
            truth,
            effect: None,
        }
    }

    /// The id of the curve at a position.
    pub fn id(&self, position: usize) -> String {
        match &self.observed {
            Some(curves) => curves[position].id.clone(),
            None => synthetic_id(position),
        }
    }

    /// The angle in degrees between a unit direction and the true effect, if there is one.
    pub(crate) fn angle_to_effect(&self, direction: &[f64]) -> Option<f64> {
        let (effect_space, effect) = self.effect.as_ref()?;
        let space = self.curves.space();
        let cosine = if Arc::ptr_eq(space, effect_space) {
            dot(direction, effect)
        } else {
            let times = space.basis().grid(COMPARED_TIMES);
            let found = space.evaluate(direction, &times);
            let known = effect_space.evaluate(effect, &times);
            dot(&found, &known) / (dot(&found, &found) * dot(&known, &known)).sqrt()
        };
        Some(cosine.abs().min(1.0).acos().to_degrees())
    }
}
