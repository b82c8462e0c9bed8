//! All that is stored of what one method did on one data set.

use std::borrow::Cow;

use super::estimates::Packed;
use super::partition::Partition;
use crate::metric::Metric;
use crate::streams::Key;
use crate::values::short_line;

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

/// The metrics that were measured, by their [fields](Metric::field).
#[derive(Debug, Clone, Default)]
pub(crate) struct Scores(Vec<Score>);

#[derive(Debug, Clone)]
pub(crate) struct Score {
    pub(crate) field: Cow<'static, str>,
    /// NaN if it is not defined.
    pub(crate) value: f64,
    /// Why it is not, if that is for some fault.
    pub(crate) gap: Option<String>,
}

impl Scores {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Score> {
        self.0.iter()
    }

    pub(crate) fn find(&self, field: &str) -> Option<&Score> {
        self.iter().find(|score| score.field == field)
    }

    pub(crate) fn get(&self, metric: Metric) -> Option<f64> {
        Some(self.find(metric.field())?.value)
    }

    pub(crate) fn set(&mut self, metric: Metric, value: f64) {
        self.set_outcome(metric.field(), Ok(value));
    }

    /// A value, or the reason why there is none.
    pub(crate) fn set_outcome(
        &mut self,
        field: impl Into<Cow<'static, str>>,
        outcome: Result<f64, String>,
    ) {
        let field = field.into();
        self.remove(&field);
        self.0.push(Score {
            field,
            value: *outcome.as_ref().unwrap_or(&f64::NAN),
            gap: outcome.err().map(|reason| short_line(&reason)),
        });
    }

    pub(crate) fn remove(&mut self, field: &str) {
        self.0.retain(|score| score.field != field);
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Record {
    /// `None` if the row failed.
    pub(crate) scores: Option<Scores>,
    pub(crate) partition: Option<Partition>,
    /// Its [`Estimates`](super::estimates::Estimates), which are kept only with the labels.
    pub(crate) estimates: Packed,
    /// A [`MeansSketch`](super::estimates::MeansSketch), for the first few replicates.
    pub(crate) sketch: Packed,
    /// Why it failed, or else whatever the method had to say. One short line.
    message: String,
    /// The method's run time. NaN if it is not known.
    pub(crate) seconds: f32,
    /// Whether that is of a program's first answer, and so may include loading packages.
    pub(crate) is_cold: bool,
}

impl Record {
    pub(crate) fn scored(scores: Scores, message: &str) -> Self {
        Self {
            scores: Some(scores),
            ..Self::failed(message)
        }
    }

    pub(crate) fn failed(reason: &str) -> Self {
        Self {
            scores: None,
            partition: None,
            estimates: Packed::default(),
            sketch: Packed::default(),
            message: short_line(reason),
            seconds: f32::NAN,
            is_cold: false,
        }
    }

    /// Leaves only its scores and its message.
    pub(crate) fn drop_answer(&mut self) {
        self.partition = None;
        self.estimates = Packed::default();
        self.sketch = Packed::default();
    }

    /// Puts a sentence before the message, where a long one cannot crowd it out.
    pub(crate) fn remark(&mut self, sentence: &str) {
        if !self.message.contains(sentence) {
            self.message = short_line(&format!("{sentence} {}", self.message));
        }
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }
}
