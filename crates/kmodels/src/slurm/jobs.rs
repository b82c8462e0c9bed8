//! The scripts and options of a study's jobs.

use std::path::Path;

use montecarlo::Shard;

use crate::error::{Error, Result};
use crate::text::shell_words;

/// The subfolder with the jobs' logs, the list of jobs, and the study as it was submitted.
pub(crate) const WORK: &str = "slurm";
/// Exists from a `--fresh` submission until its merge has replaced the old results.
pub(crate) const FRESH_MARK: &str = "kmodels-fresh";

/// A script, and the options that it is submitted with.
pub(crate) struct Job {
    pub(crate) options: Vec<String>,
    pub(crate) script: String,
}

/// What all the jobs of one submission share.
pub(crate) struct Jobs<'a> {
    pub(crate) program: &'a Path,
    /// The study's folder, as an absolute path.
    pub(crate) out: &'a Path,
    pub(crate) shards: usize,
    pub(crate) fresh: bool,
    pub(crate) retry_failed: bool,
    pub(crate) user_options: &'a [String],
}

pub(crate) fn shard_folder(shard: Shard) -> String {
    format!("shards/{}-of-{}", shard.index, shard.count)
}

impl Jobs<'_> {
    /// Tasks count from 0 and look their shard up, so that an array's indices stay within the
    /// cluster's limit whichever shards it runs.
    pub(crate) fn array(&self, shards: &[Shard]) -> Result<Job> {
        let indices: Vec<_> = shards.iter().map(|shard| shard.index.to_string()).collect();
        let count = self.shards;
        let retry = if self.retry_failed {
            " --retry-failed"
        } else {
            ""
        };
        let body = format!(
            "set -- {}\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec \"$kmodels\" sim {WORK}/manifest.json \
             --shard \"$1/{count}\" --out \"shards/$1-of-{count}\" --threads \"$threads\"{retry}\n",
            indices.join(" ")
        );
        self.job(
            "shard-%A_%a",
            vec![format!("--array=0-{}", shards.len() - 1)],
            &body,
        )
    }

    pub(crate) fn merge(&self, awaited: &[String]) -> Result<Job> {
        let mut options = Vec::new();
        if !awaited.is_empty() {
            options.push(format!("--dependency=afterok:{}", awaited.join(":")));
            // Without this, a cancelled shard would leave the merge pending for ever.
            options.push("--kill-on-invalid-dep=yes".into());
        }
        let mut body = format!(
            "\"$kmodels\" merge shards/*-of-{} --out . --threads \"$threads\"",
            self.shards
        );
        if self.fresh {
            body += &format!(" --fresh\nrm -f {WORK}/{FRESH_MARK}");
        }
        self.job("merge-%j", options, &format!("{body}\n"))
    }

    /// The user's options override our name and log, and not the options that the study needs.
    fn job(&self, log: &str, needed: Vec<String>, body: &str) -> Result<Job> {
        let mut options = vec!["--parsable".to_owned(), "--job-name=kmodels".to_owned()];
        options.extend(log_options(unicode(&self.out.join(WORK))?, log));
        options.extend_from_slice(self.user_options);
        options.extend(needed);

        let folder = shell_words(&[unicode(self.out)?]);
        let program = shell_words(&[unicode(self.program)?]);
        let threads = "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}";
        let script = format!(
            "#!/bin/sh\nset -eu\ncd {folder}\nkmodels={program}\nthreads={threads}\n{body}"
        );
        Ok(Job { options, script })
    }
}

fn unicode(path: &Path) -> Result<&str> {
    path.to_str().ok_or_else(|| {
        Error::input(format!(
            "{} is not valid Unicode; choose another path",
            path.display()
        ))
    })
}

/// The options that send a job's output to a folder, under a name such as `merge-%j`.
fn log_options(folder: &str, pattern: &str) -> Vec<String> {
    // Slurm expands % anywhere in the path, and a backslash turns all expansion off.
    if folder.contains('\\') {
        let folder = folder.replace('\\', "\\\\");
        return vec![
            format!("--output={folder}/jobs.log"),
            "--open-mode=append".into(),
        ];
    }
    vec![format!(
        "--output={}/{pattern}.log",
        folder.replace('%', "%%")
    )]
}
