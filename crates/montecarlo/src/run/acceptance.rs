//! Holds an outside method's reply to its terms.
//!
//! Wrong labels fail the row. Anything else that is wrong is only left out, and a message says so.

use analysis::words::counted;
use clusterers::suggest;

use super::answering::Answer;
use crate::design::methods::{Input, Terms};
use crate::external::method::{Reply, check_count, wrong_label};
use crate::external::requests::Request;
use crate::fault::Fault;
use crate::limits::{MAX_ESTIMATES, MAX_METRICS, MAX_OWN_CLUSTERS};
use crate::sources::drawn::Drawn;
use crate::sources::means::Means;
use crate::store::estimates::Estimates;
use crate::store::partition::Partition;

const OWN_K: &str = "`k = \"own\"` lets the method choose";
const MISNUMBERED: &str = "Most curves are nearer to another of its means than to their cluster's. \
    The first mean must be that of the first label, which is 0 in Python.";
/// A probability may pass 1 by rounding.
const ROUNDING: f64 = 1e-6;

pub(super) fn accept(
    mut reply: Reply,
    request: &Request,
    terms: &Terms,
    drawn: &Drawn,
) -> Result<Answer, Fault> {
    let size = |rows: &[Vec<f64>]| rows.iter().map(Vec::len).sum();
    check_count(size(&reply.means), MAX_ESTIMATES, "means")?;
    check_count(size(&reply.memberships), MAX_ESTIMATES, "memberships")?;
    check_count(reply.values.len(), MAX_METRICS, "values")?;
    let clusters = check_labels(&reply.labels, request, terms)?;

    let mut remarks = Vec::from_iter(unlisted_value(&reply.values, &terms.returns));
    let mut columns = reply.memberships.first().map_or(0, Vec::len);
    let rows = reply.means.len();
    if rows.min(columns) > 0 && rows != columns {
        remarks.push(format!(
            "Its means and memberships were not kept, as they are of {rows} and of {columns} clusters."
        ));
        (reply.means, reply.memberships, columns) = Default::default();
    }

    // Estimates that have no place for a skipped label are of the clusters in their order.
    let mut largest = clusters.last().copied().unwrap_or(0);
    if largest > MAX_OWN_CLUSTERS || [reply.means.len(), columns].contains(&clusters.len()) {
        for label in &mut reply.labels {
            *label = clusters.partition_point(|cluster| cluster <= label);
        }
        largest = clusters.len();
    }

    let mut estimates = Estimates::default();
    match mean_times(&reply, largest, request, terms.input, drawn) {
        Ok(times) => {
            remarks.extend(seems_misnumbered(&reply, request).then(|| MISNUMBERED.to_owned()));
            (estimates.means, estimates.mean_times) = (reply.means, times);
        }
        Err(problem) => remarks.push(format!("Its means were not kept, as they {problem}.")),
    }
    match fault_of_memberships(&reply.memberships, request.curves, largest) {
        _ if columns == 0 => {}
        None => {
            estimates.memberships = drawn.padded(terms.input, reply.memberships, vec![0.0; columns])
        }
        Some(problem) => remarks.push(format!("Its memberships were not kept, as they {problem}.")),
    }
    remarks.push(reply.message);
    let labels = reply.labels.iter().map(|&label| label as u8).collect();
    Ok(Answer {
        values: reply.values,
        estimates,
        message: remarks.join(" "),
        ..Answer::of(Partition {
            labels: drawn.padded(terms.input, labels, 0),
            ordered: terms.ordered,
        })
    })
}

