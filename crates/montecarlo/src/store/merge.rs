//! Joins the shards of a study.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::folder::Folder;
use super::ledger::Ledger;
use super::results::Results;
use super::rows::places;
use super::verdict::{Subject, Verdict};
use crate::design::manifest::Manifest;
use crate::error::Error;

const MAX_NAMED: usize = 20;

/// Joins a study's shards in the folder `out`, which is returned ready to stage and publish.
/// A shard that is given twice is taken once.
pub fn merge(shards: &[PathBuf], out: &Path, fresh: bool) -> Result<(Results, Folder), Error> {
    let Gathered { whole, folders, .. } = gather(shards)?;
    let folder = Folder::open(out, fresh)?;
    let mut ledger = folder.resume(&whole, folder.stored(&whole)?)?;
    if ledger.contents.rows.missing(&whole) < whole.row_count() {
        for path in folders.values() {
            void_contradicted_rows(&mut ledger, &Results::read(path)?)?;
        }
    }
    for path in folders.into_values() {
        let part = Results::read_whole(path)?;
        ledger.copy_from(&part.manifest, &part.contents)?;
    }
    Ok((
        Results {
            manifest: whole,
            contents: ledger.contents,
        },
        folder,
    ))
}

/// A shard's rows have been rechecked, and those of an earlier merge have not.
fn void_contradicted_rows(ledger: &mut Ledger, part: &Results) -> Result<(), Error> {
    for place in places(&part.manifest) {
        let known = ledger.contents.rows.get(place);
        let known = known.filter(|row| row.is_whole() && row.failure().is_none());
        let rows = known.zip(part.contents.rows.get(place));
        if rows.is_some_and(|(known, new)| !known.agrees_with(&new)) {
            ledger.save_verdict(Verdict::Changed(Subject::Method(place.method)))?;
        }
    }
    Ok(())
}

/// The shards of one study that have been found.
struct Gathered<'a> {
    whole: Manifest,
    /// The number of shards that the study has.
    count: usize,
    /// The folder that the others are compared with.
    first: &'a Path,
    /// By the shard's index.
    folders: BTreeMap<usize, &'a Path>,
}

fn gather(paths: &[PathBuf]) -> Result<Gathered<'_>, Error> {
    let mut gathered = None;
    let mut unreadable = None;
    for path in paths {
        let mut manifest = match Manifest::read(path) {
            Ok(manifest) => manifest,
            Err(cause) => {
                unreadable.get_or_insert(cause);
                continue;
            }
        };
        let shard = manifest.shard.take().ok_or_else(|| {
            Error::Input(format!(
                "{} is a whole study; merge takes folders made with --shard",
                path.display()
            ))
        })?;
        let Gathered {
            whole,
            count,
            first,
            folders,
        } = gathered.get_or_insert_with(|| Gathered {
            whole: manifest.clone(),
            count: shard.count,
            first: path,
            folders: BTreeMap::new(),
        });
        let other_count =
            (shard.count != *count).then(|| format!("shard {shard}, not one of {count}"));
        if let Some(difference) = manifest.difference(whole).or(other_count) {
            return Err(Error::Input(format!(
                "{} does not belong with {}: it holds {difference}; run every shard with one \
                 config and one build",
                path.display(),
                first.display()
            )));
        }
        folders.entry(shard.index).or_insert(path);
    }
    gathered.iter().try_for_each(Gathered::refuse_gaps)?;
    match unreadable {
        Some(cause) => Err(cause),
        None => gathered.ok_or(Error::Input("there are no shards to merge".into())),
    }
}

impl Gathered<'_> {
    fn refuse_gaps(&self) -> Result<(), Error> {
        let missing = (1..=self.count).filter(|index| !self.folders.contains_key(index));
        let mut names: Vec<_> = missing
            .map(|index| format!("{index}/{}", self.count))
            .collect();
        if let unnamed @ 1.. = names.len().saturating_sub(MAX_NAMED) {
            names.truncate(MAX_NAMED);
            names.push(format!("and {unnamed} more"));
        }
        match names.first() {
            Some(example) => Err(Error::Input(format!(
                "missing or unfinished shards: {}; run each, as with --shard {example}, and merge again",
                names.join(", ")
            ))),
            None => Ok(()),
        }
    }
}
