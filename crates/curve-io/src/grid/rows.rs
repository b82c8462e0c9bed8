//! Text or a sheet as rows of cells.

use std::borrow::Cow;

use memchr::{memchr_iter, memchr2, memchr3};

use super::dialect;
use super::split::{Cells, is_padding, quoted_cell};
use crate::cells::kind::Kind;
use crate::cells::number::Decimal;
use crate::error::{ErrorKind, ReadError};
use crate::limits::{MAX_FILE_BYTES, MAX_LINES};
use crate::wording::counted;

/// Where a row that is not blank lies in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    start: u32,
    end: u32,
    /// From 1, as an editor or a spreadsheet counts.
    pub(crate) line: u32,
    pub(crate) after_blank: bool,
}

/// Rows are split into cells only when asked, so a grid costs little more than its text.
pub(crate) struct Grid {
    text: String,
    pub(crate) rows: Vec<Row>,
    pub(crate) separator: u8,
    pub(crate) decimal: Decimal,
    /// Made from a sheet, where a short row is never a sign of damage.
    pub(crate) is_sheet: bool,
    pub(crate) notes: Vec<String>,
}

impl Grid {
    /// `separator` is worked out from the text if it is `None`.
    pub(crate) fn from_text(
        text: String,
        skip: usize,
        separator: Option<u8>,
    ) -> Result<Self, ReadError> {
        let (start, line) = skip_lines(&text, skip);
        let separator = separator.unwrap_or_else(|| dialect::separator(&text[start..]));
        let mut notes = Vec::new();
        let decimal = dialect::decimal(&text[start..], separator, &mut notes);
        let mut grid = Self {
            text,
            rows: Vec::new(),
            separator,
            decimal,
            is_sheet: false,
            notes,
        };
        grid.find_rows(start, line)?;
        Ok(grid)
    }

    /// `text` has tabs between its cells. `decimal` is worked out from it if it is `None`.
    pub(super) fn from_sheet(
        text: String,
        skip: usize,
        decimal: Option<Decimal>,
    ) -> Result<Self, ReadError> {
        let (start, line) = skip_lines(&text, skip);
        let mut notes = Vec::new();
        let decimal =
            decimal.unwrap_or_else(|| dialect::decimal(&text[start..], b'\t', &mut notes));
        let mut grid = Self {
            text,
            rows: Vec::new(),
            separator: b'\t',
            decimal,
            is_sheet: true,
            notes,
        };
        grid.find_rows(start, line)?;
        Ok(grid)
    }

    fn find_rows(&mut self, mut start: usize, mut line: usize) -> Result<(), ReadError> {
        if self.text.len() as u64 > MAX_FILE_BYTES {
            return Err(ErrorKind::TooLarge
                .because("the decoded text is over the limit of 4 GB; thin or split the data"));
        }
        if line > 1 {
            self.notes
                .push(format!("Skipped the first {}.", counted(line - 1, "line")));
        }
        let mut after_blank = false;
        let mut comments = 0;
        let mut in_leading_comments = true;
        while start < self.text.len() {
            if line > MAX_LINES {
                return Err(ErrorKind::TooLarge.because(format!(
                    "the file is over the limit of {MAX_LINES} lines; thin or split the data"
                )));
            }
            let (end, inner_lines) = self.row_end(start, line)?;
            let text = &self.text[start..end];
            let is_comment = text.starts_with("# ") && !self.is_sheet;
            let is_filler = |character| {
                character == char::from(self.separator) || character == '"' || is_padding(character)
            };
            if text.chars().all(is_filler) {
                after_blank = true;
            } else if is_comment && !in_leading_comments {
                comments += 1;
            } else {
                // The last of the leading comments may be the header, as NumPy writes it.
                if is_comment {
                    comments += usize::from(self.rows.pop().is_some());
                }
                in_leading_comments &= is_comment;
                self.rows.push(Row {
                    start: start as u32,
                    end: end as u32,
                    line: line as u32,
                    after_blank,
                });
                after_blank = false;
            }
            start = after_line_end(&self.text, end);
            line += 1 + inner_lines;
        }
        self.undo_double_spacing();
        if comments > 0 {
            self.notes.push(format!(
                "Left out {} starting with #.",
                counted(comments, "comment line")
            ));
        }
        Ok(())
    }

