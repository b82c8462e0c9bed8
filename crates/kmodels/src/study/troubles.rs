//! A study's failures and messages, counted by cause.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::Hash;

use analysis::words::counted;
use montecarlo::{DataMessage, Failure, Manifest, Results};

/// How many of a method's different messages are listed.
const MAX_MESSAGES: usize = 5;

/// Troubles with one cause.
pub(crate) struct Group<T> {
    pub(crate) first: T,
    pub(crate) count: usize,
    /// The scenarios that they are in, ascending.
    scenarios: Vec<usize>,
}

impl<T> Group<T> {
    /// With a space before it, unless there is nothing to say.
    fn place(&self, manifest: &Manifest) -> String {
        match self.scenarios[..] {
            [_] if manifest.scenarios.len() == 1 => String::new(),
            [only] => format!(" at {}", manifest.scenario_names()[only]),
            _ => format!(" in {} scenarios", self.scenarios.len()),
        }
    }
}

/// From troubles in the order of their scenarios, with the commonest cause first.
fn grouped<T, Cause: Hash + Eq>(
    troubles: impl Iterator<Item = T>,
    scenario_and_cause: impl Fn(&T) -> (usize, Cause),
) -> Vec<Group<T>> {
    let mut groups: Vec<Group<T>> = Vec::new();
    let mut positions = HashMap::new();
    for trouble in troubles {
        let (scenario, cause) = scenario_and_cause(&trouble);
        let position = *positions.entry(cause).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Group {
                first: trouble,
                count: 0,
                scenarios: Vec::new(),
            });
        }
        let group = &mut groups[position];
        group.count += 1;
        if group.scenarios.last() != Some(&scenario) {
            group.scenarios.push(scenario);
        }
    }
    groups.sort_by_key(|group| Reverse(group.count));
    groups
}

/// Messages that differ only in their numbers, and the plurals that go with those, have one cause.
fn cause_of(message: &str) -> String {
    let words = message.split_whitespace();
    let words = words.filter(|word| !word.contains(|mark: char| mark.is_ascii_digit()));
    words
        .map(|word| word.trim_end_matches(['s', '.']))
        .collect()
}

/// The failures of each method, by cause.
pub(crate) fn failure_groups(results: &Results) -> Vec<Group<Failure<'_>>> {
    grouped(results.failures(), |failure| {
        (
            failure.scenario,
            (failure.method, cause_of(failure.message)),
        )
    })
}

impl Group<Failure<'_>> {
    pub(crate) fn describe(&self, manifest: &Manifest) -> String {
        format!(
            "{} failed {}{}: {}",
            manifest.methods[self.first.method].name,
            counted(self.count, "time"),
            self.place(manifest),
            self.first.message,
        )
    }
}

/// A sentence for each method that has failed on every data set so far.
pub(crate) fn total_failures(results: &Results) -> Vec<String> {
    let manifest = results.manifest();
    let groups = failure_groups(results);
    let sentence = |(method, entry): (usize, &montecarlo::MethodEntry)| {
        let commonest = groups.iter().find(|group| group.first.method == method)?;
        let scenarios = 0..manifest.scenarios.len();
        let mut rows = scenarios.flat_map(|scenario| results.rows(scenario, method));
        rows.all(|(_, row)| row.failure().is_some()).then(|| {
            let (name, reason) = (&entry.name, commonest.first.message);
            format!("Every row of {name} failed, so it has no result: {reason}")
        })
    };
    manifest
        .methods
        .iter()
        .enumerate()
        .filter_map(sentence)
        .collect()
}

