//! The file to which rows are appended as they finish.
//!
//! Each line is a CRC-32, a tab and an entry, so a line that a crash cut short or a disk damaged is
//! simply computed again. A later row replaces an earlier one. An entry is one of these:
//!
//! - JSON: the provenance of the rows that follow.
//! - `example`, a scenario's key, and JSON: curves for the report.
//! - `data`, a scenario's key, a replicate, the data set's digest and its origin's, `reshaped` or
//!   nothing, and a field for each sentence of its account. Another digest voids the
//!   replicate's earlier rows.
//! - `changed` or `unrepeatable`, then `method`, `scenario` or `metric`, and its key: what a recheck
//!   found. `changed` voids that key's earlier rows, or the metric's values in them.
//! - A row: the keys of the scenario and the method, the replicate, the seconds taken, with a `+`
//!   if they may include loading packages, and then `failed` and the reason, or `ok` and named
//!   fields. Those are `METRIC=VALUE` or `METRIC=!REASON`, `labels=`, `estimates=`, `sketch=` and
//!   `message=`. Formats 1 and 2 have the metrics by position instead, without names.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::estimates::Packed;
use super::partition::Partition;
use super::record::{Place, Record, Score, Scores};
use super::rows::Offset;
use super::verdict::Verdict;
use crate::design::provenance::Provenance;
use crate::error::Error;
use crate::limits::MAX_REPLICATES;
use crate::metric::Metric;
use crate::sources::example::Example;
use crate::sources::receipt::Receipt;
use crate::streams::Key;

/// A killed program loses no line that it wrote. This bounds what a power cut can lose.
const SYNC_INTERVAL: Duration = Duration::from_secs(10);

pub(super) enum Entry {
    Provenance(Provenance),
    Example(Key, Example),
    Receipt(Key, usize, Receipt),
    Verdict(Verdict),
    Row(Place, Record),
}

impl Entry {
    /// From a line without its line break.
    pub(super) fn parse(line: &[u8]) -> Option<Self> {
        let (checksum, entry) = str::from_utf8(line).ok()?.split_once('\t')?;
        if u32::from_str_radix(checksum, 16) != Ok(crc32fast::hash(entry.as_bytes())) {
            return None;
        }
        if entry.starts_with('{') {
            return serde_json::from_str(entry).ok().map(Self::Provenance);
        }
        if let Some(example) = entry.strip_prefix("example\t") {
            let (key, json) = example.split_once('\t')?;
            return Some(Self::Example(
                key.parse().ok()?,
                serde_json::from_str(json).ok()?,
            ));
        }
        if let Some(receipt) = entry.strip_prefix("data\t") {
            return parse_receipt(receipt.split('\t'));
        }
        parse_row(entry.split('\t')).or_else(|| Verdict::parse(entry).map(Self::Verdict))
    }
}

/// The place of a line that is a row, which is quicker to find than the rest of it.
pub(super) fn place_of(line: &[u8]) -> Option<Place> {
    parse_place(&mut str::from_utf8(line).ok()?.split('\t').skip(1))
}

fn parse_place<'a>(fields: &mut impl Iterator<Item = &'a str>) -> Option<Place> {
    Some(Place {
        scenario: fields.next()?.parse().ok()?,
        method: fields.next()?.parse().ok()?,
        replicate: parse_replicate(fields.next()?)?,
    })
}

fn parse_replicate(field: &str) -> Option<usize> {
    field
        .parse()
        .ok()
        .filter(|number| (1..=MAX_REPLICATES).contains(number))
}

fn parse_receipt<'a>(mut fields: impl Iterator<Item = &'a str>) -> Option<Entry> {
    let scenario = fields.next()?.parse().ok()?;
    let replicate = parse_replicate(fields.next()?)?;
    let receipt = Receipt {
        digest: NonZeroU64::new(u64::from_str_radix(fields.next()?, 16).ok()?),
        origin: NonZeroU64::new(u64::from_str_radix(fields.next()?, 16).ok()?),
        is_reshaped: !fields.next()?.is_empty(),
        account: fields.map(str::to_owned).collect(),
    };
    Some(Entry::Receipt(scenario, replicate, receipt))
}

fn parse_row<'a>(mut fields: impl Iterator<Item = &'a str>) -> Option<Entry> {
    let place = parse_place(&mut fields)?;
    let seconds = fields.next()?;
    let mut record = match fields.next()? {
        "failed" => Record::failed(fields.next()?),
        "ok" => parse_scored(fields)?,
        _ => return None,
    };
    record.seconds = seconds.parse().ok()?;
    record.is_cold = seconds.starts_with('+');
    Some(Entry::Row(place, record))
}

fn parse_scored<'a>(fields: impl Iterator<Item = &'a str>) -> Option<Record> {
    let mut scores = Scores::default();
    let (mut labels, mut estimates, mut sketch, mut message) = ("", "", "", "");
    for (position, field) in fields.enumerate() {
        match field.split_once('=') {
            Some(("labels", text)) => labels = text,
            Some(("estimates", text)) => estimates = text,
            Some(("sketch", text)) => sketch = text,
            Some(("message", text)) => message = text,
            Some((name, text)) => {
                let outcome = match text.strip_prefix('!') {
                    Some(reason) => Err(reason.to_owned()),
                    None => Ok(text.parse().ok()?),
                };
                scores.set_outcome(name.to_owned(), outcome);
            }
            None if field.is_empty() => {}
            None => scores.set(*Metric::OF_FORMAT_2.get(position)?, field.parse().ok()?),
        }
    }
    let mut record = Record::scored(scores, message);
    record.partition = Partition::unpack(labels);
    record.estimates = Packed(estimates.to_owned());
    record.sketch = Packed(sketch.to_owned());
    Some(record)
}

