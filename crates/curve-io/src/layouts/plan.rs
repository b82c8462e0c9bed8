//! Where a table keeps its times.

use super::columns;
use super::long;
use super::pairs;
use super::rows;
use crate::error::{ErrorKind, ReadError};
use crate::options::{Layout, ReadOptions};
use crate::reading::Curve;
use crate::tables::frame::Frame;
use crate::tables::values::check_complete;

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
    ) -> Result<Vec<Curve>, ReadError> {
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
pub(crate) fn check_flags(layout: Layout, options: &ReadOptions) -> Result<(), ReadError> {
    let idle_flag = match layout {
        Layout::Columns | Layout::Pairs | Layout::Plate if !options.id.is_empty() => "--id",
        Layout::Rows | Layout::Plate if options.value.is_some() => "--value",
        _ => return Ok(()),
    };
    Err(ErrorKind::InvalidOption.because(format!(
        "{idle_flag} does not apply to the layout \"{layout}\"; drop it, or choose another --layout"
    )))
}
