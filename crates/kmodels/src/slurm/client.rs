//! Calls Slurm's commands.

use std::collections::BTreeSet;
use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::jobs::Job;
use crate::console;
use crate::error::{Error, Result};

/// Slurm's default for `MaxArraySize`.
const USUAL_ARRAY_LIMIT: usize = 1001;

/// Each cluster counts its own jobs.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct JobId {
    pub(crate) number: u64,
    /// Named when sbatch was given clusters to choose from.
    pub(crate) cluster: Option<String>,
}

/// A job, or a task of an array, that is waiting or running.
pub(crate) struct Queued {
    pub(crate) job: JobId,
    pub(crate) task: Option<usize>,
}

/// Whether a variable of the user's would change what a call of ours means.
fn interferes(program: &str, variable: &str) -> bool {
    match program {
        // It would make an array of the merge.
        "sbatch" => variable == "SBATCH_ARRAY_INX",
        // They would hide some of our jobs, or ask another cluster than the one we name.
        _ => variable.starts_with("SQUEUE_") || variable == "SLURM_CLUSTERS",
    }
}

fn call(program: &str, arguments: &[String], input: &str) -> Result<String> {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    for (name, _) in std::env::vars_os() {
        if interferes(program, &name.to_string_lossy()) {
            command.env_remove(name);
        }
    }
    let broken = |cause: std::io::Error| match cause.kind() {
        ErrorKind::NotFound => Error::input(format!(
            "there is no {program} on the PATH; run this on the cluster's login node, or pass --dry-run"
        )),
        _ => Error::running(format!("cannot run {program}: {cause}")),
    };
    let mut child = command.spawn().map_err(broken)?;
    // A program that refuses its options never reads the script, and says why below.
    let _ = child
        .stdin
        .take()
        .map(|mut stdin| stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output().map_err(broken)?;
    if !output.status.success() {
        let reason = String::from_utf8_lossy(&output.stderr);
        return Err(Error::running(format!(
            "{program} failed: {}",
            reason.trim()
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn on_cluster(cluster: Option<&str>) -> Vec<String> {
    Vec::from_iter(cluster.map(|name| format!("--clusters={name}")))
}

/// Submits a job, to this cluster if one is named, whatever others its options allow.
pub(crate) fn submit(job: &Job, cluster: Option<&str>) -> Result<JobId> {
    let reply = call(
        "sbatch",
        &[job.options.clone(), on_cluster(cluster)].concat(),
        &job.script,
    )?;
    let last_line = reply.trim().lines().next_back().unwrap_or_default();
    let (number, named) = last_line
        .split_once(';')
        .map_or((last_line, cluster), |(number, name)| (number, Some(name)));
    let number = number.parse().map_err(|_| {
        Error::running(format!(
            "sbatch gave no job id, but `{}`; the job may be queued all the same, so look at squeue \
             before you submit again",
            reply.trim()
        ))
    })?;
    Ok(JobId {
        number,
        cluster: named.map(str::to_owned),
    })
}

/// The most tasks that one array may have on each of some clusters, or else on the local one.
pub(crate) fn array_limit(clusters: &[String]) -> Result<usize> {
    // scontrol takes one cluster at a time.
    let limit_on = |cluster: Option<&str>| {
        let arguments = [on_cluster(cluster), vec!["show".into(), "config".into()]].concat();
        limit_in(&call("scontrol", &arguments, "").unwrap_or_default()).unwrap_or_else(|| {
            console::note(format!(
                "scontrol gave no array size limit, so Slurm's default of {USUAL_ARRAY_LIMIT} is assumed."
            ));
            USUAL_ARRAY_LIMIT
        })
    };
    let named = clusters.iter().map(|name| limit_on(Some(name)));
    match named.min().unwrap_or_else(|| limit_on(None)) {
        0 => Err(Error::input(
            "this cluster has job arrays turned off; submit `kmodels sim --shard` jobs yourself",
        )),
        limit => Ok(limit),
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

/// Those of some jobs that have not ended.
pub(crate) fn still_queued(jobs: &[&JobId]) -> Result<Vec<Queued>> {
    let clusters: BTreeSet<_> = jobs.iter().map(|job| job.cluster.as_deref()).collect();
    let mut queued = Vec::new();
    for cluster in clusters {
        queued.extend(queued_on(cluster, jobs)?);
    }
    Ok(queued)
}

/// A task that is ending may still hold its folder, so this waits a while for it to go.
fn queued_on(cluster: Option<&str>, jobs: &[&JobId]) -> Result<Vec<Queued>> {
    let usual = [
        "--me",
        "--all",
        "--array",
        "--noheader",
        "--format=%F %K %T",
    ];
    let options = [usual.map(String::from).into(), on_cluster(cluster)].concat();
    let ours = |line: &str| {
        let mut fields = line.split_whitespace();
        let job = JobId {
            number: fields.next()?.parse().ok()?,
            cluster: cluster.map(str::to_owned),
        };
        let task = fields.next()?.parse().ok();
        let is_ending = fields.next()? == "COMPLETING";
        jobs.contains(&&job)
            .then_some((Queued { job, task }, is_ending))
    };
    for _ in 0..90 {
        let listing = call("squeue", &options, "")?;
        let (queued, ending): (Vec<_>, Vec<_>) = listing.lines().filter_map(ours).unzip();
        if !ending.contains(&true) {
            return Ok(queued);
        }
        std::thread::sleep(Duration::from_secs(1));
    }
    Err(Error::running(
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
