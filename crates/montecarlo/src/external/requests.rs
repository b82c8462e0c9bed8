//! A data set as users' methods and metrics get it, and how it is sent to a program.

use std::io::Write;

use serde_json::Value;

use super::programs::Exchange;
use super::wishes::Wishes;
use crate::fault::Fault;
use crate::values::Table;

/// One data set, as a matrix with a curve in each row.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// The number of rows.
    pub curves: usize,
    /// The number of columns.
    pub width: usize,
    /// The rows, one after another. NaN is a missing value.
    pub values: Vec<f64>,
    /// The values' times: none for coordinates, one row for all curves, or a row for each.
    pub times: Vec<f64>,
    /// If there are several channels, each one's name and number of columns, from left to right.
    pub channels: Vec<(String, usize)>,
    /// Any named numbers that the source gives, with one for each row.
    pub covariates: Vec<(String, Vec<f64>)>,
    /// Each row's true group, if the study reveals it. It is empty if none is known.
    pub known: Vec<Option<f64>>,
    /// The number of clusters to find, or 0 for a method that chooses its own.
    pub k: usize,
    /// The seed of the method's random numbers, below 2³¹.
    pub seed: u32,
    /// The method's own `options`, with one value each.
    pub options: Table,
}

impl Exchange<'_> {
    /// Sends a request in the form that the program wishes for, and returns the first line of its
    /// answer. In text, it has its times only if the values are `raw`. Any `more` is for its last line.
    pub(super) fn send(
        &mut self,
        request: &Request,
        raw: bool,
        more: &Table,
    ) -> Result<String, Fault> {
        let line = self.ask(encode(request, raw, more, self.wishes()))?;
        match Wishes::parse(&line).filter(|_| self.wishes() == Wishes::default()) {
            Some(wishes) => {
                self.grant(wishes);
                self.ask(encode(request, raw, more, wishes))
            }
            None => Ok(line),
        }
    }
}

fn encode(request: &Request, raw: bool, more: &Table, wishes: Wishes) -> Vec<u8> {
    let mut bytes = if wishes.binary {
        as_binary(request)
    } else {
        as_text(request, raw)
    };
    if wishes.extras || !more.is_empty() {
        let mut last_line = extras(request);
        last_line.extend(more.clone());
        let _ = writeln!(bytes, "{}", Value::from(last_line));
    }
    bytes
}

/// A JSON object, which is empty for plain curves.
fn extras(request: &Request) -> Table {
    let channels = request
        .channels
        .iter()
        .map(|(name, width)| (name.clone(), Value::from(*width)));
    let covariates = request
        .covariates
        .iter()
        .map(|(name, values)| (name.clone(), Value::from(&values[..])));
    let parts = [
        (
            "channels",
            request.channels.len(),
            Value::Object(channels.collect()),
        ),
        (
            "covariates",
            request.covariates.len(),
            Value::Object(covariates.collect()),
        ),
        (
            "known",
            request.known.len(),
            Value::from(&request.known[..]),
        ),
    ];
    let given = parts.into_iter().filter(|(_, count, _)| *count > 0);
    given
        .map(|(name, _, part)| (name.to_owned(), part))
        .collect()
}

fn as_text(request: &Request, with_times: bool) -> Vec<u8> {
    let Request {
        curves,
        width,
        k,
        seed,
        ..
    } = *request;
    let times = if with_times { &request.times[..] } else { &[] };
    let mut text = format!("data {curves} {width} {k} {seed}").into_bytes();
    if with_times {
        let _ = write!(text, " {}", times.len() / width);
    }
    for row in times.chunks(width).chain(request.values.chunks(width)) {
        for (column, value) in row.iter().enumerate() {
            let before = if column == 0 { '\n' } else { ' ' };
            let _ = write!(text, "{before}{value:e}");
        }
    }
    text.push(b'\n');
    text
}

fn as_binary(request: &Request) -> Vec<u8> {
    let Request {
        curves,
        width,
        k,
        seed,
        ..
    } = *request;
    let header = [curves, width, k, seed as usize, request.times.len() / width];
    let mut bytes = Vec::with_capacity(24 + 8 * (request.times.len() + request.values.len()));
    bytes.extend(b"data");
    bytes.extend(
        header
            .iter()
            .flat_map(|&field| (field as u32).to_le_bytes()),
    );
    for numbers in [&request.times, &request.values] {
        bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }
    bytes
}
