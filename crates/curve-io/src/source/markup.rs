//! Tables in HTML and in Excel's XML of 2003, which instruments save under the name `.xls`.
//!
//! Both are tables of rows of cells, and such HTML is seldom well formed, so one lenient pass over
//! the tags reads them.

use std::borrow::Cow;
use std::collections::HashMap;

use quick_xml::escape::{resolve_predefined_entity, unescape_with};

use super::sheet::{self, Content, Room, Sheet, SheetWriter, too_many_cells};
use crate::cells::number;
use crate::error::{ErrorKind, ReadError};
use crate::limits::MAX_WORKBOOK_CELLS;

pub(super) fn is_markup(text: &str) -> bool {
    let start = text[..text.floor_char_boundary(16)].to_ascii_lowercase();
    [
        "<?xml",
        "<!doctype",
        "<!--",
        "<html",
        "<head",
        "<meta",
        "<style",
        "<body",
        "<div",
        "<table",
        "<workbook",
    ]
    .iter()
    .any(|tag| start.starts_with(tag))
}

struct Tag<'a> {
    /// In lower case, without a namespace, and with its `/` if it closes an element.
    name: String,
    attributes: &'a str,
}

impl<'a> Tag<'a> {
    fn parse(inside: &'a str) -> Self {
        let inside = inside.trim_end_matches('/');
        let (name, attributes) = inside
            .split_once(char::is_whitespace)
            .unwrap_or((inside, ""));
        let local = name
            .rsplit([':', '/'])
            .next()
            .unwrap_or(name)
            .to_ascii_lowercase();
        let name = if name.starts_with('/') {
            format!("/{local}")
        } else {
            local
        };
        Self { name, attributes }
    }

    fn attribute(&self, name: &str) -> Option<&'a str> {
        let start = self
            .attributes
            .to_ascii_lowercase()
            .find(&format!("{name}="))?;
        let value = &self.attributes[start + name.len() + 1..];
        match value.chars().next()? {
            quote @ ('"' | '\'') => value[1..].split(quote).next(),
            _ => value.split_whitespace().next(),
        }
    }

    fn count(&self, name: &str) -> Option<usize> {
        let count: u32 = self.attribute(name)?.parse().ok()?;
        Some(count as usize)
    }

    /// How many more cells it covers. HTML counts the cell itself, and Excel does not.
    fn reach(&self, html: &str, excel: &str) -> usize {
        let span = self.count(html).map(|span| span.saturating_sub(1));
        span.or(self.count(excel)).unwrap_or(0)
    }
}

/// The text before each tag, and the tag.
fn tags(mut rest: &str) -> impl Iterator<Item = (&str, Tag<'_>)> {
    std::iter::from_fn(move || {
        let opens_tag = |&(start, _): &(usize, &str)| {
            rest[start + 1..].starts_with(|next: char| next.is_alphabetic() || "/!?".contains(next))
        };
        let (start, _) = rest.match_indices('<').find(opens_tag)?;
        let text = &rest[..start];
        let tag = &rest[start + 1..];
        let (inside, after) = tag.split_once(if tag.starts_with("!--") { "-->" } else { ">" })?;
        rest = after;
        Some((text, Tag::parse(inside)))
    })
}

fn unescape(text: &str) -> Cow<'_, str> {
    let entity = |name: &str| match name {
        "nbsp" => Some(" "),
        "deg" => Some("°"),
        "micro" => Some("µ"),
        "minus" => Some("-"),
        _ => resolve_predefined_entity(name),
    };
    unescape_with(text, entity).unwrap_or(Cow::Borrowed(text))
}

/// The wanted sheet, or else all. A page of HTML is one sheet, with its tables below each other.
pub(super) fn read(text: &str, wanted: Option<&str>, skip: usize) -> Result<Vec<Sheet>, ReadError> {
    let mut room = Room::full();
    let mut tags = tags(text).peekable();
    let mut sheets = Vec::new();
    let mut open_tables = 0_isize;

    while tags.peek().is_some() {
        let mut name = "1".to_owned();
        let mut page = Page::new(&mut room);
        for (text, tag) in tags.by_ref() {
            page.take(text, &tag)?;
            match tag.name.as_str() {
                "worksheet" => name = unescape(tag.attribute("name").unwrap_or("1")).into_owned(),
                "/worksheet" => break,
                "table" => open_tables += 1,
                "/table" => open_tables -= 1,
                _ => {}
            }
        }

        if page.has_cells {
            sheets.push(page.writer.finish(name, skip)?);
        }
    }
    if sheets.is_empty() {
        return Err(ErrorKind::Unsupported
            .because("this is XML or HTML without a table; export the data as CSV, text or xlsx"));
    }
    if open_tables > 0 {
        return Err(ErrorKind::Malformed
            .because("a table is never closed, so the file seems to be cut off; export it again"));
    }
    if let Some(wanted) = wanted {
        let names: Vec<String> = sheets
            .iter()
            .filter_map(|sheet| sheet.name.clone())
            .collect();
        return Ok(vec![
            sheets.swap_remove(sheet::position_of(wanted, &names)?),
        ]);
    }
    Ok(sheets)
}