    /// Where a blank line follows nearly every row, only a longer gap sets anything apart.
    fn undo_double_spacing(&mut self) {
        let spaced = self
            .rows
            .iter()
            .skip(1)
            .filter(|row| row.after_blank)
            .count();
        if spaced > 1 && spaced * 10 >= (self.rows.len() - 1) * 9 {
            for index in 1..self.rows.len() {
                self.rows[index].after_blank =
                    self.rows[index].line > self.rows[index - 1].line + 2;
            }
        }
    }

    /// Where the row ends, and how many line breaks it has inside quotes.
    fn row_end(&self, start: usize, line: usize) -> Result<(usize, usize), ReadError> {
        let bytes = self.text.as_bytes();
        let mut position = start;
        let mut inner_lines = 0;
        while let Some(offset) = memchr3(b'\n', b'\r', b'"', &bytes[position..]) {
            position += offset;
            if bytes[position] != b'"' {
                return Ok((position, inner_lines));
            }
            let before = bytes[start..position]
                .iter()
                .rfind(|&&byte| byte != b' ' || byte == self.separator);
            let rest = &bytes[position..];
            if before.is_some_and(|&byte| byte != self.separator) {
                position += 1;
            } else if let Some((_, end)) = quoted_cell(rest, self.separator) {
                inner_lines += memchr_iter(b'\n', &rest[..end]).count();
                position += end;
            } else if memchr3(b'\n', b'\r', b'"', &rest[1..])
                .is_some_and(|next| rest[1 + next] == b'"')
            {
                // Quotes within a cell's own words, as in `"Big" sample`.
                position += 1;
            } else {
                return Err(ErrorKind::Malformed.because(format!(
                    "line {}: a quote is opened and never closed; close it, or export \
                     the file again if it was cut off",
                    line + inner_lines
                )));
            }
        }
        Ok((bytes.len(), inner_lines))
    }

    pub(crate) fn text(&self, row: Row) -> &str {
        &self.text[row.start as usize..row.end as usize]
    }

    pub(crate) fn cells(&self, row: Row) -> Cells<'_> {
        Cells::new(self.text(row), self.separator)
    }

    pub(crate) fn cell(&self, row: Row, column: usize) -> Cow<'_, str> {
        self.cells(row).nth(column).unwrap_or_default()
    }

    /// Where a row is in `rows`.
    pub(crate) fn position(&self, row: Row) -> usize {
        self.rows.partition_point(|other| other.line < row.line)
    }

    /// The first words of a row.
    pub(crate) fn opening(&self, row: Row) -> String {
        let filled = self.cells(row).filter(|text| !text.is_empty());
        filled.take(2).collect::<Vec<_>>().join(" ")
    }

    /// The opening of the row above the one at `index`, unless that is the last row of other data.
    pub(crate) fn title_above(&self, index: usize) -> String {
        let is_title = |&&row: &&Row| {
            let numbers = self
                .cells(row)
                .take(3)
                .filter(|text| Kind::of(text, self.decimal).is_numeric());
            numbers.count() < 2
        };
        self.rows[..index]
            .last()
            .filter(is_title)
            .map(|&row| self.opening(row))
            .unwrap_or_default()
    }

    pub(crate) fn lacks_line_end(&self, row: Row) -> bool {
        row.end as usize == self.text.len()
    }

    /// What the file's own program calls a row.
    pub(crate) fn row_word(&self) -> &'static str {
        if self.is_sheet { "row" } else { "line" }
    }

    pub(crate) fn place(&self, row: Row) -> String {
        format!("{} {}", self.row_word(), row.line)
    }

    pub(crate) fn span(&self, first: Row, last: Row) -> String {
        if first == last {
            self.place(first)
        } else {
            format!("{}s {} to {}", self.row_word(), first.line, last.line)
        }
    }
}

fn after_line_end(text: &str, end: usize) -> usize {
    // Text mode on Windows doubles the carriage return of a line end that already has one.
    let line_end = ["\r\r\n", "\r\n"]
        .into_iter()
        .find(|line_end| text[end..].starts_with(line_end));
    (end + line_end.map_or(1, str::len)).min(text.len())
}

/// The position and the number of the first line after `count` lines.
fn skip_lines(text: &str, count: usize) -> (usize, usize) {
    let mut start = 0;
    let mut line = 1;
    while line <= count && start < text.len() {
        let length = memchr2(b'\n', b'\r', &text.as_bytes()[start..]).unwrap_or(text.len() - start);
        start = after_line_end(text, start + length);
        line += 1;
    }
    (start, line)
}
