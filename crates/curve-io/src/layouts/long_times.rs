//! Where a long table could have its times.

use super::proposal::{Arrangement, Proposal};
use super::support;
use super::survey::{Survey, TimeColumn};
use crate::cells::kind::Kind;
use crate::cells::names;
use crate::options::ReadOptions;
use crate::tables::frame::Frame;

/// A wider table whose headings name no times is not searched for them.
const MAX_UNNAMED_WIDTH: usize = 16;
/// Nor is a wider one without headings.
const MAX_BARE_WIDTH: usize = 4;

pub(super) fn propose(frame: &Frame, survey: &Survey, options: &ReadOptions) -> Vec<Proposal> {
    let at =
        |time: usize, support: i32| Proposal::new(Arrangement::Long { time: Some(time) }, support);
    if let Some(down) = survey.down.as_ref().filter(|_| survey.has_named_column()) {
        let has_ids = down.id.is_some() || !options.id.is_empty();
        return vec![at(
            down.column,
            if has_ids {
                down.support
            } else {
                support::ON_REQUEST
            },
        )];
    }
    let has_times_across = survey
        .across
        .as_ref()
        .is_some_and(|across| across.look_like_times);
    let widest = if frame.header.is_empty() {
        MAX_BARE_WIDTH
    } else {
        MAX_UNNAMED_WIDTH
    };
    let mut proposals = Vec::new();
    let could_be_id = |column: usize| {
        frame.kind(column) == Kind::Text || frame.variety(column) * 2 <= frame.sampled(column).len()
    };
    if !has_times_across && (3..=widest).contains(&frame.width) && (0..frame.width).any(could_be_id)
    {
        proposals.extend(
            (0..frame.width - 1)
                .filter_map(|column| Some(at(column, support_by_shape(frame, column, options)?))),
        );
    }
    if (2..=3).contains(&frame.width) {
        proposals.push(at(frame.width - 2, support::ON_REQUEST));
    }
    proposals
}

/// How much a column behaves like the times of several curves, whose ids are in another.
fn support_by_shape(frame: &Frame, column: usize, options: &ReadOptions) -> Option<i32> {
    let series = frame.sampled_series(column);
    let is_labelled = frame.kind(column) == Kind::Text
        && frame.width == 3
        && column == 1
        && series.values.len() == frame.sampled(column).len();
    if !(frame.kind(column).is_numeric() || is_labelled) || names::is_id(&frame.names[column]) {
        return None;
    }
    let down = TimeColumn::of(frame, column, support::PLAUSIBLE, options);
    let id = down.id?;
    let is_shared =
        down.time_order.distinct > 1 && down.time_order.distinct * 2 <= frame.body.len();
    let is_customary = id < column;
    let runs = down.time_order.is_ordered
        || !down.time_order.restarts.is_empty()
        || (frame.width == 3 && is_customary);
    // Numbers from 1 may count the samples or their replicates.
    let counts = series.is_whole()
        && series
            .values
            .iter()
            .all(|&time| (1.0..=down.time_order.distinct as f64).contains(&time));
    let signs = i32::from(is_shared) + i32::from(is_customary) - i32::from(counts);
    (is_shared || (runs && down.time_order.distinct > 1))
        .then_some(down.support + signs * support::CLEAR_LEAD)
}
