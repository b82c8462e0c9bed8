//! The files of a study's folder.

use std::path::{Path, PathBuf};

use montecarlo::{Folder, Manifest, Results};
use report::Figure;

use super::page::{self, Pictures};
use super::{examples, figures, tables};
use crate::error::{Error, Result};

/// Writes all of a study's files to its folder, which is at `path`.
///
/// ```
/// use montecarlo::{Folder, Run, Study};
///
/// let study = Study::builder().set("replicates", 2).program(kmodels::program()).build()?;
/// let path = tempfile::tempdir()?;
/// let folder = Folder::open(path.path(), false)?;
/// let results = Run::new(&study).folder(&folder).finish()?;
/// kmodels::study::publish(&results, folder, path.path())?;
/// assert!(path.path().join("boxplots.svg").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn publish(results: &Results, folder: Folder, path: &Path) -> Result {
    let (rows, derived) = rayon::join(
        || folder.stage_rows(results),
        || stage_derived(results, &folder, path),
    );
    rows?;
    derived?;
    Ok(folder.publish()?)
}

/// As [`publish`], but leaves the rows and the manifest as they are.
pub(crate) fn redraw(results: &Results, folder: Folder, path: &Path) -> Result {
    stage_derived(results, &folder, path)?;
    Ok(folder.publish()?)
}

/// Writes the report of an unfinished study, and returns its path.
pub(crate) fn publish_partial(results: &Results, path: &Path) -> Result<PathBuf> {
    let pictures = Pictures {
        boxplots: figures::boxplots(results, results.manifest().main_metric()).svg()?,
        examples: examples::of_study(results)
            .as_ref()
            .map(Figure::svg)
            .transpose()?,
    };
    Ok(Folder::save_partial_report(
        path,
        &page::html(results, path, &pictures, true)?,
    )?)
}

fn stage_derived(results: &Results, folder: &Folder, path: &Path) -> Result {
    let manifest = results.manifest();
    if manifest.shard.is_some() {
        return Ok(());
    }
    let stage = |name: &str, bytes: &[u8]| Ok(folder.stage(name, |out| out.write_all(bytes))?);
    let stage_png = |name: &str, figure: &Figure| stage(name, &figure.png()?);
    let boxplots = figures::boxplots(results, manifest.main_metric());
    let examples = examples::of_study(results);
    let stage_texts = || -> Result {
        folder.stage_summaries(results)?;
        let summary = tables::summary(results, manifest.main_metric());
        stage("summary.tex", summary.latex().as_bytes())?;
        stage("summary.md", summary.markdown().as_bytes())?;
        let pictures = Pictures {
            boxplots: boxplots.svg()?,
            examples: examples.as_ref().map(Figure::svg).transpose()?,
        };
        stage("boxplots.svg", pictures.boxplots.as_bytes())?;
        pictures
            .examples
            .iter()
            .try_for_each(|svg| stage("examples.svg", svg.as_bytes()))?;
        stage(
            "report.html",
            page::html(results, path, &pictures, false)?.as_bytes(),
        )?;
        stage_png("boxplots.png", &boxplots)
    };
    let stage_examples = || {
        examples
            .iter()
            .try_for_each(|figure| stage_png("examples.png", figure))
    };
    let (picture, texts) = rayon::join(stage_examples, stage_texts);
    picture.and(texts)
}

/// The study that is under way in a folder, or else the one that finished there.
pub(crate) fn read_latest(path: &Path) -> Result<Results> {
    match Results::read_partial(path)? {
        Some(results) => Ok(results),
        None => Ok(Results::read_whole(path)?),
    }
}

/// Refuses a replicate that none of these scenarios has.
pub(crate) fn require_replicate(
    manifest: &Manifest,
    scenarios: &[usize],
    replicate: usize,
) -> Result {
    let mut replicates = scenarios
        .iter()
        .flat_map(|&scenario| manifest.replicates(scenario));
    if replicates.any(|own| own == replicate) {
        return Ok(());
    }
    let most = scenarios
        .iter()
        .map(|&scenario| manifest.scenarios[scenario].replicates)
        .max();
    let advice = match manifest.shard {
        Some(shard) => format!("this is only shard {shard}"),
        None => format!("its replicates run from 1 to {}", most.unwrap_or(0)),
    };
    Err(Error::input(format!(
        "--replicate {replicate} is not in the study; {advice}"
    )))
}
