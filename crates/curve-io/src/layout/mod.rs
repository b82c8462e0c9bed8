//! The fourth stage: recognising how a table arranges its curves, and reading them.

mod columns;
mod detect;
mod header;
mod keys;
mod long;
mod pairs;
pub(crate) mod plate;
mod rows;

pub(crate) use detect::detect;

use crate::error::{Outcome, counted, quoted};
use crate::frame::Frame;
use crate::times::{Times, is_garbled};
use crate::values::check_complete;
use crate::{Curve, Layout, ReadOptions};

const ASK_FOR_IDS: &str =
    "if several curves share a column, name the columns that tell them apart with --id";

/// Where a table keeps its times.
pub(crate) enum Plan {
    /// The columns whose names are times. Without any, the points are numbered.
    Rows {
        time_columns: Vec<usize>,
    },
    Columns {
        time: Option<usize>,
    },
    Pairs {
        time_columns: Vec<usize>,
    },
    /// X/Y pairs, turned on their side.
    PairsInRows,
    Long {
        time: usize,
    },
}

impl Plan {
    pub(crate) fn layout(&self) -> Layout {
        match self {
            Self::Rows { .. } => Layout::Rows,
            Self::Columns { .. } => Layout::Columns,
            Self::Pairs { .. } | Self::PairsInRows => Layout::Pairs,
            Self::Long { .. } => Layout::Long,
        }
    }

    /// Ids may still be empty or repeated, and curves may have no values.
    pub(crate) fn read(
        &self,
        frame: &Frame,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Outcome<Vec<Curve>> {
        let layout = self.layout();
        check_flags(layout, options)?;
        check_complete(frame, layout == Layout::Pairs)?;
        match self {
            Self::Rows { time_columns } => rows::read(frame, time_columns, options, notes),
            Self::Columns { time } => columns::read(frame, *time, options, notes),
            Self::Pairs { time_columns } => pairs::read(frame, time_columns, options, notes),
            Self::PairsInRows => pairs::read_in_rows(frame, options, notes),
            Self::Long { time } => long::read(frame, *time, options, notes),
        }
    }
}

/// A flag that would do nothing shows that the user expects another layout.
pub(crate) fn check_flags(layout: Layout, options: &ReadOptions) -> Outcome<()> {
    let idle_flag = match layout {
        Layout::Columns | Layout::Pairs | Layout::Plate if !options.id.is_empty() => "--id",
        Layout::Rows | Layout::Plate if options.value.is_some() => "--value",
        _ => return Ok(()),
    };
    Err(format!(
        "{idle_flag} does not apply to the layout \"{layout}\"; drop it, or choose another --layout"
    ))
}

/// Checks the rows that have no time, which the caller then leaves out.
///
/// Above and below the data they are units and footers. Among the data, a garbled time is an error.
fn check_timeless_rows(
    frame: &Frame,
    column: usize,
    times: &Times,
    has_value: impl Fn(usize) -> bool,
    notes: &mut Vec<String>,
) -> Outcome<()> {
    let is_timed = |time: &f64| !time.is_nan();
    let (Some(first), Some(last)) = (
        times.values.iter().position(is_timed),
        times.values.iter().rposition(is_timed),
    ) else {
        return Err(format!(
            "{} holds no times; name the right column with --time",
            frame.describe(column)
        ));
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
            let place = frame.grid.place(frame.body[index]);
            return Err(format!(
                "{place}, column {}: {} is not a time; correct it",
                column + 1,
                quoted(&text)
            ));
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
