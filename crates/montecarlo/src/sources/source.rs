//! The trait that every kind of data implements.

use std::sync::Arc;

use curve_io::{Channel, Curve, ReadError, Subjects};
use fda_core::CurveSet;
use rand_chacha::ChaCha8Rng;

use super::means::Means;
use crate::external::programs::Programs;
use crate::fault::Fault;

/// Draws the data sets of one scenario. [`StudyBuilder::source`](crate::StudyBuilder::source) adds
/// one to a study, and has an example.
pub trait DataSource: Send + Sync {
    /// One data set. The same seed gives the same curves, on any thread and in any order.
    fn draw(&self, draw: &mut Draw<'_>) -> Result<Sample, Fault>;
}

/// What a source is given for one data set.
pub struct Draw<'a> {
    pub(crate) seed: u64,
    pub(crate) rng: ChaCha8Rng,
    pub(crate) generators: &'a Programs,
    /// What the source has to say of this data set, in sentences.
    pub(crate) remarks: Vec<String>,
}

impl Draw<'_> {
    /// The seed of the data set's random numbers.
    pub fn seed(&self) -> u64 {
        self.seed
    }
}

/// Curves as a source gives them, with their true groups.
#[derive(Debug, Clone)]
pub struct Sample {
    pub(crate) curves: Curves,
    /// NaN for a curve that belongs to no group.
    pub(crate) truth: Vec<f64>,
    /// The true effect, in the space of smooth curves.
    pub(crate) effect: Option<Vec<f64>>,
    pub(crate) covariates: Vec<(String, Vec<f64>)>,
    /// The groups' true means, or else why they are not known.
    pub(crate) means: Result<Arc<Means>, String>,
}

#[derive(Debug, Clone)]
pub(crate) enum Curves {
    Smooth(CurveSet),
    /// At least one channel. Each has the same subjects in the same order.
    Observed(Vec<Channel>),
}

impl Sample {
    /// Curves as they were observed, which are smoothed as `fit` would smooth them. `truth` has a
    /// number for each curve's group, in the groups' order if they have one, or NaN for none.
    pub fn observed(curves: Vec<Curve>, truth: Vec<f64>) -> Self {
        Self::of_subjects(curves.into(), truth)
    }

    /// The same for subjects that have a curve in each of several channels.
    pub fn of_subjects(subjects: Subjects, truth: Vec<f64>) -> Self {
        Self::new(Curves::Observed(subjects.into_channels()), truth)
    }

    /// Curves that are smooth already, and go to the methods as they are.
    pub fn smooth(curves: CurveSet, truth: Vec<f64>) -> Self {
        Self::new(Curves::Smooth(curves), truth)
    }

    pub(super) fn new(curves: Curves, truth: Vec<f64>) -> Self {
        Self {
            curves,
            truth,
            effect: None,
            covariates: Vec::new(),
            means: Err("the source gives no true means".to_owned()),
        }
    }

    /// Adds a number for each curve, which a user's own methods get in their
    /// [`Request`](crate::Request). NaN is a missing one.
    #[must_use]
    pub fn with_covariate(mut self, name: impl Into<String>, values: Vec<f64>) -> Self {
        self.covariates.push((name.into(), values));
        self
    }

    /// Adds the groups' true means. Each channel has some times, and the values there of each group
    /// that has curves, in the order of the groups' numbers.
    #[must_use]
    pub fn with_means(mut self, channels: Vec<(Vec<f64>, Vec<Vec<f64>>)>) -> Self {
        let (times, parts): (Vec<_>, Vec<_>) = channels.into_iter().unzip();
        let are_whole = |(times, part): (&Vec<f64>, &Vec<Vec<f64>>)| {
            part.len() == parts[0].len() && part.iter().all(|row| row.len() == times.len())
        };
        let means = match parts.first() {
            None => return self,
            Some(first) if times.iter().zip(&parts).all(are_whole) => {
                let row = |group: usize| {
                    parts
                        .iter()
                        .flat_map(|part| &part[group])
                        .copied()
                        .collect()
                };
                Means::at_times(times, (0..first.len()).map(row).collect())
            }
            Some(_) => Err("need a row for each group and a column for each time".to_owned()),
        };
        self.means = means
            .map(Arc::new)
            .map_err(|fault| format!("the true means {fault}"));
        self
    }

    pub(crate) fn count(&self) -> usize {
        match &self.curves {
            Curves::Smooth(curves) => curves.count(),
            Curves::Observed(channels) => channels[0].curves.len(),
        }
    }
}

/// The id of a generated curve, from its position.
pub(crate) fn synthetic_id(position: usize) -> String {
    // `format!` would take as long as drawing a short curve does.
    ["synthetic_", itoa::Buffer::new().format(position + 1)].concat()
}

/// Channels whose curves are in one order already, and so need no ids unless there are several.
pub(super) fn subjects_of(mut channels: Vec<Channel>) -> Result<Subjects, ReadError> {
    match channels.len() {
        1 => Ok(channels.remove(0).curves.into()),
        _ => Subjects::new(channels),
    }
}
