//! The script of a command, and whether it is still the one that the run began with.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::fault::Fault;
use crate::streams::file_digest;

/// So many bytes tell an interpreter's binary from a script.
const OPENING_BYTES: u64 = 512;

#[derive(Debug, Clone)]
pub(super) struct Script {
    name: String,
    path: PathBuf,
    digest: String,
}

impl Script {
    /// The first of a command's words that names a text file, or else any file. Later ones are not
    /// watched, since the program may write to them.
    pub(super) fn among(words: &[String], directory: &Path) -> Option<Self> {
        let mut files = words.iter().filter(|word| directory.join(word).is_file());
        let text = files.clone().find(|word| is_text(&directory.join(word)));
        let name = text.or_else(|| files.next())?.clone();
        let path = directory.join(&name);
        let digest = file_digest(&path).ok()?;
        Some(Self { name, path, digest })
    }

    /// A copy that started from an edited script would give rows under the old version's key.
    pub(super) fn require_unchanged(&self) -> Result<(), Fault> {
        if file_digest(&self.path).is_ok_and(|digest| digest == self.digest) {
            return Ok(());
        }
        Err(Fault::of_study(format!(
            "{} was changed during the run; the same command carries on with it as it is now",
            self.name
        )))
    }
}

fn is_text(path: &Path) -> bool {
    let mut opening = Vec::new();
    let read = File::open(path).and_then(|file| file.take(OPENING_BYTES).read_to_end(&mut opening));
    read.is_ok() && !opening.contains(&0)
}
