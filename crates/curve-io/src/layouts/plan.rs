//! The list of layouts: what each proposes, and who reads it.

use super::columns;
use super::draft::Draft;
use super::long;
use super::long_times;
use super::pairs;
use super::proposal::{Arrangement, Proposal};
use super::rows;
use super::stacked;
use super::statement;
use super::survey::Survey;
use crate::error::{ErrorKind, ReadError};
use crate::options::{Layout, ReadOptions};
use crate::tables::frame::Frame;
use crate::tables::values::check_complete;

/// Every reading that some layout finds possible, with the best supported first.
pub(crate) fn propose(frame: &Frame, survey: &Survey, options: &ReadOptions) -> Vec<Proposal> {
    let mut proposals = vec![pairs::propose(frame, survey, options)];
    proposals.extend(long_times::propose(frame, survey, options));
    proposals.extend(stacked::propose(frame, survey));
    proposals.push(columns::propose(frame, survey));
    proposals.push(rows::propose(frame, survey, options));
    proposals.sort_by_key(|proposal| -proposal.support);
    proposals
}

pub(crate) fn read(
    arrangement: &Arrangement,
    frame: &Frame,
    options: &ReadOptions,
) -> Result<Draft, ReadError> {
    let layout = arrangement.layout();
    if !options.id.is_empty() && !matches!(layout, Layout::Rows | Layout::Long) {
        return Err(idle_flag("--id", layout));
    }
    // Where the times run along rows, `--time` can only name what stands before them.
    let first_time = match arrangement {
        Arrangement::Rows { time_columns } => Some(time_columns.first().copied().unwrap_or(0)),
        Arrangement::PairsInRows | Arrangement::StackedRows => Some(1),
        _ => None,
    };
    let named_time = options
        .time
        .as_ref()
        .and_then(|time| frame.column_for("--time", time).ok());
    if named_time
        .zip(first_time)
        .is_some_and(|(named, first)| named >= first)
    {
        return Err(idle_flag("--time with a column", layout));
    }
    check_complete(frame, layout == Layout::Pairs)?;
    let mut draft = match arrangement {
        Arrangement::Rows { time_columns } => rows::read(frame, time_columns, options),
        Arrangement::Columns { time } => columns::read(frame, *time, options),
        Arrangement::Long { time } => long::read(frame, *time, options),
        Arrangement::Pairs { time_columns } => pairs::read(frame, time_columns, options),
        Arrangement::PairsInRows => pairs::read_in_rows(frame, options),
        Arrangement::Stacked { time } => stacked::read(frame, *time, options),
        Arrangement::StackedRows => stacked::read_in_rows(frame, options),
    }?;
    draft.usage.statement = Some(statement::of(arrangement, frame, &draft, options));
    Ok(draft)
}

/// A flag that would do nothing shows that the user expects another layout.
pub(crate) fn idle_flag(flag: &str, layout: Layout) -> ReadError {
    ErrorKind::InvalidOption.because(format!(
        "{flag} does not apply to the layout \"{layout}\"; drop it, or choose another --layout"
    ))
}
