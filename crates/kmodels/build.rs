//! Records the commit, and a digest of the source that tells one build's rows from another's.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

fn main() -> io::Result<()> {
    let root = Path::new("../..");
    let mut inputs = vec![root.join("Cargo.lock")];
    for member in fs::read_dir(root.join("crates"))? {
        inputs.extend(Some(member?.path().join("src")).filter(|source| source.is_dir()));
    }
    inputs.sort();
    let mut hasher = blake3::Hasher::new();
    for input in &inputs {
        println!("cargo::rerun-if-changed={}", input.display());
        digest(input, &mut hasher)?;
    }
    println!(
        "cargo::rustc-env=KMODELS_SOURCE_DIGEST={}",
        hasher.finalize()
    );

    // An unpacked archive may sit inside someone else's repository, whose commit is not ours.
    let commit = git(&["rev-parse", "--short=12", "HEAD"]).filter(|_| root.join(".git").exists());
    let version = env!("CARGO_PKG_VERSION");
    let Some(commit) = commit else {
        println!("cargo::rustc-env=KMODELS_VERSION={version}");
        return Ok(());
    };
    for moved_by_commits in ["HEAD", "logs/HEAD"] {
        let path = git(&["rev-parse", "--git-path", moved_by_commits]).map(PathBuf::from);
        if let Some(path) = path.filter(|path| path.exists()) {
            println!("cargo::rerun-if-changed={}", path.display());
        }
    }
    println!("cargo::rustc-env=KMODELS_COMMIT={commit}");
    println!("cargo::rustc-env=KMODELS_VERSION={version} ({commit})");
    Ok(())
}

fn digest(path: &Path, hasher: &mut blake3::Hasher) -> io::Result<()> {
    if path.is_file() {
        hasher.update(blake3::hash(&fs::read(path)?).as_bytes());
        return Ok(());
    }
    let mut entries: Vec<_> = fs::read_dir(path)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<_>>()?;
    entries.retain(|entry| entry.is_dir() || entry.extension().is_some_and(|kind| kind == "rs"));
    entries.sort();
    entries.iter().try_for_each(|entry| digest(entry, hasher))
}

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").args(arguments).output().ok()?;
    output
        .status
        .success()
        .then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
