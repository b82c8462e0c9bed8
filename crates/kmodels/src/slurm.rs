//! Slurm's commands, as sbatch(1), squeue(1) and slurm.conf(5) describe them.

use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::console;
use crate::failure::{Failure, Outcome};

/// Slurm's default for `MaxArraySize`.
const USUAL_ARRAY_LIMIT: usize = 1001;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct JobId {
    pub(crate) number: u64,
    /// Named when the job went to another cluster than the local one.
    cluster: Option<String>,
}

/// A job, or a task of an array, that is waiting or running.
pub(crate) struct Queued {
    pub(crate) job: u64,
    pub(crate) task: Option<usize>,
}

fn call(program: &str, arguments: &[String], input: &str) -> Outcome<String> {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    // These would hide some of our jobs from squeue.
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_"))
    {
        command.env_remove(name);
    }
    let broken = |cause: std::io::Error| match cause.kind() {
        ErrorKind::NotFound => Failure::input(format!(
            "there is no {program} on the PATH; run this on the cluster's login node, or pass --dry-run"
        )),
        _ => Failure::running(format!("cannot run {program}: {cause}")),
    };
    let mut child = command.spawn().map_err(broken)?;
    // A program that refuses its options never reads the script, and says why below.
    let _ = child
        .stdin
        .take()
        .map(|mut stdin| stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output().map_err(broken)?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => Err(Failure::running(format!(
            "{program} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        ))),
    }
}

/// Submits a script. The options must include `--parsable`.
pub(crate) fn submit(options: &[String], script: &str) -> Outcome<JobId> {
    let reply = call("sbatch", options, script)?;
    let mut fields = reply
        .trim()
        .lines()
        .next_back()
        .unwrap_or_default()
        .split(';');
    let number = fields.next().and_then(|number| number.parse().ok());
    let number = number.ok_or_else(|| {
        Failure::running(format!("sbatch gave no job id, but `{}`", reply.trim()))
    })?;
    Ok(JobId {
        number,
        cluster: fields.next().map(str::to_owned),
    })
}

/// The options that send a job's output to a folder, under a name such as `merge-%j`.
pub(crate) fn log_options(folder: &str, pattern: &str) -> Vec<String> {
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

/// The most tasks that one array may have.
pub(crate) fn array_limit() -> Outcome<usize> {
    let config = call("scontrol", &["show".into(), "config".into()], "").unwrap_or_default();
    match limit_in(&config) {
        Some(0) => Err(Failure::input(
            "this cluster has job arrays turned off; submit `kmodels sim --shard` jobs yourself",
        )),
        Some(limit) => Ok(limit),
        None => {
            console::note(format!(
                "scontrol gave no array size limit, so Slurm's default of {USUAL_ARRAY_LIMIT} is assumed."
            ));
            Ok(USUAL_ARRAY_LIMIT)
        }
    }
}

/// `MaxArraySize` bounds a task's index, and `max_array_tasks` the number of tasks.
fn limit_in(config: &str) -> Option<usize> {
    let setting = |name: &str| {
        let digits = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        digits
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    [setting("MaxArraySize"), setting("max_array_tasks")]
        .into_iter()
        .flatten()
        .min()
}

/// Those of some jobs that have not ended. A task that is ending may still hold its folder, so
/// this waits a while for it to go.
pub(crate) fn still_queued(jobs: &[&JobId]) -> Outcome<Vec<Queued>> {
    let Some(latest) = jobs.last() else {
        return Ok(Vec::new());
    };
    let mut options = [
        "--me",
        "--all",
        "--array",
        "--noheader",
        "--format=%F %K %T",
    ]
    .map(String::from)
    .to_vec();
    options.extend(
        latest
            .cluster
            .iter()
            .map(|cluster| format!("--clusters={cluster}")),
    );
    for _ in 0..90 {
        let listing = call("squeue", &options, "")?;
        let ours = |line: &str| {
            let mut fields = line.split_whitespace();
            let job = fields
                .next()?
                .parse()
                .ok()
                .filter(|&job| jobs.iter().any(|id| id.number == job))?;
            Some((
                Queued {
                    job,
                    task: fields.next()?.parse().ok(),
                },
                fields.next()? == "COMPLETING",
            ))
        };
        let (queued, ending): (Vec<_>, Vec<_>) = listing.lines().filter_map(ours).unzip();
        if !ending.contains(&true) {
            return Ok(queued);
        }
        std::thread::sleep(Duration::from_secs(1));
    }
    Err(Failure::running(
        "a job of this study is still completing; submit again once squeue has dropped it",
    ))
}

#[cfg(test)]
mod tests {
    use super::limit_in;

    #[test]
    fn the_array_limit_is_the_smaller_of_two_settings() {
        let size = "MailProg = /bin/mail\nMaxArraySize            = 100001\nMaxJobCount = 10000\n";
        assert_eq!(limit_in(size), Some(100_001));
        assert_eq!(
            limit_in(&format!(
                "{size}SchedulerParameters = max_array_tasks=50,defer\n"
            )),
            Some(50)
        );
        assert_eq!(limit_in(""), None);
    }
}
