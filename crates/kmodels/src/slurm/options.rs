//! The options that a user passes on to sbatch.

use crate::error::{Error, Result};

/// sbatch's short options that take no value, and so may have others run on after them.
const SWITCHES: &str = "hHIOQsuvVW";

/// A long option's name, the length to which it can be shortened, and its letter.
struct Name(&'static str, usize, Option<char>);

const ARRAY: Name = Name("array", 2, Some('a'));
const CLUSTERS: Name = Name("clusters", 7, Some('M'));
const QUIET: Name = Name("quiet", 2, Some('Q'));
const TEST_ONLY: Name = Name("test-only", 2, None);
const WRAP: Name = Name("wrap", 2, None);

impl Name {
    /// If a word is this option: what is joined on after it.
    fn joined<'a>(&self, word: &'a str) -> Option<&'a str> {
        let Self(name, shortest, letter) = *self;
        match word.strip_prefix("--") {
            Some(long) => {
                let (given, value) = long.split_once('=').unwrap_or((long, ""));
                (given.len() >= shortest && name.starts_with(given)).then_some(value)
            }
            None => {
                let letters = word.strip_prefix('-')?;
                let others = |character| Some(character) != letter && SWITCHES.contains(character);
                letters.trim_start_matches(others).strip_prefix(letter?)
            }
        }
    }
}

pub(crate) struct SbatchOptions {
    pub(crate) words: Vec<String>,
    /// The clusters that sbatch may choose from. With none it is the local one.
    pub(crate) clusters: Vec<String>,
}

impl SbatchOptions {
    pub(crate) fn new(given: &[String]) -> Result<Self> {
        let mut words = Vec::new();
        let mut clusters = ["SLURM_CLUSTERS", "SBATCH_CLUSTERS"]
            .into_iter()
            .find_map(|name| std::env::var(name).ok());
        for (index, word) in given.iter().enumerate() {
            if ARRAY.joined(word).or(WRAP.joined(word)).is_some() {
                return Err(Error::input(format!(
                    "{word}: kmodels makes the array and its script; use --shards"
                )));
            }
            if TEST_ONLY.joined(word).is_some() {
                return Err(Error::input(format!(
                    "{word} gives no job for the merge to wait for; use --dry-run"
                )));
            }
            match CLUSTERS.joined(word) {
                Some("") => clusters = given.get(index + 1).cloned(),
                Some(list) => clusters = Some(list.to_owned()),
                None => {}
            }
            words.extend(without_quiet(word));
        }
        let names = clusters
            .iter()
            .flat_map(|list| list.split(','))
            .filter(|name| !name.is_empty());
        Ok(Self {
            words,
            clusters: names.map(str::to_owned).collect(),
        })
    }
}

/// `--quiet` would hide the job's id from us, and we print what sbatch says in any case.
fn without_quiet(word: &str) -> Option<String> {
    let Some(after) = QUIET.joined(word) else {
        return Some(word.to_owned());
    };
    let rest = format!("{}{after}", &word[..word.len() - after.len() - 1]);
    if word.starts_with("--") || rest == "-" {
        None
    } else {
        without_quiet(&rest)
    }
}
