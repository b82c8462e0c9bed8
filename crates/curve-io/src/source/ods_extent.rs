//! The size of an ods file's sheets, found without building them.
//!
//! A few bytes of XML can repeat a cell a million times, and calamine fills in every one.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

/// The cells that all sheets span, up to their last filled row and column.
pub(crate) fn spanned_cells(content: impl BufRead) -> Result<usize, quick_xml::Error> {
    let mut reader = quick_xml::Reader::from_reader(content);
    let mut buffer = Vec::new();
    let mut earlier_sheets = 0_usize;
    let mut height = 0_usize;
    let mut width = 0;
    let mut row = 0_usize;
    let mut column = 0_usize;
    loop {
        buffer.clear();
        let spanned = earlier_sheets.saturating_add(height.saturating_mul(width));
        let element = match reader.read_event_into(&mut buffer)? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Ok(spanned),
            _ => continue,
        };
        match element.local_name().as_ref() {
            "table" => {
                earlier_sheets = spanned;
                height = 0;
                width = 0;
                row = 0;
            }
            "table-row" => {
                row = row.saturating_add(repeats(&element));
                column = 0;
            }
            "table-cell" | "covered-table-cell" => {
                column = column.saturating_add(repeats(&element));
                let mut attributes = element.attributes().flatten();
                if attributes.any(|attribute| {
                    ["value", "formula"]
                        .iter()
                        .any(|word| attribute.key.as_ref().contains(word))
                }) {
                    height = row;
                    width = width.max(column);
                }
            }
            _ => {}
        }
    }
}

fn repeats(element: &BytesStart) -> usize {
    let repeated = element
        .attributes()
        .flatten()
        .find(|attribute| attribute.key.as_ref().ends_with("-repeated"));
    repeated
        .and_then(|attribute| attribute.value.parse().ok())
        .unwrap_or(1)
}
