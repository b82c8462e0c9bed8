//! Fitting text into the room there is.

use crate::text::{abridge, one_line};

/// More than any label can show. It bounds the work, and the size of text that has no width.
const MAX_CHARACTERS: usize = 800;

/// A typeface, as far as fitting text needs to know it.
pub(crate) trait Measure: Copy {
    fn width(self, text: &str) -> i32;

    fn widest(self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> i32 {
        let widths = texts.into_iter().map(|text| self.width(text.as_ref()));
        widths.max().unwrap_or(0)
    }
}

/// `text` cleaned, with single spaces between its words.
pub(crate) fn tidy(text: &str) -> String {
    let cleaned = one_line(text);
    let words = Vec::from_iter(cleaned.split_whitespace());
    abridge(&words.join(" "), MAX_CHARACTERS)
}

/// `text` on one line no wider than `width`.
pub(crate) fn shorten(text: &str, font: impl Measure, width: i32) -> String {
    let text = tidy(text);
    if font.width(&text) <= width {
        return text;
    }
    let limits = Vec::from_iter(1..text.chars().count());
    let longest = limits.partition_point(|&limit| font.width(&abridge(&text, limit)) <= width);
    abridge(&text, longest)
}

/// `text` on at most `max_lines` lines no wider than `width`. Lines break at spaces if they can,
/// then at the joints of a name such as `growth_strains`, and then anywhere.
pub(crate) fn wrap(text: &str, font: impl Measure, width: i32, max_lines: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces(text, font, width) {
        for part in chop(&piece, font, width) {
            let is_last_line = lines.len() >= max_lines;
            match lines.last_mut() {
                Some(line) if is_last_line || font.width(&format!("{line}{part}")) <= width => {
                    line.push_str(part);
                }
                _ => lines.push(part.trim_start().to_owned()),
            }
        }
    }
    let fitted = lines.iter().map(|line| shorten(line, font, width));
    fitted.collect()
}

/// Whether [`wrap`] would neither cut a word in two nor leave anything out.
pub(crate) fn wraps_whole(text: &str, font: impl Measure, width: i32, max_lines: usize) -> bool {
    widest_piece(text, font, width) <= width
        && wrap(text, font, width, max_lines + 1).len() <= max_lines
}

/// The width of the widest part of `text` that [`wrap`] tries to keep together, given `width`.
pub(crate) fn widest_piece(text: &str, font: impl Measure, width: i32) -> i32 {
    let pieces = pieces(text, font, width);
    font.widest(pieces.iter().map(|piece| piece.trim_start()))
}

/// The parts between which a line may break, each with the space before it if there is one. A
/// setting such as `q = 0.05` is one part if it fits in `width`.
fn pieces(text: &str, font: impl Measure, width: i32) -> Vec<String> {
    let fits = |text: &str| font.width(text.trim_start()) <= width;
    let mut pieces: Vec<String> = Vec::new();
    for word in tidy(text).split_whitespace() {
        let word = format!(" {word}");
        match pieces.last_mut() {
            Some(last)
                if (word == " =" || last.ends_with(" =")) && fits(&format!("{last}{word}")) =>
            {
                last.push_str(&word);
            }
            _ if fits(&word) => pieces.push(word),
            _ => pieces.extend(split_at_joints(&word)),
        }
    }
    pieces
}

fn split_at_joints(word: &str) -> Vec<String> {
    let mut parts: Vec<String> = Vec::new();
    for part in word.split_inclusive(['_', '/', '-', ',']) {
        match parts.last_mut() {
            // Neither the sign of a number nor the `k-` of `k-means` may end a line.
            Some(last) if last.trim_start().chars().count() <= 2 => last.push_str(part),
            Some(last) if last.ends_with('-') && part.starts_with(char::is_numeric) => {
                last.push_str(part);
            }
            _ => parts.push(part.to_owned()),
        }
    }
    parts
}

/// `piece` in stretches that are no wider than `width`, and at least one character long.
fn chop(piece: &str, font: impl Measure, width: i32) -> Vec<&str> {
    if font.width(piece.trim_start()) <= width {
        return vec![piece];
    }
    let mut stretches = Vec::new();
    let mut start = 0;
    for (index, c) in piece.char_indices() {
        let has_text = !piece[start..index].trim_start().is_empty();
        if has_text && font.width(piece[start..index + c.len_utf8()].trim_start()) > width {
            stretches.push(&piece[start..index]);
            start = index;
        }
    }
    stretches.push(&piece[start..]);
    stretches
}