/// The sheet that is being read.
struct Page<'a> {
    writer: SheetWriter<'a>,
    has_cells: bool,
    /// The row and the column at which the next ones start.
    next_row: usize,
    next_column: usize,
    /// The row and the column of the open cell or title.
    cell: Option<(usize, usize)>,
    text: String,
    is_number: bool,
    is_in_comment: bool,
    /// For each column under a merged cell, the first row that is free again.
    covered: HashMap<usize, usize>,
}

impl<'a> Page<'a> {
    fn new(room: &'a mut Room) -> Self {
        Self {
            writer: SheetWriter::new(room),
            has_cells: false,
            next_row: 0,
            next_column: 0,
            cell: None,
            text: String::new(),
            is_number: false,
            is_in_comment: false,
            covered: HashMap::new(),
        }
    }

    fn take(&mut self, text: &str, tag: &Tag) -> Result<(), ReadError> {
        if self.cell.is_some() && !self.is_in_comment {
            self.text.push_str(text);
        }
        match tag.name.as_str() {
            "tr" | "row" => {
                self.close_cell()?;
                self.next_row = tag
                    .count("index")
                    .filter(|_| tag.name == "row")
                    .unwrap_or(0)
                    .max(self.next_row + 1);
                self.next_column = 0;
            }
            "td" | "th" | "cell" => self.open_cell(tag)?,
            "caption" | "h1" | "h2" | "h3" | "h4" | "p" if self.cell.is_none() => {
                self.cell = Some((self.next_row, 0));
                self.next_row += 1;
                self.next_column = 1;
            }
            "/table" => {
                self.close_cell()?;
                self.next_row += 1;
            }
            "/td" | "/th" | "/cell" | "/tr" | "/row" | "/caption" | "table" => self.close_cell()?,
            "data" if !self.is_in_comment => {
                self.is_number = tag.attribute("type") == Some("Number")
            }
            "comment" | "style" | "script" => self.is_in_comment = self.cell.is_some(),
            "/comment" | "/style" | "/script" => self.is_in_comment = false,
            "br" if self.cell.is_some() => self.text.push(' '),
            _ => {}
        }
        Ok(())
    }

    fn open_cell(&mut self, tag: &Tag) -> Result<(), ReadError> {
        self.close_cell()?;
        self.has_cells = true;
        let row = self.next_row.saturating_sub(1);
        let given = tag
            .count("index")
            .filter(|_| tag.name == "cell")
            .unwrap_or(0)
            .saturating_sub(1);
        let mut column = given.max(self.next_column);
        while self.covered.get(&column).is_some_and(|&free| row < free) {
            column += 1;
        }
        self.next_column = column + 1 + tag.reach("colspan", "mergeacross");
        let last_row = row + tag.reach("rowspan", "mergedown");
        if self.next_column.saturating_mul(last_row + 1) > MAX_WORKBOOK_CELLS {
            return Err(too_many_cells());
        }
        if last_row > row {
            self.writer.merge_down(row, column, last_row);
            self.covered
                .extend((column..self.next_column).map(|column| (column, last_row + 1)));
        }
        self.cell = Some((row, column));
        Ok(())
    }

    fn close_cell(&mut self) -> Result<(), ReadError> {
        let raw = std::mem::take(&mut self.text);
        let is_number = std::mem::take(&mut self.is_number);
        let text = unescape(&raw);
        let text = text.trim();
        let Some((row, column)) = self.cell.take().filter(|_| !text.is_empty()) else {
            return Ok(());
        };
        let content = match number::parse_plain(text.as_bytes()).filter(|_| is_number) {
            Some(number) => Content::Number(number),
            None => Content::Text(text.into()),
        };
        self.writer.write(row, column, &content)
    }
}