pub(super) fn row_line(place: Place, record: &Record) -> String {
    let Place {
        scenario,
        method,
        replicate,
    } = place;
    let cold = if record.is_cold { "+" } else { "" };
    let mut entry = format!(
        "{scenario}\t{method}\t{replicate}\t{cold}{}\t",
        record.seconds
    );
    let Some(scores) = &record.scores else {
        return line(&format!("{entry}failed\t{}", record.message()));
    };
    entry.push_str("ok");
    for Score { field, value, gap } in scores.iter() {
        let _ = match gap {
            Some(reason) => write!(entry, "\t{field}=!{reason}"),
            None => write!(entry, "\t{field}={value:?}"),
        };
    }
    let labels = record.partition.as_ref().map(Partition::pack);
    for (name, text) in [
        ("\tlabels=", labels.as_deref().unwrap_or_default()),
        ("\testimates=", &record.estimates.0),
        ("\tsketch=", &record.sketch.0),
        ("\tmessage=", record.message()),
    ] {
        if !text.is_empty() {
            entry.extend([name, text]);
        }
    }
    line(&entry)
}

pub(super) fn example_line(scenario: Key, example: &Example) -> String {
    line(&format!(
        "example\t{scenario}\t{}",
        serde_json::json!(example)
    ))
}

pub(super) fn receipt_line(scenario: Key, replicate: usize, receipt: &Receipt) -> String {
    let [digest, origin] =
        [receipt.digest, receipt.origin].map(|own| own.map_or(0, NonZeroU64::get));
    let reshaped = if receipt.is_reshaped { "reshaped" } else { "" };
    let mut entry = format!("data\t{scenario}\t{replicate}\t{digest:x}\t{origin:x}\t{reshaped}");
    for sentence in &receipt.account {
        entry.extend(["\t", sentence]);
    }
    line(&entry)
}

pub(super) fn verdict_line(verdict: Verdict) -> String {
    line(&verdict.entry())
}

fn line(entry: &str) -> String {
    format!("{:08x}\t{entry}\n", crc32fast::hash(entry.as_bytes()))
}

/// A journal that is open for reading.
#[derive(Debug)]
pub(crate) struct Reader {
    path: PathBuf,
    file: BufReader<File>,
}

impl Reader {
    /// `None` if there is no such journal.
    pub(super) fn open(path: PathBuf) -> Result<Option<Self>, Error> {
        use io::ErrorKind::{NotADirectory, NotFound};
        match File::open(&path) {
            Ok(file) => Ok(Some(Self {
                path,
                file: BufReader::new(file),
            })),
            Err(cause) if matches!(cause.kind(), NotFound | NotADirectory) => Ok(None),
            Err(cause) => Err(Error::reading(&path, &cause)),
        }
    }

    /// Hands over each sound entry, with its offset.
    pub(super) fn read_all(
        &mut self,
        mut take: impl FnMut(Entry, Option<Offset>),
    ) -> Result<(), Error> {
        let mut offset = 0;
        let mut line = Vec::new();
        while self
            .file
            .read_until(b'\n', &mut line)
            .map_err(|cause| Error::reading(&self.path, &cause))?
            > 0
        {
            if let Some(entry) = line.strip_suffix(b"\n").and_then(Entry::parse) {
                take(entry, Offset::new(offset));
            }
            offset += line.len() as u64;
            line.clear();
        }
        Ok(())
    }

    /// The whole record of a row, unless the journal has changed since it was read.
    pub(super) fn record_at(&mut self, place: Place, offset: Offset) -> Option<Record> {
        let mut line = Vec::new();
        self.file.seek(SeekFrom::Start(offset.get())).ok()?;
        self.file.read_until(b'\n', &mut line).ok()?;
        match Entry::parse(line.strip_suffix(b"\n")?)? {
            Entry::Row(found, record) if found == place => Some(record),
            _ => None,
        }
    }
}

/// A journal that is open for appending.
pub(super) struct Writer {
    path: PathBuf,
    file: File,
    length: u64,
    synced: Instant,
}

impl Writer {
    /// Opens the journal, emptied unless its rows are `kept`, and records this run's provenance.
    pub(super) fn open(path: &Path, kept: bool, provenance: &Provenance) -> Result<Self, Error> {
        let saving = |cause| Error::saving(path, &cause);
        let file = match kept {
            true => File::options().append(true).open(path),
            false => File::create(path),
        };
        let file = file.map_err(saving)?;
        let length = file.metadata().map_err(saving)?.len();
        let mut writer = Self {
            path: path.to_owned(),
            file,
            length,
            synced: Instant::now(),
        };
        // The line break closes any line that was cut short.
        let closing = if kept { "\n" } else { "" };
        writer.append(&[closing, &line(&serde_json::json!(provenance).to_string())].concat())?;
        Ok(writer)
    }

    /// Returns the offset at which the lines start.
    pub(super) fn append(&mut self, lines: &str) -> Result<u64, Error> {
        let mut written = self.file.write_all(lines.as_bytes());
        if self.synced.elapsed() > SYNC_INTERVAL {
            written = written.and_then(|()| self.file.sync_data());
            self.synced = Instant::now();
        }
        written.map_err(|cause| Error::saving(&self.path, &cause))?;
        let start = self.length;
        self.length += lines.len() as u64;
        Ok(start)
    }
}
