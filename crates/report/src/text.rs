//! Cleaning of users' text, shared by every output format.

/// What stands for the value of an axis that does not apply, or for a missing result.
pub(crate) const NOT_APPLICABLE: &str = "–";

/// `text` on one line, without the characters that would steer a terminal, reorder the text
/// around them or make XML invalid.
pub(crate) fn one_line(text: &str) -> String {
    text.chars().filter_map(printable).collect()
}

/// Like [`one_line`], but keeps line breaks and tabs.
pub(crate) fn multi_line(text: &str) -> String {
    let keep = |c| match c {
        '\n' | '\t' => Some(c),
        '\r' => None,
        _ => printable(c),
    };
    text.chars().filter_map(keep).collect()
}

/// At most `limit` characters of `text`, with an ellipsis in place of its middle: labels that
/// share a long stem usually differ at one end.
pub(crate) fn abridge(text: &str, limit: usize) -> String {
    let length = text.chars().count();
    if length <= limit {
        return text.to_owned();
    }
    let kept = limit.saturating_sub(1);
    let head = text.chars().take(kept.div_ceil(2));
    let tail = text.chars().skip(length - kept / 2);
    head.chain(['…']).chain(tail).collect()
}

fn printable(c: char) -> Option<char> {
    match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => Some(' '),
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' => None,
        '\u{fffe}' | '\u{ffff}' => Some(char::REPLACEMENT_CHARACTER),
        _ if c.is_control() => Some(char::REPLACEMENT_CHARACTER),
        _ => Some(c),
    }
}
