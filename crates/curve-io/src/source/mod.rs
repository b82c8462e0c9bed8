//! Each form of file, opened as text or as sheets.

mod archive;
mod markup;
mod ods_extent;
pub(crate) mod open;
pub(crate) mod sheet;
mod workbook;