/// Returns the labels that are used, ascending and without 0.
fn check_labels(labels: &[usize], request: &Request, terms: &Terms) -> Result<Vec<usize>, Fault> {
    let Request { curves, k, .. } = *request;
    let mut clusters = labels.to_vec();
    clusters.sort_unstable();
    clusters.dedup();
    let with_remedy = |label: usize, remedy: &str| {
        let mut fault = wrong_label(&label.to_string(), k);
        fault.message += &format!(", and {remedy}");
        Err(fault)
    };
    match clusters[..] {
        [0, ..] if !terms.allow_unassigned => {
            return with_remedy(0, "0 leaves a curve out if `allow_unassigned = true`");
        }
        [.., largest] if k > 0 && largest > k => return with_remedy(largest, OWN_K),
        _ => clusters.retain(|&label| label != 0),
    }
    let problem = match clusters.len() {
        _ if labels.len() != curves => {
            format!(
                "the program gave {} labels for {curves} curves",
                labels.len()
            )
        }
        used if used < k && !terms.allow_fewer => format!(
            "the labels name {used} clusters, not {k}; `allow_fewer = true` accepts that, and {OWN_K}"
        ),
        used if used > MAX_OWN_CLUSTERS => {
            format!("the labels name {used} clusters, and the limit is {MAX_OWN_CLUSTERS}")
        }
        _ => return Ok(clusters),
    };
    Err(Fault::of_row(problem))
}

/// Whether most curves are nearer to another row of the means than to their own.
fn seems_misnumbered(reply: &Reply, request: &Request) -> bool {
    if reply.means.is_empty() || !reply.mean_times.is_empty() {
        return false;
    }
    let is_astray = |(curve, label): &(&[f64], &usize)| {
        let distance = |mean: &Vec<f64>| {
            let squares = curve.iter().zip(mean).map(|(x, y)| (x - y).powi(2));
            squares.filter(|square| !square.is_nan()).sum::<f64>()
        };
        let own = distance(&reply.means[*label - 1]);
        reply.means.iter().any(|mean| distance(mean) < own)
    };
    let curves = request.values.chunks(request.width).zip(&reply.labels);
    let assigned = curves.filter(|(_, label)| **label > 0);
    2 * assigned.clone().filter(is_astray).count() > assigned.count()
}

fn unlisted_value(values: &[(String, f64)], returns: &[String]) -> Option<String> {
    let (name, _) = values.iter().find(|(name, _)| !returns.contains(name))?;
    let advice = match returns {
        [] => format!("say returns = [\"{name:.60}\"]"),
        _ => suggest(name, &Vec::from_iter(returns.iter().map(String::as_str))),
    };
    Some(format!(
        "Its value `{name:.60}` was not kept, as `returns` does not list it; {advice}"
    ))
}

/// The times of the means' columns in each channel, or none for coordinates. The error completes "they".
fn mean_times(
    reply: &Reply,
    largest_label: usize,
    request: &Request,
    input: Input,
    drawn: &Drawn,
) -> Result<Vec<Vec<f64>>, String> {
    let rows = reply.means.clone();
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    if rows.len() < largest_label {
        return Err(format!(
            "have {} for labels up to {largest_label}",
            counted(rows.len(), "row")
        ));
    }
    let times = match (&drawn.smooth, input) {
        _ if !reply.mean_times.is_empty() => {
            vec![reply.mean_times.clone(); request.channels.len().max(1)]
        }
        (Ok(smooth), Input::Coordinates) => {
            return Means::in_space(smooth.curves.space(), rows).map(|_| Vec::new());
        }
        _ => request
            .shared_times()
            .ok_or("need `mean_times`, since the curves have times of their own")?,
    };
    Means::at_times(times.clone(), rows).map(|_| times)
}

/// It completes "they".
fn fault_of_memberships(rows: &[Vec<f64>], curves: usize, largest_label: usize) -> Option<String> {
    let columns = rows.first()?.len();
    let is_probability = |value: &f64| (0.0..=1.0 + ROUNDING).contains(value);
    if rows.len() != curves
        || columns < largest_label
        || rows.iter().any(|row| row.len() != columns)
    {
        Some(format!(
            "need a row for each of the {curves} curves, and a column for each label up to {largest_label}"
        ))
    } else if !rows.iter().flatten().all(is_probability) {
        Some("are not all from 0 to 1".to_owned())
    } else {
        None
    }
}
