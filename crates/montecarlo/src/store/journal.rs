//! The file to which rows are appended as they finish.
//!
//! Each line is a CRC-32, a tab and a record, so a line that a crash cut short or a disk damaged
//! is simply computed again. A record is either JSON, for the provenance, or tab-separated: the
//! scenario's key, the method's key, the replicate, the seconds taken, and then `failed` and a
//! message, or `ok` and a field per metric (empty if it was not measured).

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::config::MAX_ROWS;
use crate::manifest::Provenance;
use crate::rows::{Cell, Outcome, Row, Rows, Scores};
use crate::{Error, Manifest, Metric};

/// A killed program loses no line that it wrote. This bounds what a power cut can lose.
const SYNC_INTERVAL: Duration = Duration::from_secs(10);

/// The provenance and rows in a journal, or `None` if there is none with a provenance.
pub(crate) fn read(path: &Path, manifest: &Manifest) -> Result<Option<(Provenance, Rows)>, Error> {
    let fault = |cause: io::Error| Error::Input(format!("cannot read {}: {cause}", path.display()));
    let mut file = match File::open(path) {
        Err(cause)
            if matches!(
                cause.kind(),
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
            ) =>
        {
            return Ok(None);
        }
        opened => BufReader::new(opened.map_err(fault)?),
    };
    let (mut provenance, mut rows, mut line) =
        (None::<Provenance>, Rows::new(manifest), Vec::new());
    while file.read_until(b'\n', &mut line).map_err(fault)? > 0 {
        let record = verified(&line).unwrap_or_default();
        if let Some((cell, replicate, row)) = parse_row(record) {
            rows.insert(cell, replicate, row);
        } else if let Ok(later) = serde_json::from_str(record) {
            match &mut provenance {
                Some(provenance) => provenance.absorb(later),
                None => provenance = Some(later),
            }
        }
        line.clear();
    }
    Ok(provenance.map(|provenance| (provenance, rows)))
}

fn verified(line: &[u8]) -> Option<&str> {
    let (checksum, record) = str::from_utf8(line)
        .ok()?
        .strip_suffix('\n')?
        .split_once('\t')?;
    (u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(record.as_bytes()))).then_some(record)
}

fn parse_row(record: &str) -> Option<(Cell, usize, Row)> {
    let mut fields = record.split('\t');
    let cell = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
    let replicate = fields
        .next()?
        .parse()
        .ok()
        .filter(|r| (1..=MAX_ROWS).contains(r))?;
    let seconds = fields.next()?.parse().ok()?;
    let outcome = if fields.next()? == "ok" {
        let mut scores = Scores::default();
        for (metric, field) in Metric::ALL
            .into_iter()
            .zip(fields)
            .filter(|(_, f)| !f.is_empty())
        {
            scores.set(metric, field.parse().ok()?);
        }
        Outcome::Scored(scores)
    } else {
        Outcome::failed(fields.next()?)
    };
    Some((cell, replicate, Row { outcome, seconds }))
}

/// Appends a row's line to `lines`.
pub(crate) fn format_row(lines: &mut String, cell: Cell, replicate: usize, row: &Row) {
    let mut record = format!("{}\t{}\t{replicate}\t{}\t", cell.0, cell.1, row.seconds);
    match &row.outcome {
        Outcome::Failed(message) => record.extend(["failed\t", message]),
        Outcome::Scored(scores) => {
            record.push_str("ok");
            for metric in Metric::ALL {
                record.push('\t');
                let _ = scores.get(metric).map(|value| write!(record, "{value:?}"));
            }
        }
    }
    format_line(lines, &record);
}

fn format_line(lines: &mut String, record: &str) {
    let _ = writeln!(
        lines,
        "{:08x}\t{record}",
        crc32fast::hash(record.as_bytes())
    );
}

/// A journal that is open for appending.
pub(crate) struct Journal {
    path: PathBuf,
    file: File,
    synced: Instant,
}

impl Journal {
    /// Opens the journal, emptied unless its rows are `kept`, and records this run's provenance.
    pub(super) fn open(path: PathBuf, kept: bool, provenance: &Provenance) -> Result<Self, Error> {
        let file = if kept {
            File::options().append(true).open(&path)
        } else {
            File::create(&path)
        };
        let file = file.map_err(|cause| Error::saving(&path, &cause))?;
        let mut journal = Self {
            path,
            file,
            synced: Instant::now(),
        };
        // The line break closes any line that was cut short.
        let mut lines = String::from(if kept { "\n" } else { "" });
        format_line(&mut lines, &serde_json::json!(provenance).to_string());
        journal.append(&lines)?;
        Ok(journal)
    }

    pub(crate) fn append(&mut self, lines: &str) -> Result<(), Error> {
        let mut written = self.file.write_all(lines.as_bytes());
        if self.synced.elapsed() > SYNC_INTERVAL {
            written = written.and_then(|()| self.file.sync_data());
            self.synced = Instant::now();
        }
        written.map_err(|cause| Error::saving(&self.path, &cause))
    }
}
