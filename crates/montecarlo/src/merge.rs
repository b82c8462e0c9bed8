//! Joins the shards of a study.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::store::save_rows;
use crate::{Error, Folder, Manifest, Results};

/// Joins a study's shards in the folder `out`, which is returned ready to stage and publish.
/// A shard that is given twice is taken once.
pub fn merge(shards: &[PathBuf], out: &Path, fresh: bool) -> Result<(Results, Folder), Error> {
    let (whole, distinct) = check(shards)?;
    let folder = Folder::open(out, fresh)?;
    let (mut rows, mut journal) = folder.resume(&whole)?;
    for path in distinct {
        let (manifest, part) = Results::read_whole(path)?.into_parts();
        save_rows(&mut journal, &manifest, &part)?;
        rows.copy_from(&part, &manifest);
    }
    Ok((Results::new(whole, rows), folder))
}

/// The whole study's manifest, and one folder for each shard.
fn check(shards: &[PathBuf]) -> Result<(Manifest, Vec<&Path>), Error> {
    let mut first: Option<(&Path, Manifest, usize)> = None;
    let (mut found, mut unfinished) = (BTreeMap::new(), Vec::new());
    for path in shards {
        let mut manifest = match Manifest::read(path) {
            Ok(manifest) => manifest,
            Err(cause) => {
                unfinished.push(cause);
                continue;
            }
        };
        let shown = path.display();
        let shard = manifest.shard.take().ok_or_else(|| {
            Error::Input(format!(
                "{shown} is a whole study; merge takes folders made with --shard"
            ))
        })?;
        let (other, whole, count) =
            first.get_or_insert_with(|| (path, manifest.clone(), shard.count));
        let other_count =
            (shard.count != *count).then(|| format!("shard {shard}, not one of {count}"));
        let difference = manifest.difference(whole).or(other_count);
        if let Some(difference) = difference {
            let remedy = "run every shard with one config and one build";
            let other = other.display();
            return Err(Error::Input(format!(
                "{shown} does not belong with {other}: it holds {difference}; {remedy}"
            )));
        }
        found.entry(shard.index).or_insert(path.as_path());
    }
    let unfinished = unfinished.into_iter().next();
    let Some((_, whole, count)) = first else {
        return Err(unfinished.unwrap_or(Error::Input("there are no shards to merge".into())));
    };
    let missing: Vec<_> = (1..=count)
        .filter(|index| !found.contains_key(index))
        .collect();
    if let Some(example) = missing.first() {
        let mut names: Vec<_> = missing
            .iter()
            .take(20)
            .map(|index| format!("{index}/{count}"))
            .collect();
        names.extend((missing.len() > 20).then(|| format!("and {} more", missing.len() - 20)));
        return Err(Error::Input(format!(
            "missing or unfinished shards: {}; run each, as with --shard {example}/{count}, and merge again",
            names.join(", ")
        )));
    }
    unfinished.map_or(Ok((whole, found.into_values().collect())), Err)
}
