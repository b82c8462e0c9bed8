//! Telling several signals, which must not be clustered together, from several groups of samples.
//!
//! Both come as families of names, such as `Ratio 1, Ratio 2, Scatter 1, Scatter 2`. They are signals
//! if they are named as quantities, measure the same wells, or lie on scales that are far apart.

use std::collections::HashSet;

use crate::cells::names;
use crate::reading::Curve;
use crate::tables::frame::Frame;
use crate::wells::Well;
use crate::wording::shell_word;

/// An instrument has no more channels than this.
const MAX_SIGNALS: usize = 16;
/// Instruments do not write larger tables, and the names of a larger one are not searched.
const MAX_NAMES: usize = 20_000;
/// Every value of one signal is this many times any of the other. Groups of samples start alike.
const FAR_APART: f64 = 10.0;

/// The curves that share a label.
struct Family<'a> {
    label: &'a str,
    members: Vec<usize>,
}

fn families<'a>(labels: impl IntoIterator<Item = &'a str>) -> Option<Vec<Family<'a>>> {
    let mut families: Vec<Family> = Vec::new();
    for (member, label) in labels.into_iter().enumerate() {
        match families.iter().position(|family| family.label == label) {
            Some(known) => families[known].members.push(member),
            None if families.len() == MAX_SIGNALS => return None,
            None => families.push(Family {
                label,
                members: vec![member],
            }),
        }
    }
    (families.len() > 1).then_some(families)
}

/// The least and the greatest of some values.
fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

fn values<'a>(curves: &'a [Curve], members: &'a [usize]) -> impl Iterator<Item = f64> {
    members
        .iter()
        .flat_map(|&member| curves[member].values.iter().copied())
}

fn are_signals(families: &[Family], curves: &[Curve]) -> bool {
    let labels: Vec<&str> = families.iter().map(|family| family.label).collect();
    if names::are_quantities(&labels) {
        return true;
    }
    // Doses and numbered samples may lie far apart, and so may a blank.
    let is_worded = |family: &&Family| {
        family.members.len() > 1
            && !names::is_control(family.label)
            && family.label.contains(char::is_alphabetic)
    };
    let sizes = |family: &Family| range(values(curves, &family.members).map(f64::abs));
    let worded: Vec<_> = families
        .iter()
        .filter(is_worded)
        .map(|family| (family.label, sizes(family)))
        .filter(|(_, (low, high))| low <= high)
        .collect();
    worded.iter().any(|(label, (low, _))| {
        worded
            .iter()
            .any(|(other, (_, high))| *low > FAR_APART * high && !names::are_siblings(label, other))
    })
}

fn question(subject: &str, flags: impl IntoIterator<Item = String>, for_all: &str) -> String {
    format!(
        "{subject} several signals; choose one with {}, or read them all with {for_all}",
        flags.into_iter().collect::<Vec<_>>().join(" or ")
    )
}

/// A question for `--value`, if the ids of the curves show several signals.
pub(super) fn among_ids(curves: &[Curve]) -> Option<String> {
    if curves.len() > MAX_NAMES {
        return None;
    }
    let patterns = signal_patterns(curves).or_else(|| stray_pattern(curves))?;
    let flags = patterns
        .iter()
        .map(|pattern| format!("--value {}", shell_word(pattern)));
    Some(question("the table holds", flags, "--value '*'"))
}

fn signal_patterns(curves: &[Curve]) -> Option<Vec<String>> {
    let ids = || curves.iter().map(|curve| curve.id.as_str());
    for words in 1..=4 {
        for from_end in [false, true] {
            let Some(parts) = ids()
                .map(|id| cut(id, words, from_end))
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let heads: Vec<&str> = parts.iter().map(|part| part.0).collect();
            let tails: Vec<&str> = parts.iter().map(|part| part.1).collect();
            let patterns = crossed(&heads, &tails, curves, |head| format!("{head}*"))
                .or_else(|| crossed(&tails, &heads, curves, |tail| format!("*{tail}")));
            if patterns.is_some() {
                return patterns;
            }
        }
    }
    let whole = families(ids()).filter(|families| are_signals(families, curves))?;
    Some(
        whole
            .iter()
            .map(|family| family.label.to_owned())
            .filter(|label| !label.is_empty())
            .collect(),
    )
}

