//! A study's failures and its methods' messages, counted by kind.

use std::collections::HashMap;

use montecarlo::{Failure, Results};

/// How many of a method's different messages are listed.
const MOST_MESSAGES: usize = 5;

/// The failures of one method in one scenario.
pub(crate) struct FailureGroup<'a> {
    pub(crate) first: Failure<'a>,
    pub(crate) count: usize,
}

pub(crate) fn failure_groups(results: &Results) -> Vec<FailureGroup<'_>> {
    let mut groups: Vec<FailureGroup<'_>> = Vec::new();
    let cell = |row: &Failure<'_>| (row.scenario, row.method);
    for failure in results.failures() {
        match groups
            .last_mut()
            .filter(|group| cell(&group.first) == cell(&failure))
        {
            Some(group) => group.count += 1,
            None => groups.push(FailureGroup {
                first: failure,
                count: 1,
            }),
        }
    }
    groups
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
        commonest.sort_by_key(|&(message, count)| (std::cmp::Reverse(count), message));
        commonest.truncate(MOST_MESSAGES);
        (rows > 0).then_some(MessageGroup {
            method,
            rows,
            commonest,
        })
    };
    (0..manifest.methods.len()).filter_map(group).collect()
}
