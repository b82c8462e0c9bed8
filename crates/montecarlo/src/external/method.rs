//! What a user's method answers.

use std::time::Duration;

use super::command::Launch;
use super::programs::{Exchange, Opening, Programs, parse_count, parse_number};
use super::requests::Request;
use crate::fault::Fault;
use crate::limits::{MAX_ESTIMATES, MAX_METRICS};
use crate::values::Table;

/// A method's answer to a [`Request`].
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Reply {
    /// Each curve's cluster, from 1. A curve that is left unassigned has 0.
    pub labels: Vec<usize>,
    /// Anything that the method has to say, such as that it did not converge.
    pub message: String,
    /// The named numbers that its `returns` lists.
    pub values: Vec<(String, f64)>,
    /// Nothing, or a row for each cluster, in the columns of the request.
    pub means: Vec<Vec<f64>>,
    /// If the means are not in those columns, the times of their values in each channel.
    pub mean_times: Vec<f64>,
    /// Nothing, or a row for each curve with its probability of each cluster.
    pub memberships: Vec<Vec<f64>>,
}

impl Reply {
    /// These labels, and nothing else.
    pub fn new(labels: Vec<usize>) -> Self {
        Self {
            labels,
            ..Self::default()
        }
    }
}

/// What of the time for an answer is not the method's own.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Overhead {
    /// Getting the program ready.
    pub(crate) start_up: Duration,
    /// Whether the rest may include loading packages.
    pub(crate) is_cold: bool,
}

/// Asks a program.
pub(crate) fn ask(
    programs: &Programs,
    launch: &Launch,
    request: &Request,
    raw: bool,
) -> Result<(Reply, Overhead), Fault> {
    let cold = |is_cold| move |fault| Fault { is_cold, ..fault };
    let outcome = programs
        .open(launch)
        .map_err(cold(true))
        .and_then(|exchange| {
            let is_first = exchange.is_first();
            converse(exchange, request, raw).map_err(cold(is_first))
        });
    launch.vouch_for(outcome)
}

fn converse(
    mut exchange: Exchange<'_>,
    request: &Request,
    raw: bool,
) -> Result<(Reply, Overhead), Fault> {
    let mut reply = Reply::default();
    let mut line = exchange.send(request, raw, &Table::new())?;
    while read_part(&mut exchange, &line, request.seed, &mut reply)? {
        line = exchange.next_line()?;
    }
    let words = match Opening::parse(&line, "labels", request.seed)? {
        Opening::Answer(words) => words,
        Opening::Error(reason) => return Err(exchange.fail(&reason)),
    };
    let overhead = Overhead {
        start_up: exchange.start_up,
        is_cold: exchange.is_first(),
    };
    reply.message = exchange.finish();
    let label = |word: &str| word.parse().map_err(|_| wrong_label(word, request.k));
    reply.labels = words
        .split_whitespace()
        .map(label)
        .collect::<Result<_, _>>()?;
    Ok((reply, overhead))
}

/// Reads what a line starts, if that is a part of the answer that may come before the labels.
fn read_part(
    exchange: &mut Exchange<'_>,
    line: &str,
    seed: u32,
    reply: &mut Reply,
) -> Result<bool, Fault> {
    let part = line.split_whitespace().next().unwrap_or_default();
    let is_part = ["values", "mean_times", "means", "memberships"].contains(&part);
    let Some(Ok(Opening::Answer(words))) = is_part.then(|| Opening::parse(line, part, seed)) else {
        return Ok(false);
    };
    let number = |word: &str| parse_number(word).unwrap_or(f64::NAN);
    let words = words.split_whitespace();
    match part {
        "values" => {
            let pairs = words.map(|word| word.split_once('=').unwrap_or((word, "")));
            let named = pairs.map(|(name, value)| (name.to_owned(), number(value)));
            reply.values.extend(named);
            check_count(reply.values.len(), MAX_METRICS, "values")?;
        }
        "mean_times" => reply.mean_times = words.map(number).collect(),
        "means" => reply.means = read_matrix(exchange, words, part)?,
        _ => reply.memberships = read_matrix(exchange, words, part)?,
    }
    Ok(true)
}

fn read_matrix<'a>(
    exchange: &mut Exchange<'_>,
    shape: impl Iterator<Item = &'a str>,
    what: &str,
) -> Result<Vec<Vec<f64>>, Fault> {
    let shape: Option<Vec<usize>> = shape.map(parse_count).collect();
    let Some(&[rows, columns]) = shape.as_deref() else {
        return Err(Fault::of_row(format!(
            "the program must follow `{what} SEED` with the numbers of rows and of columns"
        )));
    };
    check_count(rows.saturating_mul(columns), MAX_ESTIMATES, what)?;
    (0..rows)
        .map(|_| exchange.next_numbers(columns, what))
        .collect()
}

pub(crate) fn check_count(count: usize, most: usize, what: &str) -> Result<(), Fault> {
    if count > most {
        return Err(Fault::of_row(format!(
            "the answer is too large: its {what} are {count} numbers, and the limit is {most}"
        )));
    }
    Ok(())
}

pub(crate) fn wrong_label(label: &str, k: usize) -> Fault {
    let rule = match k {
        0 => "are whole numbers from 1".to_owned(),
        _ => format!("run from 1 to {k}"),
    };
    Fault::of_row(format!(
        "the program gave the label `{label:.20}`; labels {rule}"
    ))
}
