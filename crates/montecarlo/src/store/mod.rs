//! A study's folder: locked while in use, saved to row by row, and published all at once.

pub(crate) mod journal;

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use journal::Journal;

use crate::manifest::{MANIFEST_FILE, Provenance};
use crate::rows::{Rows, places};
use crate::{Error, Manifest, Results, tables};

/// The program's own subfolder.
const WORK: &str = ".kmodels";
const JOURNAL: &str = "journal.tsv";
/// Holds a `--fresh` run's rows until they are whole.
const FRESH_JOURNAL: &str = "fresh-journal.tsv";
const STAGED: &str = "staged";

/// The only files that are ever replaced or removed. The manifest comes last, so that a folder
/// that has one is whole.
const PUBLISHED: [&str; 12] = [
    tables::REPLICATES_FILE,
    "summary.csv",
    "differences.csv",
    tables::TIMINGS_FILE,
    "summary.tex",
    "summary.md",
    "boxplots.svg",
    "boxplots.png",
    "examples.svg",
    "examples.png",
    "report.html",
    MANIFEST_FILE,
];

/// A study's folder, which no other run can write while this is alive.
pub struct Folder {
    path: PathBuf,
    fresh: bool,
    _lock: File,
}

/// The rows that a folder already holds.
struct Stored {
    rows: Rows,
    origin: Origin,
}

enum Origin {
    Nothing,
    Journal,
    /// A folder that was copied without its journal.
    Tables(Box<Manifest>),
}

impl Folder {
    /// Creates and locks a folder. A `fresh` run ignores the rows there, and replaces them only
    /// when it publishes.
    pub fn open(path: &Path, fresh: bool) -> Result<Self, Error> {
        let shown = path.display();
        let work = path.join(WORK);
        if !work.is_dir()
            && let Some(name) = PUBLISHED.iter().find(|name| path.join(name).exists())
            && Manifest::read(path).is_err()
        {
            return Err(Error::Input(format!(
                "{shown} holds a {name} that is not from a kmodels study; choose another --out"
            )));
        }
        let unwritable = |cause: io::Error| {
            Error::Input(format!(
                "cannot write to the folder {shown}: {cause}; choose another --out"
            ))
        };
        fs::create_dir_all(&work).map_err(unwritable)?;
        let lock = File::create(work.join("lock")).map_err(unwritable)?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => {
                return Err(Error::Input(format!(
                    "another kmodels run is writing to {shown}; wait for it, or choose another --out"
                )));
            }
            // Some cluster file systems have no locks, and a study must still run there.
            Err(TryLockError::Error(cause)) if cause.kind() != io::ErrorKind::Unsupported => {
                return Err(unwritable(cause));
            }
            _ => {}
        }
        let _ = fs::remove_dir_all(work.join(STAGED));
        fs::create_dir_all(work.join(STAGED)).map_err(unwritable)?;
        Ok(Self {
            path: path.to_owned(),
            fresh,
            _lock: lock,
        })
    }

    /// How many of a study's rows a run in this folder would compute. Nothing is written.
    pub fn missing_rows(path: &Path, manifest: &Manifest, fresh: bool) -> Result<usize, Error> {
        Ok(stored(path, manifest, fresh)?.rows.missing(manifest))
    }

    /// The rows so far, and the journal to add to.
    pub(crate) fn resume(&self, manifest: &Manifest) -> Result<(Rows, Journal), Error> {
        let Stored { rows, origin } = stored(&self.path, manifest, self.fresh)?;
        if !self.fresh {
            // Going on with the old rows abandons any fresh run, whose own could go stale unseen.
            let _ = fs::remove_file(journal_path(&self.path, true));
        }
        let kept = matches!(origin, Origin::Journal);
        let mut provenance = manifest.provenance();
        if let Origin::Tables(published) = &origin {
            provenance.absorb(published.provenance());
        }
        let mut journal = Journal::open(journal_path(&self.path, self.fresh), kept, &provenance)?;
        if let Origin::Tables(published) = &origin {
            save_rows(&mut journal, published, &rows)?;
        }
        Ok((rows, journal))
    }

    /// Writes one of the study's files out of sight, to appear with the rest on
    /// [`publish`](Self::publish).
    pub fn stage(
        &self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        debug_assert!(PUBLISHED.contains(&name), "{name} would never be published");
        curve_io::write_atomically(&self.path.join(WORK).join(STAGED).join(name), write)
            .map_err(|cause| Error::saving(&self.path.join(name), &cause))
    }

    /// Stages the rows and the manifest.
    pub fn stage_rows(&self, results: &Results) -> Result<(), Error> {
        self.stage(tables::REPLICATES_FILE, |out| {
            tables::write_replicates(results, out)
        })?;
        self.stage(MANIFEST_FILE, |out| {
            serde_json::to_writer_pretty(&mut *out, results.manifest())?;
            writeln!(out)
        })
    }

    /// Stages the tables that follow from the rows.
    pub fn stage_summaries(&self, results: &Results) -> Result<(), Error> {
        self.stage("summary.csv", |out| tables::write_summary(results, out))?;
        self.stage("differences.csv", |out| {
            tables::write_differences(results, out)
        })?;
        self.stage(tables::TIMINGS_FILE, |out| {
            tables::write_timings(results, out)
        })
    }

    /// Removes the study's files and rows, and nothing else.
    pub fn discard(self) -> Result<(), Error> {
        let journals = [false, true].map(|fresh| journal_path(&self.path, fresh));
        let files = PUBLISHED
            .iter()
            .rev()
            .map(|name| self.path.join(name))
            .chain(journals);
        files.filter(|file| file.exists()).try_for_each(|file| {
            fs::remove_file(&file).map_err(|cause| Error::saving(&file, &cause))
        })
    }

    /// Moves the staged files into place. After a fresh run, files of the old results that
    /// nothing replaces are removed.
    pub fn publish(self) -> Result<(), Error> {
        let staged = self.path.join(WORK).join(STAGED);
        for name in PUBLISHED {
            let (from, to) = (staged.join(name), self.path.join(name));
            let moved = match from.exists() {
                true => fs::rename(from, &to),
                false if self.fresh && to.exists() => fs::remove_file(&to),
                false => Ok(()),
            };
            moved.map_err(|cause| Error::saving(&to, &cause))?;
        }
        if self.fresh {
            let journal = journal_path(&self.path, false);
            fs::rename(journal_path(&self.path, true), &journal)
                .map_err(|cause| Error::saving(&journal, &cause))?;
        }
        let _ = fs::remove_dir(staged);
        Ok(())
    }
}