/// A sentence on each kind of thing that was done to the data sets, or found of them.
pub(crate) fn account_of_data(results: &Results, most: usize) -> Vec<String> {
    let manifest = results.manifest();
    let groups = grouped(results.data_messages(), |found| {
        (found.scenario, cause_of(&found.message))
    });
    let describe = |group: &Group<DataMessage>| {
        let DataMessage {
            scenario,
            replicate,
            message,
            ..
        } = &group.first;
        let drawn = |&scenario: &usize| manifest.replicates(scenario).count();
        let all = counted(group.scenarios.iter().map(drawn).sum(), "data set");
        let (count, place) = (group.count, group.place(manifest));
        let example = match group.scenarios.len() {
            1 => format!("replicate {replicate}"),
            _ => format!(
                "replicate {replicate} of {}",
                manifest.scenario_names()[*scenario]
            ),
        };
        format!("In {count} of {all}{place}, such as {example}: {message}")
    };
    let mut sentences: Vec<_> = groups.iter().take(most).map(describe).collect();
    if let hidden @ 1.. = groups.len().saturating_sub(most) {
        sentences.push(format!(
            "messages.csv has {} of message on the data.",
            counted(hidden, "more kind")
        ));
    }
    sentences
}

/// A sentence on each reason why a metric is empty in rows that succeeded.
pub(crate) fn empty_cells(results: &Results, most: usize) -> Vec<String> {
    let manifest = results.manifest();
    let gaps = results.cells().flat_map(|(scenario, method)| {
        let own = results
            .rows(scenario, method)
            .flat_map(|(_, row)| row.gaps());
        own.map(move |(metric, reason)| (scenario, method, metric.name(), reason))
    });
    let groups = grouped(gaps, |&(scenario, method, metric, reason)| {
        (scenario, (method, metric, cause_of(reason)))
    });
    let describe = |group: &Group<(usize, usize, &str, &str)>| {
        let (_, method, metric, reason) = group.first;
        format!(
            "{metric} is empty in {} of {}{}: {reason}",
            counted(group.count, "row"),
            manifest.methods[method].name,
            group.place(manifest)
        )
    };
    let mut sentences: Vec<_> = groups.iter().take(most).map(describe).collect();
    if let hidden @ 1.. = groups.len().saturating_sub(most) {
        sentences.push(format!(
            "replicates.csv has {} for empty metrics.",
            counted(hidden, "more reason")
        ));
    }
    sentences
}

/// What one method said on rows that succeeded.
pub(crate) struct MessageGroup<'a> {
    pub(crate) method: usize,
    /// The number of rows with any message.
    pub(crate) rows: usize,
    /// Messages and their counts, the commonest first. There is at least one.
    pub(crate) commonest: Vec<(&'a str, usize)>,
}

pub(crate) fn message_groups(results: &Results) -> Vec<MessageGroup<'_>> {
    let manifest = results.manifest();
    let group = |method: usize| {
        let mut counts: HashMap<&str, usize> = HashMap::new();
        let rows =
            (0..manifest.scenarios.len()).flat_map(|scenario| results.rows(scenario, method));
        for message in rows.filter_map(|(_, row)| row.message()) {
            *counts.entry(message).or_default() += 1;
        }
        let rows = counts.values().sum();
        let mut commonest: Vec<_> = counts.into_iter().collect();
        commonest.sort_by_key(|&(message, count)| (Reverse(count), message));
        commonest.truncate(MAX_MESSAGES);
        (rows > 0).then_some(MessageGroup {
            method,
            rows,
            commonest,
        })
    };
    (0..manifest.methods.len()).filter_map(group).collect()
}

/// All that is wrong or doubtful about a study, for a caller that has no terminal to lay it out in.
#[doc(hidden)]
pub fn warnings(results: &Results) -> Vec<String> {
    const MAX_KINDS_OF_CHANGE: usize = 10;
    let of_method = |(index, method): (usize, &montecarlo::MethodEntry)| {
        let mut own = results.failures().filter(|failure| failure.method == index);
        let first = own.next()?;
        Some(format!(
            "{} has {}, which the summaries leave out and --retry-failed tries again. The first: {}",
            method.name,
            counted(1 + own.count(), "failed row"),
            first.message
        ))
    };
    let failures = results
        .manifest()
        .methods
        .iter()
        .enumerate()
        .filter_map(of_method);
    let doubts = results.doubts().into_iter().map(|doubt| doubt.to_string());
    failures
        .chain(doubts)
        .chain(account_of_data(results, MAX_KINDS_OF_CHANGE))
        .chain(empty_cells(results, MAX_KINDS_OF_CHANGE))
        .collect()
}
