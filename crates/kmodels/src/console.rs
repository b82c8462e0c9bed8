//! The terminal: results on standard output, and notes on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use crate::failure::{Failure, Outcome};

/// Users' text as one line that cannot steer the terminal.
pub(crate) fn one_line(text: impl Display) -> String {
    text.to_string().replace(char::is_control, " ")
}

pub(crate) fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", one_line(text));
}

pub(crate) fn print(text: impl Display) -> Outcome {
    stream(|out| writeln!(out, "{text}"))
}

pub(crate) fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out)
        .and_then(|()| out.flush())
        .map_err(|cause| match cause.kind() {
            io::ErrorKind::BrokenPipe => Failure::OutputClosed,
            _ => Failure::running(format!("cannot write to standard output: {cause}")),
        })
}

/// Words as a POSIX shell must be given them.
pub(crate) fn shell_words(words: &[impl AsRef<str>]) -> String {
    let quote = |word: &str| {
        let plain = |c: char| c.is_ascii_alphanumeric() || "=,%+-./:@_".contains(c);
        match shlex::try_quote(word) {
            Ok(quoted) if word.is_empty() || !word.chars().all(plain) => quoted.into_owned(),
            _ => word.replace('\0', ""),
        }
    };
    words
        .iter()
        .map(|word| quote(word.as_ref()))
        .collect::<Vec<_>>()
        .join(" ")
}

/// A count with its noun: `1 curve`, `2 curves`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few names, and how many more there are.
pub(crate) fn some_of(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<_> = names
        .iter()
        .take(5)
        .map(|name| format!("{:.60}", name.as_ref()))
        .collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A number for reading, to so many decimals. One that is not defined is a dash.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    match value.abs() {
        size if !size.is_finite() => "–".to_owned(),
        1e7.. => format!("{value:.3e}"),
        _ => format!("{value:.decimals$}"),
    }
}

/// A number of any size for reading, to four significant digits.
pub(crate) fn significant(value: f64) -> String {
    let rounded = format!("{value:.3e}")
        .parse()
        .ok()
        .filter(|rounded: &f64| rounded.is_finite());
    rounded.map_or("–".to_owned(), montecarlo::format_number)
}
