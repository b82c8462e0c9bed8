//! GitHub-flavoured Markdown tables.

use super::cells::{Cells, Column};

/// The shortest rule that makes a column.
const MIN_WIDTH: usize = 3;

/// Writes cells that are already Markdown.
pub(super) fn write(mut cells: Cells) -> String {
    let mut text = match cells.caption.as_str() {
        "" => String::new(),
        caption => format!("**{caption}**\n\n"),
    };
    if cells.columns.is_empty() {
        return text;
    }
    for column in &mut cells.columns {
        column.width = column.width.max(MIN_WIDTH);
    }
    let rules = Vec::from_iter(cells.columns.iter().map(rule));
    for row in [&cells.header, &rules].into_iter().chain(&cells.rows) {
        text += &format!("| {} |\n", cells.padded(row).join(" | "));
    }
    text
}

fn rule(column: &Column) -> String {
    let end = if column.numeric { ":" } else { "-" };
    "-".repeat(column.width - 1) + end
}

pub(super) fn escape(text: &str) -> String {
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
