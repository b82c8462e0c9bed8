//! A column of times.

use crate::cells::names;
use crate::cells::times::{Times, is_garbled};
use crate::error::{ErrorKind, ReadError};
use crate::options::ReadOptions;
use crate::reading::AxisLabel;
use crate::tables::frame::Frame;
use crate::wording::{counted, flag, quoted};

pub(super) const ASK_FOR_IDS: &str =
    "--time row to number the points; if several curves share a column, tell them apart with --id";

/// Checks the rows that have no time, which the caller then leaves out.
///
/// Above and below the data they are units and footers. Among the data, a garbled time is an error.
pub(super) fn check_timeless_rows(
    frame: &Frame,
    column: usize,
    times: &Times,
    has_value: impl Fn(usize) -> bool,
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    let is_timed = |time: &f64| !time.is_nan();
    let (Some(first), Some(last)) = (
        times.values.iter().position(is_timed),
        times.values.iter().rposition(is_timed),
    ) else {
        return Err(ErrorKind::NoData.because(format!(
            "{} holds no times; name the right column with --time",
            frame.describe(column)
        )));
    };
    let timeless: Vec<usize> = (0..times.values.len())
        .filter(|&index| times.values[index].is_nan())
        .collect();
    for &index in &timeless {
        let text = frame.grid.cell(frame.body[index], column);
        let is_in_footer = index > last && frame.body[last + 1].after_blank;
        let was_meant_as_time =
            (first..last).contains(&index) || (text.contains(char::is_numeric) && !is_in_footer);
        if was_meant_as_time && is_garbled(&text) && has_value(index) {
            let place = frame.grid.cell_place(frame.body[index], column);
            return Err(ErrorKind::Malformed.because(format!(
                "{place}: {} is not a time; correct it, end the table above it with --range, or leave it out with {}",
                quoted(&text),
                flag("where", &format!("{}!={text}", frame.flag_name(column)))
            )));
        }
    }
    if let Some(&index) = timeless.first() {
        let place = frame.grid.place(frame.body[index]);
        notes.push(format!(
            "Left out {} without a time, from {place}.",
            counted(timeless.len(), "row")
        ));
    }
    Ok(())
}

/// The label of a column of times. If nothing but its numbers made it one, a note says so.
pub(super) fn label(
    frame: &Frame,
    column: usize,
    times: &Times,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Option<AxisLabel> {
    let name = &frame.names[column];
    if options.time.is_none() && names::axis_name(name).is_none() {
        notes.push(format!(
            "Took {} as the times; --time names another column.",
            frame.describe(column)
        ));
    }
    AxisLabel::of_all_times(name, times)
}
