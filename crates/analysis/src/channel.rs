//! What a fit keeps of each channel.

use std::collections::BTreeMap;

use curve_io::{Curve, Subjects};
use fda_core::CurveSet;

use crate::levels::OrderedLevels;
use crate::numbers::spread;
use crate::prepare::Prepared;
use crate::smoothing::samples;

/// The most observed curves that are kept for drawing.
const MAX_EXAMPLES: usize = 200;

/// One channel of a [`Fit`](crate::Fit). Its functions are the same one of the curves'
/// [`Space::channels`](fda_core::Space::channels).
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct FittedChannel {
    /// Its name, which the only channel may lack.
    pub name: String,
    /// What the source calls its times, if it says.
    pub time_label: Option<String>,
    /// What the source calls its values, if it says.
    pub value_label: Option<String>,
    /// Up to 200 curves as they were observed, less any baseline.
    pub examples: Vec<Curve>,
    /// The curves that were completed, by their positions among the fitted ones.
    pub completed: BTreeMap<usize, PartialCurve>,
    /// Its share of the joined curves' variance.
    pub variance_share: f64,
    /// Its share of their variance between the levels.
    pub level_share: f64,
}

/// What was seen of a curve that was completed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PartialCurve {
    /// The curve as it was observed, less any baseline.
    pub observed: Curve,
    /// The stretches of time that its values cover.
    pub stretches: Vec<(f64, f64)>,
}

/// The channels with their names and labels alone.
pub(crate) fn named(subjects: &Subjects) -> Vec<FittedChannel> {
    let named = |channel: &curve_io::Channel| FittedChannel {
        name: channel.name.clone(),
        time_label: channel.time_label.as_ref().map(ToString::to_string),
        value_label: channel.value_label.as_ref().map(ToString::to_string),
        ..FittedChannel::default()
    };
    subjects.channels().iter().map(named).collect()
}

pub(crate) fn keep_observations(channels: &mut [FittedChannel], prepared: &Prepared) {
    let recipes = prepared.recipe.channels();
    let sources = recipes.iter().zip(prepared.observed_by_channel());
    for (channel, (recipe, curves)) in channels.iter_mut().zip(sources) {
        let examples = spread(curves.len(), MAX_EXAMPLES);
        channel.examples = examples.map(|curve| curves[curve].clone()).collect();
        let partial = |(position, curve): (usize, &Curve)| {
            let coverage = recipe
                .coverage()
                .filter(|own| !own.is_whole(samples(curve)))?;
            let stretches = coverage.stretches_seen(samples(curve));
            let observed = curve.clone();
            Some((
                position,
                PartialCurve {
                    observed,
                    stretches,
                },
            ))
        };
        channel.completed = curves.iter().enumerate().filter_map(partial).collect();
    }
}

pub(crate) fn measure_shares(
    channels: &mut [FittedChannel],
    curves: &CurveSet,
    levels: OrderedLevels<'_>,
) {
    let mean = curves.mean();
    let mut total = vec![0.0; mean.len()];
    let mut sums = vec![total.clone(); levels.k];
    for (curve, &level) in curves.iter().zip(levels.labels) {
        for (axis, (z, centre)) in curve.iter().zip(&mean).enumerate() {
            total[axis] += (z - centre).powi(2);
            sums[level][axis] += z - centre;
        }
    }
    let mut between = vec![0.0; mean.len()];
    for (level, sums) in sums.iter().enumerate() {
        let size = levels.members(level).count().max(1) as f64;
        between
            .iter_mut()
            .zip(sums)
            .for_each(|(squares, sum)| *squares += sum * sum / size);
    }
    for (channel, own) in channels.iter_mut().zip(curves.space().channels()) {
        let share =
            |squares: &[f64]| own.part(squares).iter().sum::<f64>() / squares.iter().sum::<f64>();
        channel.variance_share = share(&total);
        channel.level_share = share(&between);
    }
}
