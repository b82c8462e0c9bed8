//! Reads curves from the files that instruments and spreadsheets save.
//!
//! A file goes through stages, a folder each, of which only `source` knows about any vendor:
//!
//! 1. `decode`: the bytes become text.
//! 2. `grid` and `source`: text and sheets become rows of cells, whose meaning `cells` gives.
//! 3. `tables`: the tables are found among titles, settings and footers.
//! 4. `layouts`: each layout that could fit a table proposes a reading.
//! 5. `judge`: the readings are compared by what curves are like, and only a clear winner is taken.
//! 6. `assemble`: blocks, sheets and files become one [`Reading`], or the channels of a
//!    [`SubjectReading`].
//!
//! Whatever is left out or assumed goes into [`Reading::notes`]. Where a file can be read in
//! several ways, the [`ReadError`] lists them and names the option that settles it.

mod assemble;
mod cells;
mod decode;
mod error;
mod grid;
mod judge;
mod layouts;
mod levels;
mod limits;
mod metadata;
mod options;
mod output;
mod reading;
mod sheet_view;
mod source;
mod subject_reading;
mod subjects;
mod tables;
mod warning;
mod wells;
mod wording;

pub use assemble::files::{read_curves, read_subjects};
pub use cells::names::role_of_heading;
pub use decode::text::read_text;
pub use error::{ErrorKind, ReadError};
pub use levels::file::{Levels, read_levels};
pub use levels::known::{KnownLevels, LevelSource, known_levels};
pub use levels::standards::find_ids;
pub use options::{Layout, ReadOptions, Repeats};
pub use output::{guard_cell, unguard_cell, write_atomically};
pub use reading::{AxisLabel, Curve, Reading};
pub use subject_reading::SubjectReading;
pub use subjects::{Channel, Subjects};
pub use warning::Warning;
pub use wells::{Plate, place_on_plate};

#[doc(hidden)]
pub use {
    assemble::files::read_and_show, layouts::usage::Role, sheet_view::Detail, sheet_view::SheetView,
};
