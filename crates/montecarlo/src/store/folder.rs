//! A study's folder: locked while in use, and saved to row by row.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::journal::{Reader, Writer};
use super::layout::{self, USUAL_FILES};
use super::ledger::{Contents, Ledger};
use super::loader::RowLoader;
use super::reading;
use super::results::Results;
use crate::design::manifest::{MANIFEST_FILE, Manifest};
use crate::design::provenance::Provenance;
use crate::error::Error;

/// A study's folder, which no other run can write while this is alive.
pub struct Folder {
    pub(super) path: PathBuf,
    pub(super) fresh: bool,
    _lock: File,
}

/// What a folder already holds of a study.
pub(crate) struct Stored {
    pub(crate) contents: Contents,
    /// The inputs that have changed since the folder's last run.
    pub(crate) edited: Vec<String>,
    /// The build of that run, if it was another.
    pub(crate) other_build: Option<String>,
    origin: Origin,
}

enum Origin {
    Nothing,
    Journal,
    /// A folder that was copied without its journal, and all that its tables hold.
    Tables(Box<(Manifest, Contents)>),
}

impl Folder {
    /// Creates and locks a folder. A `fresh` run ignores the rows there, and replaces those of its
    /// own study only when it publishes.
    pub fn open(path: &Path, fresh: bool) -> Result<Self, Error> {
        let shown = path.display();
        if !layout::work(path).is_dir()
            && let Some(name) = USUAL_FILES.iter().find(|name| path.join(name).exists())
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
        fs::create_dir_all(layout::work(path)).map_err(unwritable)?;
        let lock = File::create(layout::work(path).join("lock")).map_err(unwritable)?;
        if is_held(&lock.try_lock()) {
            return Err(Error::Input(format!(
                "another kmodels run is writing to {shown}; wait for it, or choose another --out"
            )));
        }
        let _ = fs::remove_dir_all(layout::staged(path));
        fs::create_dir_all(layout::staged(path)).map_err(unwritable)?;
        Ok(Self {
            path: path.to_owned(),
            fresh,
            _lock: lock,
        })
    }

    /// How many of a study's rows a run in this folder would compute. Nothing is written.
    pub fn missing_rows(path: &Path, manifest: &Manifest, fresh: bool) -> Result<usize, Error> {
        Ok(Stored::read(path, manifest, fresh)?
            .contents
            .rows
            .missing(manifest))
    }

    /// As [`missing_rows`](Self::missing_rows), for a run that also tries failed rows again.
    pub fn missing_or_failed_rows(
        path: &Path,
        manifest: &Manifest,
        fresh: bool,
    ) -> Result<usize, Error> {
        let mut rows = Stored::read(path, manifest, fresh)?.contents.rows;
        rows.forget_failures();
        Ok(rows.missing(manifest))
    }

    pub(crate) fn stored(&self, manifest: &Manifest) -> Result<Stored, Error> {
        Stored::read(&self.path, manifest, self.fresh)
    }

    /// Opens the journal, to add to what is stored.
    pub(crate) fn resume(&self, manifest: &Manifest, stored: Stored) -> Result<Ledger, Error> {
        if !self.fresh {
            // Going on with the old rows abandons any fresh run, whose own could go stale unseen.
            let _ = fs::remove_file(layout::journal(&self.path, true));
        }
        let path = layout::journal(&self.path, self.fresh);
        if let Origin::Tables(published) = &stored.origin {
            self.start_journal_from(&published.0, &published.1)?;
        } else if self.fresh && !layout::journal(&self.path, false).exists() {
            // Rows that a fresh run does not compute must outlast the tables that hold them.
            if let Ok(published) = Results::read(&self.path) {
                self.start_journal_from(&published.manifest, &published.contents)?;
            }
        }
        let kept = !matches!(stored.origin, Origin::Nothing);
        let journal = Some(Writer::open(&path, kept, &manifest.provenance())?);
        let mut contents = stored.contents;
        contents.journal = Reader::open(path)?.map(Mutex::new);
        self.begin(manifest)?;
        Ok(Ledger { contents, journal })
    }

