//! The ways in which a table can arrange curves. Each proposes a reading, and carries it out.

mod columns;
pub(crate) mod detect;
mod keys;
mod long;
mod pairs;
pub(crate) mod plan;
pub(crate) mod plate;
mod rows;
mod time_column;
