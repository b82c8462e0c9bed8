//! A config's `command`: its words, the files among them, and how to start it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clusterers::{OptionError, Settings};
use serde::Deserialize;
use serde_json::Value;

use super::watched::WatchedFile;
use crate::fault::Fault;
use crate::notice::Notice;
use crate::streams::{Digests, Key, file_digest};
use crate::values::{Table, exact_text, plain_text};

/// The key, and the `kind` of the methods and sources that have it.
pub(crate) const COMMAND: &str = "command";
pub(crate) const USUAL_TIMEOUT: f64 = 60.0;

/// A program, its arguments, and one value for each of its own options.
pub(crate) struct CommandLine {
    words: Vec<Value>,
    options: Table,
    setting: Setting,
}

/// What a `command` that is a table has beside the words to `run`. None of it changes a seed.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Setting {
    run: Vec<Value>,
    /// Rows of another version are computed again.
    version: Option<String>,
    environment: BTreeMap<String, String>,
}

/// How to start a program.
#[derive(Debug, Clone)]
pub(crate) struct Launch {
    pub(super) program: PathBuf,
    pub(super) arguments: Vec<String>,
    pub(super) directory: PathBuf,
    /// The options as JSON, for a program that wants them with their types.
    pub(super) options: String,
    pub(super) environment: BTreeMap<String, String>,
    files: Vec<WatchedFile>,
    /// Equal for launches whose running copies can stand in for each other.
    pub(super) identity: Key,
    /// The command without its options, for messages.
    pub(crate) shown: String,
    /// Seconds for starting, and for each answer.
    pub(crate) timeout: f64,
}

impl Launch {
    /// What a program has just done counts only if none of its files has been edited.
    pub(super) fn vouch_for<T>(&self, outcome: Result<T, Fault>) -> Result<T, Fault> {
        self.files
            .iter()
            .try_for_each(WatchedFile::require_unchanged)?;
        outcome
    }
}

impl CommandLine {
    pub(crate) fn new(command: Option<&Value>, options: Table) -> Result<Self, OptionError> {
        let mut setting = match command {
            Some(table @ Value::Object(_)) => {
                Setting::deserialize(table).map_err(|cause| fault(format!("`command`: {cause}")))?
            }
            _ => Setting::default(),
        };
        let listed = command.and_then(Value::as_array).cloned();
        let words = listed.unwrap_or_else(|| std::mem::take(&mut setting.run));
        if words.is_empty() {
            return Err(fault(
                "`command` must list a program and its arguments, as in [\"Rscript\", \"mine.R\"]"
                    .to_owned(),
            ));
        }
        Ok(Self {
            words,
            options,
            setting,
        })
    }

    fn spelt(&self, spell: fn(&Value) -> String) -> Vec<String> {
        let flag = |(key, value)| format!("--{key}={}", spell(value));
        let mut flags: Vec<_> = self.options.iter().map(flag).collect();
        flags.sort();
        self.words.iter().map(spell).chain(flags).collect()
    }

    /// The words that the program is started with.
    pub(crate) fn arguments(&self) -> Vec<String> {
        self.spelt(exact_text)
    }

    /// The words that key its random stream.
    pub(crate) fn stream_parts(&self) -> Vec<String> {
        self.spelt(plain_text)
    }

    /// What tells it from another with the same words: its version, and the options that are text
    /// but in the arguments look like another type, as `"1"` does.
    pub(crate) fn unspelt_parts(&self) -> Vec<String> {
        let is_lookalike = |value: &Value| {
            value
                .as_str()
                .is_some_and(|text| text.parse::<Value>().is_ok())
        };
        let options = self.options.iter().filter(|(_, value)| is_lookalike(value));
        let texts = options.map(|(key, _)| format!("{key} is text"));
        texts.chain(self.setting.version.clone()).collect()
    }

    /// The digest of each word or option that names a file.
    pub(crate) fn digest_files(&self, directory: &Path) -> Result<Digests, OptionError> {
        let values = self.words.iter().chain(self.options.values());
        let mut digests = Digests::new();
        for name in values.filter_map(Value::as_str) {
            let path = directory.join(name);
            if path.is_file() {
                let digest = file_digest(&path).map_err(|cause| fault(cause.to_string()))?;
                digests.insert(name.to_owned(), digest);
            }
        }
        Ok(digests)
    }

    /// What the user may not expect of the way in which it is written.
    pub(crate) fn notices(&self, files: &Digests) -> Vec<Notice> {
        let not_finite = self.options.iter().filter_map(|(key, value)| {
            let text = value
                .as_str()
                .filter(|text| ["inf", "-inf", "NaN"].contains(text))?;
            Some(Notice::PassedAsText {
                option: key.clone(),
                text: text.to_owned(),
            })
        });
        not_finite.chain(self.spelling_notice(files)).collect()
    }

    /// The program itself needs its `./`, but an argument does not.
    fn spelling_notice(&self, files: &Digests) -> Option<Notice> {
        let mut arguments = self.words[1..].iter().filter_map(Value::as_str);
        let path = arguments.find(|word| word.starts_with("./") && files.contains_key(*word))?;
        Some(Notice::SeedsFollowSpelling {
            path: path.to_owned(),
        })
    }

    /// `digests` are those that its rows are keyed by.
    pub(crate) fn launch(
        &self,
        directory: &Path,
        digests: &Digests,
        timeout: f64,
    ) -> Result<Launch, OptionError> {
        let directory = directory.canonicalize().map_err(|cause| {
            fault(format!(
                "cannot run the program in {}: {cause}; if that folder has moved, run this from \
                 its new place",
                directory.display()
            ))
        })?;
        let words = self.arguments();
        let program = which::which_in(&words[0], std::env::var_os("PATH"), &directory);
        let program = program.map_err(|_| {
            fault(format!(
                "cannot find a program `{}` to run; give its name on the PATH or its path from the \
                 config, and each argument as an item of its own",
                words[0]
            ))
        })?;
        let watch = |(name, digest): (&String, &String)| {
            WatchedFile::new(name, directory.join(name), Some(digest.clone()))
        };
        let mut files: Vec<_> = digests.iter().map(watch).collect();
        if !digests.contains_key(&words[0]) {
            files.push(WatchedFile::new(&words[0], program.clone(), None));
        }
        let environment = self.setting.environment.clone();
        let variables = vec![format!("{environment:?}")];
        Ok(Launch {
            environment,
            program,
            arguments: words[1..].to_vec(),
            options: Value::from(self.options.clone()).to_string(),
            files,
            directory,
            identity: Key::of(&[words.clone(), self.unspelt_parts(), variables].concat()),
            shown: words[..self.words.len()].join(" "),
            timeout,
        })
    }
}

/// Takes `timeout` out of a table, since no finished row depends on it.
pub(crate) fn take_timeout(table: &mut Table) -> Result<f64, OptionError> {
    let given = Table::from_iter(table.shift_remove_entry("timeout"));
    Settings::new(given).number("timeout", USUAL_TIMEOUT, 0.01..=1e6)
}

fn fault(message: String) -> OptionError {
    OptionError::new(COMMAND, message)
}
