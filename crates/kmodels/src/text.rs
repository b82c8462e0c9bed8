//! Commands, numbers and lists, for reading.

use analysis::words::counted;

/// Words as a POSIX shell must be given them.
pub(crate) fn shell_words(words: &[impl AsRef<str>]) -> String {
    let quoted: Vec<_> = words.iter().map(|word| shell_word(word.as_ref())).collect();
    quoted.join(" ")
}

fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "=,%+-./:@_".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    // No argument can hold a NUL, which is all that quoting refuses.
    shlex::try_quote(&word.replace('\0', ""))
        .map(String::from)
        .unwrap_or_default()
}

/// A number to so many decimals. One that is not defined is a dash.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    match value.abs() {
        size if !size.is_finite() => "–".to_owned(),
        1e7.. => format!("{value:.3e}"),
        _ => format!("{value:.decimals$}"),
    }
}

/// The first five names, and how many others there are: `a, b and c`.
pub(crate) fn listed(names: impl ExactSizeIterator<Item = String>) -> String {
    let others = names.len().saturating_sub(5);
    let rest = (others > 0).then(|| counted(others, "other"));
    joined(names.take(5).chain(rest).collect(), "and")
}

pub(crate) fn joined(mut items: Vec<String>, conjunction: &str) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        last
    } else {
        format!("{} {conjunction} {last}", items.join(", "))
    }
}
