//! What a user's generator is asked, and what it answers.

use std::sync::Arc;

use super::command::Launch;
use super::programs::{Exchange, Opening, Programs, parse_count};
use crate::fault::Fault;
use crate::limits::{MAX_CHANNELS, MAX_CURVES, MAX_VALUES};

/// One data set.
#[derive(Default)]
pub(crate) struct Generated {
    /// Each channel's name and curves.
    pub(crate) channels: Vec<(String, Vec<GeneratedCurve>)>,
    /// For each subject. NaN is one that belongs to no group.
    pub(crate) groups: Vec<f64>,
    pub(crate) covariates: Vec<(String, Vec<f64>)>,
    /// For each channel or none, some times and each group's true mean there.
    pub(crate) means: Vec<(Vec<f64>, Vec<Vec<f64>>)>,
    /// What the program printed to standard error meanwhile.
    pub(crate) message: String,
}

pub(crate) struct GeneratedCurve {
    pub(crate) times: Arc<[f64]>,
    pub(crate) values: Vec<f64>,
}

pub(crate) fn ask(programs: &Programs, launch: &Launch, seed: u32) -> Result<Generated, Fault> {
    launch.vouch_for(converse(programs, launch, seed))
}

fn converse(programs: &Programs, launch: &Launch, seed: u32) -> Result<Generated, Fault> {
    let mut exchange = programs.open(launch)?;
    let mut line = exchange.ask(format!("draw {seed}\n").into_bytes())?;
    let (mut channels, mut covariates, mut has_means) = (1, 0, false);
    if let Ok(Opening::Answer(counts)) = Opening::parse(&line, "subjects", seed) {
        (channels, covariates, has_means) = parse_counts(&counts)?;
        line = exchange.next_line()?;
    }
    let mut data = Generated::default();
    let mut values = 0;
    for channel in 0..channels {
        if channel > 0 {
            line = exchange.next_line()?;
        }
        let shape = match Opening::parse(&line, "curves", seed)? {
            Opening::Answer(words) => Shape::parse(&words, &mut values)?,
            Opening::Error(reason) => return Err(exchange.fail(&reason)),
        };
        let (groups, curves) = read_curves(&mut exchange, &shape)?;
        let known = |groups: &[f64]| {
            Vec::from_iter(
                groups
                    .iter()
                    .map(|&group| (!group.is_nan()).then_some(group)),
            )
        };
        if channel > 0 && known(&groups) != known(&data.groups) {
            return Err(Fault::of_row(format!(
                "the program gave other groups in channel {} than in the first; give every \
                 channel the same subjects in the same order",
                shape.name
            )));
        }
        data.groups = groups;
        data.channels.push((shape.name, curves));
    }
    for _ in 0..covariates {
        let name = match Opening::parse(&exchange.next_line()?, "covariate", seed)? {
            Opening::Answer(name) => name,
            Opening::Error(reason) => return Err(exchange.fail(&reason)),
        };
        let values = read_numbers(&mut exchange, data.groups.len(), "a covariate")?;
        data.covariates.push((name, values));
    }
    for _ in (0..channels).filter(|_| has_means) {
        let shape = match Opening::parse(&exchange.next_line()?, "means", seed)? {
            Opening::Answer(words) => Shape::parse(&format!("{words} 1"), &mut values)?,
            Opening::Error(reason) => return Err(exchange.fail(&reason)),
        };
        let mut read = |what| exchange.next_numbers(shape.points, what);
        let times = read("the means' times")?;
        let rows = (0..shape.curves).map(|_| read("a mean"));
        data.means.push((times, rows.collect::<Result<_, _>>()?));
    }
    data.message = exchange.finish();
    Ok(data)
}

/// The numbers of channels and of covariates, and whether true means follow.
fn parse_counts(words: &str) -> Result<(usize, usize, bool), Fault> {
    let before_means = words.strip_suffix(" means");
    let words = before_means.unwrap_or(words);
    let counts: Option<Vec<usize>> = words
        .split_whitespace()
        .map(|word| word.parse().ok())
        .collect();
    match counts.as_deref() {
        Some(&[channels @ 1..=MAX_CHANNELS, covariates @ ..=MAX_CHANNELS]) => {
            Ok((channels, covariates, before_means.is_some()))
        }
        _ => Err(Fault::of_row(format!(
            "the program gave `{words:.40}` after the seed, in place of the numbers of channels \
             and of covariates, each up to {MAX_CHANNELS}"
        ))),
    }
}

/// Each curve's group, and the curves.
fn read_curves(
    exchange: &mut Exchange<'_>,
    shape: &Shape,
) -> Result<(Vec<f64>, Vec<GeneratedCurve>), Fault> {
    let mut grids: Vec<Arc<[f64]>> = Vec::new();
    for _ in 0..shape.grids {
        let mut times = read_numbers(exchange, shape.points, "times")?;
        // A curve with fewer times than the others has its row padded.
        while times.last().is_some_and(|time| time.is_nan()) {
            times.pop();
        }
        grids.push(times.into());
    }
    let (mut groups, mut curves) = (Vec::new(), Vec::new());
    for times in grids.iter().cycle().take(shape.curves) {
        let mut values = read_numbers(exchange, shape.points + 1, "a group and its values")?;
        groups.push(values.remove(0));
        if values.drain(times.len()..).any(|value| !value.is_nan()) {
            return Err(Fault::of_row(
                "the program gave a value whose time is missing",
            ));
        }
        curves.push(GeneratedCurve {
            times: Arc::clone(times),
            values,
        });
    }
    Ok((groups, curves))
}

struct Shape {
    curves: usize,
    points: usize,
    /// The number of lines of times.
    grids: usize,
    /// The channel's, or empty.
    name: String,
}

impl Shape {
    /// Adds its values to those of the data set `so_far`.
    fn parse(words: &str, so_far: &mut usize) -> Result<Self, Fault> {
        let mut rest = words.split_whitespace();
        let counts: Option<Vec<_>> = rest.by_ref().take(3).map(parse_count).collect();
        if let Some(&[curves, points, _]) = counts.as_deref() {
            *so_far = so_far.saturating_add(curves.saturating_mul(points));
        }
        match counts.as_deref() {
            Some(&[curves, points, _]) if curves > MAX_CURVES || *so_far > MAX_VALUES => {
                Err(Fault::of_study(format!(
                    "the program gave {curves} curves of {points} values; the limits are \
                     {MAX_CURVES} curves and {MAX_VALUES} values in all"
                )))
            }
            Some(&[curves, points, grids]) if grids == 1 || grids == curves => Ok(Self {
                curves,
                points,
                grids,
                name: rest.collect::<Vec<_>>().join(" "),
            }),
            _ => Err(Fault::of_row(format!(
                "the program gave `{words:.40}` after the seed, in place of the numbers of curves, \
                 of values in each, and of lines of times, which is 1 or one for each curve"
            ))),
        }
    }
}

fn read_numbers(exchange: &mut Exchange<'_>, count: usize, what: &str) -> Result<Vec<f64>, Fault> {
    let numbers = exchange.next_numbers(count, what)?;
    match numbers.iter().find(|number| number.is_infinite()) {
        Some(number) => Err(Fault::of_row(format!(
            "the program gave `{number}` among {what}; give finite numbers, or NA"
        ))),
        None => Ok(numbers),
    }
}
