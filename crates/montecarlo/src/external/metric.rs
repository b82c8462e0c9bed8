//! What a user's metric is given, and what it answers.

use serde_json::{Value, json};

use super::command::Launch;
use super::programs::{Opening, Programs, parse_number};
use super::requests::Request;
use crate::fault::Fault;
use crate::values::Table;

/// A metric of your own. [`StudyBuilder::metric`](crate::StudyBuilder::metric) adds one to a study,
/// and has an example. A function of a [`MetricInput`] is one too.
pub trait CustomMetric: Send + Sync {
    /// The value for one method's answer on one data set. A [`Fault::of_row`] leaves its cell
    /// empty, with that reason.
    fn measure(&self, input: &MetricInput) -> Result<f64, Fault>;
}

impl<F: Fn(&MetricInput) -> Result<f64, Fault> + Send + Sync> CustomMetric for F {
    fn measure(&self, input: &MetricInput) -> Result<f64, Fault> {
        self(input)
    }
}

/// A data set, its truth, and what one method made of it. What is not known is empty.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MetricInput {
    /// The curves, with the true K, and the metric's own seed and options.
    pub data: Request,
    /// Each row's true group. It is NaN for a curve that is not to be scored.
    pub truth: Vec<f64>,
    /// Each row's cluster, from 1. An unassigned curve has 0.
    pub labels: Vec<usize>,
    /// The named numbers that the method returned.
    pub values: Vec<(String, f64)>,
    /// A row for each cluster, in the columns of the curves.
    pub means: Vec<Vec<f64>>,
    /// The same for each true group, ascending.
    pub true_means: Vec<Vec<f64>>,
    /// The times of the means' columns, unless those are coordinates. They are the curves' own if
    /// all curves have the same.
    pub mean_times: Vec<f64>,
    /// A row for each curve, with its probability of each cluster.
    pub memberships: Vec<Vec<f64>>,
}

impl MetricInput {
    fn last_line(&self) -> Table {
        let values = self.values.iter();
        let values: Table = values
            .map(|(name, value)| (name.clone(), json!(value)))
            .collect();
        let parts = [
            ("truth", json!(self.truth)),
            ("labels", json!(self.labels)),
            ("values", Value::from(values)),
            ("means", json!(self.means)),
            ("true_means", json!(self.true_means)),
            ("mean_times", json!(self.mean_times)),
            ("memberships", json!(self.memberships)),
        ];
        let given = parts.into_iter().filter(|(_, part)| *part != json!([]));
        given.map(|(name, part)| (name.to_owned(), part)).collect()
    }
}

/// Asks a program.
pub(crate) fn ask(
    programs: &Programs,
    launch: &Launch,
    input: &MetricInput,
    raw: bool,
) -> Result<f64, Fault> {
    let converse = || {
        let mut exchange = programs.open(launch)?;
        let line = exchange.send(&input.data, raw, &input.last_line())?;
        let word = match Opening::parse(&line, "value", input.data.seed)? {
            Opening::Answer(word) => word,
            Opening::Error(reason) => return Err(exchange.fail(&reason)),
        };
        exchange.finish();
        parse_number(&word).ok_or_else(|| {
            Fault::of_row(format!(
                "the program gave `{word:.40}` in place of one number"
            ))
        })
    };
    launch.vouch_for(converse())
}
