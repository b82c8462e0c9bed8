//! Finds a manifest's scripts and data again after they have moved.

use std::path::{Component, Path, PathBuf};

use super::manifest::Manifest;
use crate::streams::file_digest;

impl Manifest {
    /// The input files that are still there, with other contents than the study had. `folder` holds
    /// the manifest.
    pub fn edited_inputs(&self, folder: &Path) -> Vec<&str> {
        let directory = config_directory(self, folder).unwrap_or_default();
        let is_edited = |(name, digest): &(&String, &String)| {
            file_digest(&directory.join(name)).is_ok_and(|now| now != **digest)
        };
        self.inputs
            .iter()
            .filter(is_edited)
            .map(|(name, _)| name.as_str())
            .collect()
    }
}

/// Where the manifest's paths start from today, if it has any. `folder` holds the manifest.
///
/// A project moves as a whole, so the place is looked for around the manifest and the working
/// folder, under the last parts of its recorded path. The files' digests tell which it is.
pub(super) fn config_directory(manifest: &Manifest, folder: &Path) -> Option<PathBuf> {
    let recorded = manifest.config_directory.as_ref()?;
    let is_template = |name: &String| {
        manifest
            .templates
            .iter()
            .any(|template| template.name == *name)
    };
    let needed: Vec<_> = manifest
        .inputs
        .iter()
        .filter(|(name, _)| !is_template(name))
        .collect();
    let unchanged_in = |directory: &Path| {
        let is_unchanged = |(name, digest): &&(&String, &String)| {
            file_digest(&directory.join(name)).is_ok_and(|now| now == **digest)
        };
        needed.iter().filter(is_unchanged).count()
    };

    let mut best = (0, recorded.clone());
    for candidate in candidates(recorded, folder).filter(|candidate| candidate.is_dir()) {
        let unchanged = unchanged_in(&candidate);
        if unchanged == needed.len() {
            return Some(candidate);
        }
        if unchanged > best.0 {
            best = (unchanged, candidate);
        }
    }
    Some(best.1)
}

/// The likeliest come first.
fn candidates(recorded: &Path, folder: &Path) -> impl Iterator<Item = PathBuf> {
    let is_name = |part: &Component<'_>| matches!(part, Component::Normal(_));
    let names: Vec<_> = recorded.components().filter(is_name).collect();
    let starts = [folder.canonicalize(), std::env::current_dir()];
    let around: Vec<PathBuf> = starts
        .iter()
        .flatten()
        .flat_map(|start| start.ancestors())
        .map(Path::to_owned)
        .collect();
    let tails = (0..=names.len()).map(move |skipped| names[skipped..].iter().collect::<PathBuf>());
    let nearby = tails.flat_map(move |tail| {
        around
            .iter()
            .map(|start| start.join(&tail))
            .collect::<Vec<_>>()
    });
    [recorded.to_owned()].into_iter().chain(nearby)
}
