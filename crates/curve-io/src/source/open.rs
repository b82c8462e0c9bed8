//! Telling the form of a file from its content.

use std::path::Path;

use super::workbook;
use crate::decode::bytes::read_bytes;
use crate::decode::text::decode;
use crate::error::{ErrorKind, ReadError};
use crate::grid::rows::Grid;
use crate::limits::MAX_FILE_BYTES;
use crate::options::ReadOptions;

/// What a file holds once it is decoded.
pub(crate) enum Source {
    Text(String),
    Sheets(Vec<(String, Grid)>),
}

pub(crate) fn open(
    path: &Path,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Source, ReadError> {
    let bytes = read_bytes(path, MAX_FILE_BYTES)?;
    if workbook::is_workbook(&bytes) {
        return workbook::read(&bytes, options.sheet.as_deref(), options.skip.unwrap_or(0))
            .map(Source::Sheets);
    }
    let decoded = decode(bytes)?;
    let start = decoded.text.trim_start();
    if start.is_empty() {
        return Err(ErrorKind::NoData.because("the file is empty; export it again"));
    }
    if [
        "<?xml",
        "<!DOCTYPE",
        "<!doctype",
        "<html",
        "{\"",
        "{\n",
        "{\r",
        "[{",
    ]
    .iter()
    .any(|markup| start.starts_with(markup))
    {
        return Err(ErrorKind::Unsupported.because(
            "this is XML, HTML or JSON, not a table; export the data as CSV, text or xlsx",
        ));
    }
    if let Some(encoding) = decoded.guessed_encoding {
        notes.push(format!(
            "Took the text to be in {encoding}; if names look wrong, save the file as UTF-8."
        ));
    }
    if options.sheet.is_some() {
        notes.push("Ignored --sheet, as this is a text file.".to_owned());
    }
    Ok(Source::Text(decoded.text))
}
