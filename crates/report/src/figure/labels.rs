//! Fitting text into the room there is.

use crate::render::font::Font;
use crate::text::{abridge, one_line};

/// More than any label can show. It bounds the work, and the size of text that has no width.
const MAX_CHARACTERS: usize = 400;

/// `text` cleaned, with single spaces between its words.
pub(super) fn tidy(text: &str) -> String {
    let words = Vec::from_iter(one_line(text).split_whitespace().map(str::to_owned));
    abridge(&words.join(" "), MAX_CHARACTERS)
}

/// `text` on one line no wider than `width`.
pub(super) fn shorten(text: &str, font: Font, width: i32) -> String {
    let text = tidy(text);
    if font.width(&text) <= width {
        return text;
    }
    let limits = Vec::from_iter(1..text.chars().count());
    let longest = limits.partition_point(|&limit| font.width(&abridge(&text, limit)) <= width);
    abridge(&text, longest)
}

/// `text` on at most `max_lines` lines no wider than `width`, broken at spaces.
pub(super) fn wrap(text: &str, font: Font, width: i32, max_lines: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for phrase in phrases(text, font, width) {
        let is_last_line = lines.len() >= max_lines;
        match lines.last_mut() {
            Some(line) if is_last_line || font.width(&format!("{line} {phrase}")) <= width => {
                line.push(' ');
                line.push_str(&phrase);
            }
            _ => lines.push(phrase),
        }
    }
    lines
        .iter()
        .map(|line| shorten(line, font, width))
        .collect()
}

/// The width of the widest part of `text` that [`wrap`] keeps together, given `width`.
pub(super) fn widest_phrase(text: &str, font: Font, width: i32) -> i32 {
    let phrases = phrases(text, font, width);
    phrases
        .iter()
        .map(|phrase| font.width(phrase))
        .max()
        .unwrap_or(0)
}

/// The words of `text`, with a setting such as `q = 0.05` kept as one if it fits in `width`.
fn phrases(text: &str, font: Font, width: i32) -> Vec<String> {
    let mut phrases: Vec<String> = Vec::new();
    for word in tidy(text).split_whitespace() {
        match phrases.last_mut() {
            Some(last)
                if (word == "=" || last.ends_with(" ="))
                    && font.width(&format!("{last} {word}")) <= width =>
            {
                last.push(' ');
                last.push_str(word);
            }
            _ => phrases.push(word.to_owned()),
        }
    }
    phrases
}