pub(crate) fn journal_path(folder: &Path, fresh: bool) -> PathBuf {
    folder
        .join(WORK)
        .join(if fresh { FRESH_JOURNAL } else { JOURNAL })
}

pub(crate) fn save_rows(
    journal: &mut Journal,
    manifest: &Manifest,
    rows: &Rows,
) -> Result<(), Error> {
    let mut lines = String::new();
    for (cell, replicate) in places(manifest) {
        if let Some(row) = rows.get(cell, replicate) {
            journal::format_row(&mut lines, cell, replicate, row);
        }
        if lines.len() > 1 << 16 {
            journal.append(&std::mem::take(&mut lines))?;
        }
    }
    journal.append(&lines)
}

fn stored(folder: &Path, manifest: &Manifest, fresh: bool) -> Result<Stored, Error> {
    let wanted = manifest.provenance();
    let nothing = Stored {
        rows: Rows::new(manifest),
        origin: Origin::Nothing,
    };
    let journal = journal::read(&journal_path(folder, fresh), manifest)?;
    if fresh {
        // A fresh run that was interrupted carries on, if it was of the same study.
        let same = journal.filter(|(provenance, _)| provenance.difference(&wanted).is_none());
        return Ok(same.map_or(nothing, |(_, rows)| Stored {
            rows,
            origin: Origin::Journal,
        }));
    }
    let remedy = "pass --fresh to replace them, or choose another --out";
    let refuse_other = |found: &Provenance| match found.difference(&wanted) {
        Some(other) => Err(Error::Input(format!(
            "{} holds {other}; {remedy}",
            folder.display()
        ))),
        None => Ok(()),
    };
    let published = match Manifest::read(folder) {
        Ok(published) => refuse_other(&published.provenance()).map(|()| Some(published))?,
        Err(_) if journal.is_some() || !folder.join(MANIFEST_FILE).exists() => None,
        Err(cause) => return Err(Error::Input(format!("{cause}; {remedy}"))),
    };
    match (journal, published) {
        (Some((provenance, rows)), _) => refuse_other(&provenance).map(|()| Stored {
            rows,
            origin: Origin::Journal,
        }),
        (None, Some(published)) => {
            let mut rows = Rows::new(manifest);
            rows.copy_from(&tables::read_replicates(folder, &published)?, &published);
            Ok(Stored {
                rows,
                origin: Origin::Tables(Box::new(published)),
            })
        }
        (None, None) => Ok(nothing),
    }
}