/// An id in two parts, after so many words from its start or before so many from its end.
fn cut(id: &str, words: usize, from_end: bool) -> Option<(&str, &str)> {
    let is_gap = |character: char| " _:-/|".contains(character);
    let starts_gap = |&(at, _): &(usize, &str)| !id[..at].ends_with(is_gap) && at > 0;
    let mut gaps = id.match_indices(is_gap).filter(starts_gap);
    let (at, _) = if from_end {
        gaps.nth_back(words - 1)?
    } else {
        gaps.nth(words - 1)?
    };
    Some((&id[..at], id[at..].trim_start_matches(is_gap)))
}

/// The patterns of the labels, if each has the same samples and they are signals.
fn crossed(
    labels: &[&str],
    samples: &[&str],
    curves: &[Curve],
    pattern: fn(&str) -> String,
) -> Option<Vec<String>> {
    let families = families(labels.iter().copied())?;
    let samples_of = |family: &Family| {
        family
            .members
            .iter()
            .map(|&member| samples[member])
            .collect::<HashSet<_>>()
    };
    let first = samples_of(&families[0]);
    if first.len() < 2 || families.iter().any(|family| samples_of(family) != first) {
        return None;
    }
    // A well holds one sample, so two names for it are two signals, unless they number plates.
    let is_well = |sample: &&str| Well::parse(sample).is_some_and(Well::is_common);
    let has_rows = first
        .iter()
        .any(|sample| !sample.starts_with(&samples[0][..samples[0].ceil_char_boundary(1)]));
    let share_wells = first.iter().all(is_well)
        && has_rows
        && !names::are_siblings(families[0].label, families[1].label);
    (share_wells || are_signals(&families, curves)).then(|| {
        families
            .iter()
            .map(|family| pattern(family.label))
            .collect()
    })
}

/// Beside a series such as `A1, A2, …`, the few other curves that are on no scale with it.
fn stray_pattern(curves: &[Curve]) -> Option<Vec<String>> {
    let middle = &curves.get(curves.len() / 2)?.id;
    let (series, others): (Vec<usize>, Vec<usize>) =
        (0..curves.len()).partition(|&index| names::are_siblings(&curves[index].id, middle));
    if others.is_empty() || series.len() < 3 || series.len() < 2 * others.len() {
        return None;
    }
    let (low, high) = range(values(curves, &series));
    let is_stray = |&&index: &&usize| {
        let id = &curves[index].id;
        let (own_low, own_high) = range(curves[index].values.iter().copied());
        let gap = (own_low - high).max(low - own_high);
        let is_far = curves[index].times.len() > 2
            && gap.is_finite()
            && gap > 2.0 * high.abs().max(low.abs());
        !id.is_empty() && !names::is_control(id) && (is_far || names::is_diagnostic(id))
    };
    let strays: Vec<String> = others
        .iter()
        .filter(is_stray)
        .map(|&index| format!("!{}", curves[index].id.replace(',', "?")))
        .collect();
    (!strays.is_empty()).then(|| vec![strays.join(",")])
}

/// A question for `--where`, if a column's texts, of which `labels` has one for each curve, are signals.
pub(super) fn in_column<'a>(
    frame: &Frame,
    column: usize,
    labels: impl IntoIterator<Item = &'a str>,
    curves: &[Curve],
    is_only_id: bool,
) -> Option<String> {
    let families = families(labels).filter(|_| !frame.filtered.contains(&column))?;
    let is_named = !is_only_id && names::is_signal_heading(&frame.names[column]);
    (is_named || are_signals(&families, curves))
        .then(|| ask_where(frame, column, families.iter().map(|family| family.label)))
}

pub(super) fn ask_where<'a>(
    frame: &Frame,
    column: usize,
    labels: impl Iterator<Item = &'a str>,
) -> String {
    let flag = |label: &str| {
        format!(
            "--where {}",
            shell_word(&format!("{}={label}", frame.flag_name(column)))
        )
    };
    question(
        &format!("{} marks", frame.describe(column)),
        labels.take(MAX_SIGNALS).map(flag),
        &flag("*"),
    )
}
