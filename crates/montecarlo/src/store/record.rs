//! All that is stored of what one method did on one data set.

use super::partition::Partition;
use crate::metric::Metric;
use crate::streams::Key;

const LONGEST_MESSAGE: usize = 400;

/// How the message of a row begins when its source gave no data set.
pub(crate) const NO_DATA: &str = "no data set: ";

/// Where a row belongs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) scenario: Key,
    pub(crate) method: Key,
    /// From 1.
    pub(crate) replicate: usize,
}

/// The metrics that were measured. NaN is one that was measured and is not defined.
#[derive(Debug, Clone, Default)]
pub(crate) struct Scores([Option<f64>; Metric::ALL.len()]);

impl Scores {
    pub(crate) fn get(&self, metric: Metric) -> Option<f64> {
        self.0[metric as usize]
    }

    pub(crate) fn set(&mut self, metric: Metric, value: f64) {
        self.0[metric as usize] = Some(value);
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Record {
    /// `None` if the row failed.
    pub(crate) scores: Option<Scores>,
    pub(crate) partition: Option<Partition>,
    /// Why it failed, or else whatever the method had to say. One short line.
    message: String,
    /// The method's run time. NaN if it is not known.
    pub(crate) seconds: f32,
}

impl Record {
    pub(crate) fn scored(scores: Scores, message: &str) -> Self {
        Self {
            scores: Some(scores),
            ..Self::failed(message)
        }
    }

    pub(crate) fn failed(reason: &str) -> Self {
        let words = reason.split(|c: char| c.is_whitespace() || c.is_control());
        let line = words
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ");
        let message = line
            .chars()
            .take(LONGEST_MESSAGE)
            .collect::<String>()
            .trim_end()
            .to_owned();
        Self {
            scores: None,
            partition: None,
            message,
            seconds: f32::NAN,
        }
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }
}
