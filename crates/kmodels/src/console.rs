//! The terminal: results on standard output, and notes on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use crate::error::{Error, ErrorKind, Result};

/// Users' text as one line that cannot steer the terminal.
pub(crate) fn one_line(text: impl Display) -> String {
    text.to_string().replace(char::is_control, " ")
}

pub(crate) fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", one_line(text));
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
