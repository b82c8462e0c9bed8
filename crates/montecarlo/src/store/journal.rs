//! The file to which rows are appended as they finish.
//!
//! Each line is a CRC-32, a tab and an entry, so a line that a crash cut short or a disk damaged is
//! simply computed again. A later row replaces an earlier one. An entry is one of these:
//!
//! - JSON: the provenance of the rows that follow.
//! - `example`, a scenario's key, and JSON: curves for the report.
//! - A row: the keys of the scenario and the method, the replicate, the seconds taken, and then
//!   `failed` and the reason, or `ok` and a field per metric, which is empty if it was not
//!   measured. From format 2 on, `labels=` and `message=` fields may follow.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::partition::Partition;
use super::record::{Place, Record, Scores};
use super::rows::Offset;
use crate::design::provenance::Provenance;
use crate::error::Error;
use crate::limits::MOST_REPLICATES;
use crate::metric::Metric;
use crate::sources::example::Example;
use crate::streams::Key;

/// A killed program loses no line that it wrote. This bounds what a power cut can lose.
const SYNC_INTERVAL: Duration = Duration::from_secs(10);

pub(super) enum Entry {
    Provenance(Provenance),
    Example(Key, Example),
    Row(Place, Record),
}

impl Entry {
    fn parse(line: &[u8]) -> Option<Self> {
        let (checksum, entry) = str::from_utf8(line)
            .ok()?
            .strip_suffix('\n')?
            .split_once('\t')?;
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
        parse_row(entry.split('\t'))
    }
}

fn parse_row<'a>(mut fields: impl Iterator<Item = &'a str>) -> Option<Entry> {
    let place = Place {
        scenario: fields.next()?.parse().ok()?,
        method: fields.next()?.parse().ok()?,
        replicate: fields
            .next()?
            .parse()
            .ok()
            .filter(|number| (1..=MOST_REPLICATES).contains(number))?,
    };
    let seconds = fields.next()?.parse().ok()?;
    let mut record = match fields.next()? {
        "failed" => Record::failed(fields.next()?),
        "ok" => parse_scored(fields)?,
        _ => return None,
    };
    record.seconds = seconds;
    Some(Entry::Row(place, record))
}

fn parse_scored<'a>(fields: impl Iterator<Item = &'a str>) -> Option<Record> {
    let mut scores = Scores::default();
    let mut partition = None;
    let mut message = "";
    for (position, field) in fields.enumerate() {
        match field.split_once('=') {
            Some(("labels", packed)) => partition = Partition::unpack(packed),
            Some(("message", text)) => message = text,
            _ if field.is_empty() => {}
            _ => scores.set(*Metric::ALL.get(position)?, field.parse().ok()?),
        }
    }
    let mut record = Record::scored(scores, message);
    record.partition = partition;
    Some(record)
}

pub(super) fn row_line(place: Place, record: &Record) -> String {
    let Place {
        scenario,
        method,
        replicate,
    } = place;
    let mut entry = format!("{scenario}\t{method}\t{replicate}\t{}\t", record.seconds);
    let Some(scores) = &record.scores else {
        return line(&format!("{entry}failed\t{}", record.message()));
    };
    entry.push_str("ok");
    for metric in Metric::ALL {
        entry.push('\t');
        if let Some(value) = scores.get(metric) {
            let _ = write!(entry, "{value:?}");
        }
    }
    if let Some(partition) = &record.partition {
        entry.extend(["\tlabels=", &partition.pack()]);
    }
    if !record.message().is_empty() {
        entry.extend(["\tmessage=", record.message()]);
    }
    line(&entry)
}

pub(super) fn example_line(scenario: Key, example: &Example) -> String {
    line(&format!(
        "example\t{scenario}\t{}",
        serde_json::json!(example)
    ))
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
            if let Some(entry) = Entry::parse(&line) {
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
        match Entry::parse(&line)? {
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