    /// Gives a folder that came without its journal one that holds what its tables do.
    fn start_journal_from(&self, published: &Manifest, contents: &Contents) -> Result<(), Error> {
        let path = layout::journal(&self.path, false);
        let mut ledger = Ledger {
            contents: Contents::new(published),
            journal: Some(Writer::open(&path, false, &published.provenance())?),
        };
        ledger.copy_from(published, contents)
    }

    /// Records that a study is under way here, so that
    /// [`Results::read_partial`](crate::Results::read_partial) can show its rows so far. A run does
    /// this itself.
    pub fn begin(&self, manifest: &Manifest) -> Result<(), Error> {
        let unfinished = layout::unfinished(&self.path);
        let mark = layout::fresh_mark(&self.path);
        let record = || {
            fs::create_dir_all(&unfinished)?;
            match (self.fresh, mark.exists()) {
                (true, false) => fs::write(&mark, "")?,
                (false, true) => fs::remove_file(&mark)?,
                _ => {}
            }
            curve_io::write_atomically(&unfinished.join(MANIFEST_FILE), |out| {
                Ok(serde_json::to_writer(out, manifest)?)
            })
        };
        record().map_err(|cause| Error::saving(&unfinished, &cause))
    }
}

/// Network and cluster file systems fail to lock with many errors, among them ENOLCK and Cray's
/// 524. A study must still run there, so only a lock that is really held counts.
fn is_held(attempt: &Result<(), TryLockError>) -> bool {
    matches!(attempt, Err(TryLockError::WouldBlock))
}

impl Stored {
    fn read(folder: &Path, manifest: &Manifest, fresh: bool) -> Result<Self, Error> {
        let wanted = manifest.provenance();
        let journalled = RowLoader::journal(manifest, layout::journal(folder, fresh))?;
        let found = |loader: RowLoader<'_>, origin| {
            let edited = loader
                .provenance
                .iter()
                .flat_map(|found| found.edited_inputs(&wanted));
            Self {
                edited: edited.cloned().collect(),
                other_build: (loader.provenance.as_ref())
                    .and_then(|found| found.other_build(&wanted)),
                contents: loader.contents,
                origin,
            }
        };
        if fresh {
            // A fresh run that was interrupted carries on, if it was of the same study.
            return Ok(match &journalled.provenance {
                Some(provenance) if provenance.difference(&wanted).is_none() => {
                    found(journalled, Origin::Journal)
                }
                _ => found(RowLoader::new(manifest), Origin::Nothing),
            });
        }

        let remedy = "pass --fresh to replace them, or choose another --out";
        let refuse_other = |found: &Provenance| match found.conflict(&wanted) {
            Some(other) => Err(Error::Input(format!(
                "{} holds {other}; {remedy}",
                folder.display()
            ))),
            None => Ok(()),
        };
        let published = match Manifest::read(folder) {
            Ok(published) => Some(published),
            Err(_) if journalled.provenance.is_some() || !folder.join(MANIFEST_FILE).exists() => {
                None
            }
            Err(cause) => return Err(Error::Input(format!("{cause}; {remedy}"))),
        };
        published
            .iter()
            .try_for_each(|published| refuse_other(&published.provenance()))?;
        journalled.provenance.iter().try_for_each(refuse_other)?;
        Ok(match published {
            _ if journalled.provenance.is_some() => found(journalled, Origin::Journal),
            Some(published) => {
                let contents = reading::read_tables(folder, &published)?;
                let loader = RowLoader::published(manifest, &published, &contents);
                found(loader, Origin::Tables(Box::new((published, contents))))
            }
            None => found(RowLoader::new(manifest), Origin::Nothing),
        })
    }
}
