//! Subjects who leave early, or are seen at only a few of the times.

use std::ops::{Range, RangeInclusive};

use clusterers::{OptionError, Settings};
use curve_io::{Channel, Curve};
use rand::RngExt;
use rand::seq::index;
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::limits::MAX_POINTS;
use crate::values::{optional, plain_text};

/// A subject who drops out does so after a share of its range that is uniform on this.
const STAY: Range<f64> = 0.2..0.8;

#[derive(Default)]
pub(super) struct Attendance {
    visits: Option<RangeInclusive<usize>>,
    dropout: f64,
}

impl Attendance {
    /// The keys are read only if they are given, so that other studies gain no columns.
    pub(super) fn read(settings: &mut Settings) -> Result<Self, OptionError> {
        let mut attendance = Self::default();
        if settings.has("visits") {
            let canonical = |value: &Value| match parse_visits(value)?.into_inner() {
                (fewest, most) if fewest == most => Some(Value::from(most)),
                (fewest, most) => Some(format!("{fewest}..{most}").into()),
            };
            let must = "a number of times from 2, or a range such as \"3..6\"";
            attendance.visits = optional(settings, "visits", must, canonical)?
                .as_ref()
                .and_then(parse_visits);
        }
        if settings.has("dropout") {
            attendance.dropout = settings.number("dropout", 0.0, 0.0..=1.0)?;
        }
        Ok(attendance)
    }

    pub(super) fn is_full(&self) -> bool {
        self.visits.is_none() && self.dropout == 0.0
    }

    /// The most times that a subject is seen at, if that is limited.
    pub(super) fn most_visits(&self) -> Option<usize> {
        Some(*self.visits.as_ref()?.end())
    }

    /// A subject leaves all channels at once, and is seen in those that share their times together.
    pub(super) fn apply(&self, channels: &mut [Channel], rng: &mut ChaCha8Rng) {
        let subjects = channels[0].curves.len();
        if self.dropout > 0.0 {
            let leavers = (self.dropout * subjects as f64).round() as usize;
            for subject in index::sample(rng, subjects, leavers) {
                let stay = rng.random_range(STAY);
                for channel in channels.iter_mut() {
                    end_early(&mut channel.curves[subject], stay);
                }
            }
        }
        let Some(visits) = &self.visits else { return };
        for subject in 0..subjects {
            let count = rng.random_range(visits.clone());
            let mut chosen: Option<(Vec<f64>, Vec<usize>)> = None;
            for channel in channels.iter_mut() {
                let points = points_of(&channel.curves[subject]);
                let times: Vec<f64> = points.iter().map(|(time, _)| *time).collect();
                chosen.take_if(|(known, _)| *known != times);
                let (_, picks) = chosen.get_or_insert_with(|| {
                    let mut picks =
                        index::sample(rng, times.len(), count.min(times.len())).into_vec();
                    picks.sort_unstable();
                    (times, picks)
                });
                keep(
                    &mut channel.curves[subject],
                    picks.iter().map(|&at| points[at]),
                );
            }
        }
    }
}

fn parse_visits(value: &Value) -> Option<RangeInclusive<usize>> {
    let text = plain_text(value);
    let (fewest, most) = text.split_once("..").unwrap_or((&text, &text));
    let (fewest, most) = (fewest.trim().parse().ok()?, most.trim().parse().ok()?);
    (1 <= fewest && fewest <= most && (2..=MAX_POINTS).contains(&most)).then_some(fewest..=most)
}

/// The times that have a value, with it.
fn points_of(curve: &Curve) -> Vec<(f64, f64)> {
    let points = curve
        .times
        .iter()
        .copied()
        .zip(curve.values.iter().copied());
    points.filter(|(_, value)| !value.is_nan()).collect()
}

fn keep(curve: &mut Curve, points: impl Iterator<Item = (f64, f64)>) {
    let (times, values): (Vec<_>, Vec<_>) = points.unzip();
    curve.times = times.into();
    curve.values = values;
}

/// The later values are missing, so that curves on a grid stay on it.
fn end_early(curve: &mut Curve, stay: f64) {
    let points = points_of(curve);
    if let Some((first, last)) = points.first().zip(points.last()) {
        let end = first.0 + stay * (last.0 - first.0);
        let later = curve
            .times
            .iter()
            .zip(&mut curve.values)
            .filter(|(time, _)| **time > end);
        later.for_each(|(_, value)| *value = f64::NAN);
    }
}
