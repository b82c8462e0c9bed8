//! Tables of text, in four formats. The HTML one belongs to [`crate::Page`].

mod latex;

use unicode_width::UnicodeWidthStr;

use crate::text::one_line;

/// A table whose cells are already formatted.
///
/// Columns that look numeric, such as `0.972 (0.002)`, `-0.1 to 0.2` or `12%`, align right. Short
/// rows are filled with empty cells.
///
/// ```
/// let table = report::Table {
///     caption: String::new(),
///     header: vec!["method".into(), "mean".into()],
///     rows: vec![vec!["PAM".into(), "0.9".into()]],
/// };
/// assert_eq!(table.plain(), "method  mean\n------  ----\nPAM      0.9\n");
/// ```
#[derive(Debug, Clone, Default)]
pub struct Table {
    /// What the table shows, written above it. It may be empty.
    pub caption: String,
    /// The names of the columns.
    pub header: Vec<String>,
    /// The cells, row by row.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// A `table` float to `\input`, which needs only the `booktabs` package.
    ///
    /// A long table continues in further floats. A character that pdfLaTeX cannot set is written
    /// as its code point, such as `[U+4E2D]`.
    pub fn latex(&self) -> String {
        latex::write(&Cells::new(self, str::to_owned))
    }

    /// A GitHub-flavoured Markdown table, below its caption in bold.
    pub fn markdown(&self) -> String {
        let mut cells = Cells::new(self, escape_markdown);
        let mut text = match cells.caption.as_str() {
            "" => String::new(),
            caption => format!("**{caption}**\n\n"),
        };
        if cells.columns.is_empty() {
            return text;
        }
        for column in &mut cells.columns {
            column.width = column.width.max(3);
        }
        let rule =
            Vec::from_iter(cells.columns.iter().map(|column| {
                "-".repeat(column.width - 1) + if column.numeric { ":" } else { "-" }
            }));
        for row in [&cells.header, &rule].into_iter().chain(&cells.rows) {
            text += &format!("| {} |\n", cells.padded(row).join(" | "));
        }
        text
    }

    /// Aligned lines for a terminal, below the caption, each ending in a line break.
    pub fn plain(&self) -> String {
        let cells = Cells::new(self, str::to_owned);
        let mut text = match cells.caption.as_str() {
            "" => String::new(),
            caption => format!("{caption}\n"),
        };
        let rule = Vec::from_iter(cells.columns.iter().map(|column| "-".repeat(column.width)));
        let head = cells.has_header().then_some([&cells.header, &rule]);
        for row in head.into_iter().flatten().chain(&cells.rows) {
            text += cells.padded(row).join("  ").trim_end();
            text.push('\n');
        }
        text
    }
}

/// Cells wider than this stick out, instead of having every other row padded to match.
const MAX_PADDED_WIDTH: usize = 120;

pub(crate) struct Column {
    pub(crate) numeric: bool,
    /// The width of the widest cell, in terminal columns.
    pub(crate) width: usize,
}

/// A table made rectangular, with its text cleaned and its columns measured.
pub(crate) struct Cells {
    pub(crate) caption: String,
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
    pub(crate) columns: Vec<Column>,
}

impl Cells {
    pub(crate) fn new(table: &Table, escape: fn(&str) -> String) -> Self {
        let count = table
            .rows
            .iter()
            .map(Vec::len)
            .fold(table.header.len(), usize::max);
        let clean = |text: &String| escape(one_line(text).trim());
        let fill = |row: &Vec<String>| {
            Vec::from_iter((0..count).map(|index| row.get(index).map(clean).unwrap_or_default()))
        };
        let (header, rows) = (
            fill(&table.header),
            Vec::from_iter(table.rows.iter().map(fill)),
        );
        let column = |index: usize| {
            let widths = rows.iter().chain([&header]).map(|row| row[index].width());
            Column {
                numeric: is_numeric(table.rows.iter().filter_map(|row| row.get(index))),
                width: widths.max().unwrap_or(0).min(MAX_PADDED_WIDTH),
            }
        };
        let columns = (0..count).map(column).collect();
        Self {
            caption: clean(&table.caption),
            header,
            rows,
            columns,
        }
    }

    pub(crate) fn has_header(&self) -> bool {
        self.header.iter().any(|name| !name.is_empty())
    }

    fn padded(&self, row: &[String]) -> Vec<String> {
        let pad = |(cell, column): (&String, &Column)| {
            let padding = " ".repeat(column.width.saturating_sub(cell.width()));
            if column.numeric {
                padding + cell
            } else {
                format!("{cell}{padding}")
            }
        };
        row.iter().zip(&self.columns).map(pad).collect()
    }
}

/// Whether a column has numbers, and besides them only signs that a value is missing.
fn is_numeric<'a>(cells: impl Iterator<Item = &'a String>) -> bool {
    const MISSING: [&str; 8] = ["", "-", "–", "—", "NA", "n/a", "NaN", "none"];
    let mut present = cells
        .map(|cell| cell.trim())
        .filter(|cell| !MISSING.contains(cell))
        .peekable();
    present.peek().is_some() && present.all(looks_numeric)
}

/// Whether `cell` starts with a number, and goes on only with numbers, units and joining words.
fn looks_numeric(cell: &str) -> bool {
    const WORDS: [&str; 10] = ["to", "of", "s", "ms", "µs", "min", "h", "NA", "-", "—"];
    let is_number = |token: &str| token.replace('−', "-").parse::<f64>().is_ok();
    let is_separator = |c: char| c.is_whitespace() || "()[],;/%±<>≤≥×°*–".contains(c);
    let mut tokens = cell.split(is_separator).filter(|token| !token.is_empty());
    tokens.next().is_some_and(is_number)
        && tokens.all(|token| is_number(token) || WORDS.contains(&token))
}

fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for (index, c) in text.char_indices() {
        // An underscore inside a word is no emphasis, and names are full of them.
        let inside_word = || {
            text[..index].ends_with(char::is_alphanumeric)
                && text[index + 1..].starts_with(char::is_alphanumeric)
        };
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '_' if inside_word() => escaped.push(c),
            '\\' | '|' | '*' | '_' | '`' | '[' | ']' | '~' | '$' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}
