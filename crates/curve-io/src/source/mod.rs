//! Each form of file, opened as text or as sheets.

mod ods_extent;
pub(crate) mod open;
mod workbook;
