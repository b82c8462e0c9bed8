//! The terminal: results on standard output, and notes on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::json;

use crate::error::{Error, ErrorKind, Result};
use crate::spelling::Language;

static IS_FOR_R: AtomicBool = AtomicBool::new(false);

/// Users' text as one line that cannot steer the terminal.
pub(crate) fn one_line(text: impl Display) -> String {
    text.to_string().replace(char::is_control, " ")
}

/// From now on, standard error has a line of JSON for each message, in R's spelling.
pub(crate) fn address_r() {
    IS_FOR_R.store(true, Ordering::Relaxed);
}

pub(crate) fn is_for_r() -> bool {
    IS_FOR_R.load(Ordering::Relaxed)
}

pub(crate) fn note(text: impl Display) {
    tell("note", "", text);
}

pub(crate) fn warning(text: impl Display) {
    tell("warning", "Warning: ", text);
}

/// A warning among many about a study, which a terminal needs no word for.
pub(crate) fn trouble(text: impl Display) {
    tell("warning", "", text);
}

pub(crate) fn error(text: impl Display) {
    tell("error", "error: ", text);
}

/// For R's own progress bar.
pub(crate) fn progress(done: usize, total: usize) {
    let event = json!({"kind": "progress", "done": done, "total": total});
    let _ = writeln!(io::stderr(), "{event}");
}

fn tell(kind: &str, opening: &str, text: impl Display) {
    let line = match is_for_r() {
        true => json!({"kind": kind, "text": Language::R.spell(one_line(text))}).to_string(),
        false => format!("{opening}{}", one_line(text)),
    };
    let _ = writeln!(io::stderr(), "{line}");
}

pub(crate) fn print(text: impl Display) -> Result {
    stream(|out| writeln!(out, "{text}"))
}

pub(crate) fn print_line(text: impl Display) -> Result {
    print(one_line(text))
}

pub(crate) fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = write(&mut out).and_then(|()| out.flush());
    written.map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Error::new(ErrorKind::OutputClosed, cause),
        _ => Error::running(format!("cannot write to standard output: {cause}")),
    })
}
