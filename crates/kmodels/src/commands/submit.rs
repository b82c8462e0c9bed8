use std::path::{Path, PathBuf};

use montecarlo::{Folder, Manifest, Shard};
use serde::{Deserialize, Serialize};

use crate::arguments::StudyFlags;
use crate::console::{self, counted, one_line, shell_words};
use crate::failure::{Failure, Outcome};
use crate::output::{self, save_json};
use crate::slurm::{self, JobId};

/// The subfolder with the jobs' logs, the list of jobs, and the study as it was submitted.
const WORK: &str = "slurm";
const JOBS_FILE: &str = "kmodels-jobs.json";
/// Exists from a `--fresh` submission until its merge has replaced the old results.
const FRESH_MARK: &str = "kmodels-fresh";

/// Run a study on a Slurm cluster: a job array of shards, then a job that merges them
///
/// Submitting again runs only the shards that are neither finished nor still in the queue.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels submit study.toml --shards 20 --out big -- --time=2:00:00 --cpus-per-task=8")]
pub(crate) struct Submit {
    /// The number of shards
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=Shard::MOST as i64))]
    shards: u16,
    /// The study's folder, on a file system that the nodes share
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Compute every row again; the old results stay until the new ones are merged
    #[arg(long)]
    fresh: bool,
    /// Print the job scripts, and submit nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    study: StudyFlags,
    /// Options for sbatch, given to every job
    #[arg(last = true, value_name = "SBATCH_ARGS", help_heading = "Arguments")]
    sbatch: Vec<String>,
}

/// What has been submitted for a folder.
#[derive(Default, Serialize, Deserialize)]
struct Jobs {
    /// Each array, with the shard of each of its tasks.
    arrays: Vec<(JobId, Vec<Shard>)>,
    merge: Option<JobId>,
}

/// A script, and the options that it is submitted with.
struct Job {
    options: Vec<String>,
    script: String,
}

impl Submit {
    pub(crate) fn run(mut self) -> Outcome {
        if let Some(option) = self.sbatch.iter().find(|word| {
            ["-a", "--arr", "--wrap"]
                .iter()
                .any(|o| word.starts_with(o))
        }) {
            return Err(Failure::input(format!(
                "{option}: kmodels makes the array and its script; use --shards"
            )));
        }
        let mut study = self.study.load()?;
        let whole = study.manifest().clone();
        let out = std::path::absolute(&self.out).map_err(Failure::input)?;
        // A fresh run that has begun carries on, with the flag or without it.
        let renewing = out.join(WORK).join(FRESH_MARK).exists() && holds(&out.join(WORK), &whole);
        let start_over = self.fresh && !renewing;
        self.fresh |= renewing;

        let mut unfinished = Vec::new();
        for shard in Shard::all(self.shards.into()) {
            study.set_shard(shard)?;
            let folder = out.join(shard_folder(shard));
            if start_over || !holds(&folder, study.manifest()) {
                // Rows that cannot be mixed are refused now, and not after a wait in the queue.
                Folder::missing_rows(&folder, study.manifest(), start_over)?;
                unfinished.push(shard);
            }
        }
        if !self.fresh && holds(&out, &whole) {
            return console::print(one_line(format!(
                "The study in {} is finished.",
                self.out.display()
            )));
        }
        Folder::missing_rows(&out, &whole, self.fresh)?;
        if self.dry_run {
            self.describe(&out, &unfinished)
        } else {
            self.submit(&out, &whole, unfinished, start_over)
        }
    }

    fn describe(&self, out: &Path, unfinished: &[Shard]) -> Outcome {
        let arrays = unfinished
            .chunks(slurm::array_limit()?)
            .map(|shards| self.array_job(out, shards));
        let mut jobs: Vec<Job> = arrays.collect::<Outcome<_>>()?;
        let placeholders: Vec<_> = (1..=jobs.len())
            .map(|array| format!("ARRAY_{array}"))
            .collect();
        jobs.push(self.merge_job(out, &placeholders)?);
        let show = |job: &Job| {
            format!(
                "# sbatch {}\n{}",
                one_line(shell_words(&job.options)),
                job.script
            )
        };
        console::print(
            jobs.iter()
                .map(show)
                .collect::<Vec<_>>()
                .join("\n")
                .trim_end(),
        )
    }

    fn submit(
        &self,
        out: &Path,
        whole: &Manifest,
        mut unfinished: Vec<Shard>,
        start_over: bool,
    ) -> Outcome {
        // The lock keeps two submissions apart, and is given up before the merge could need it.
        let lock = Folder::open(out, false)?;
        let work = out.join(WORK);
        output::create_folder(&work)?;
        let text = std::fs::read_to_string(work.join(JOBS_FILE)).unwrap_or_default();
        let mut jobs: Jobs = serde_json::from_str(&text).unwrap_or_default();
        let queued = slurm::still_queued(
            &jobs
                .arrays
                .iter()
                .map(|array| &array.0)
                .chain(&jobs.merge)
                .collect::<Vec<_>>(),
        )?;

        let mut awaited = Vec::new();
        for task in &queued {
            let array = jobs.arrays.iter().find(|array| array.0.number == task.job);
            let Some((index, shard)) = task
                .task
                .and_then(|index| Some((index, array?.1.get(index)?)))
            else {
                continue;
            };
            if start_over || shard.count != usize::from(self.shards) || !holds(&work, whole) {
                let remedy = format!("wait for it, or run scancel {}", task.job);
                return Err(Failure::input(format!(
                    "another run is still queued for {}; {remedy}",
                    out.display()
                )));
            }
            unfinished.retain(|other| other != shard);
            awaited.push(format!("{}_{index}", task.job));
        }
        let merge_waits = queued
            .iter()
            .any(|task| jobs.merge.as_ref().is_some_and(|id| id.number == task.job));
        if unfinished.is_empty() && merge_waits {
            return console::print("Everything that is unfinished is already in the queue.");
        }

        if start_over {
            for &shard in &unfinished {
                Folder::open(&out.join(shard_folder(shard)), false)?.discard()?;
            }
            output::save(&work.join(FRESH_MARK), |_| Ok(()))?;
        }
        // Jobs read this copy, so the config may change while they wait.
        save_json(&work.join("manifest.json"), whole)?;
        let mut lines = Vec::new();
        for shards in unfinished.chunks(slurm::array_limit()?) {
            let job = self.array_job(out, shards)?;
            let id = slurm::submit(&job.options, &job.script)?;
            lines.push(format!(
                "Submitted {} as array {}.",
                counted(shards.len(), "shard"),
                id.number
            ));
            awaited.push(id.number.to_string());
            jobs.arrays.push((id, shards.to_vec()));
            save_json(&work.join(JOBS_FILE), &jobs)?;
        }
        drop(lock);
        let job = self.merge_job(out, &awaited)?;
        let id = jobs.merge.insert(slurm::submit(&job.options, &job.script)?);
        lines.push(one_line(format!(
            "Submitted the merge as job {}. Logs go to {}.",
            id.number,
            work.display()
        )));
        save_json(&work.join(JOBS_FILE), &jobs)?;
        console::print(lines.join("\n"))
    }

    /// Tasks count from 0 and look their shard up, so that an array's indices stay within the
    /// cluster's limit whichever shards it runs.
    fn array_job(&self, out: &Path, shards: &[Shard]) -> Outcome<Job> {
        let indices: Vec<_> = shards.iter().map(|shard| shard.index.to_string()).collect();
        let count = self.shards;
        let body = format!(
            "set -- {}\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec \"$kmodels\" sim {WORK}/manifest.json \
             --shard \"$1/{count}\" --out \"shards/$1-of-{count}\" --threads \"$threads\"\n",
            indices.join(" ")
        );
        self.job(
            out,
            "shard-%A_%a",
            vec![format!("--array=0-{}", shards.len() - 1)],
            &body,
        )
    }

    fn merge_job(&self, out: &Path, awaited: &[String]) -> Outcome<Job> {
        // Without the second option, a cancelled shard would leave the merge pending for ever.
        let after = [
            format!("--dependency=afterok:{}", awaited.join(":")),
            "--kill-on-invalid-dep=yes".into(),
        ];
        let options = if awaited.is_empty() {
            vec![]
        } else {
            after.into()
        };
        let ending = if self.fresh {
            format!(" --fresh\nrm -f {WORK}/{FRESH_MARK}")
        } else {
            String::new()
        };
        let body = format!(
            "\"$kmodels\" merge shards/*-of-{} --out . --threads \"$threads\"{ending}\n",
            self.shards
        );
        self.job(out, "merge-%j", options, &body)
    }

    /// The user's options override our name and log, and not the options that the study needs.
    fn job(&self, out: &Path, log: &str, needed: Vec<String>, body: &str) -> Outcome<Job> {
        let text = |path: &Path| {
            let fault = || {
                Failure::input(format!(
                    "{} is not valid Unicode; choose another path",
                    path.display()
                ))
            };
            path.to_str().map(str::to_owned).ok_or_else(fault)
        };
        let program = text(&std::env::current_exe().map_err(Failure::running)?)?;
        let mut usual = vec!["--parsable".to_owned(), "--job-name=kmodels".to_owned()];
        usual.extend(slurm::log_options(&text(&out.join(WORK))?, log));
        let (folder, program) = (shell_words(&[text(out)?]), shell_words(&[program]));
        let threads = "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}";
        let script = format!(
            "#!/bin/sh\nset -eu\ncd {folder}\nkmodels={program}\nthreads={threads}\n{body}"
        );
        Ok(Job {
            options: [usual, self.sbatch.clone(), needed].concat(),
            script,
        })
    }
}

fn shard_folder(shard: Shard) -> String {
    format!("shards/{}-of-{}", shard.index, shard.count)
}

/// Whether a folder's manifest, which is written last, is this study's.
fn holds(folder: &Path, wanted: &Manifest) -> bool {
    Manifest::read(folder).is_ok_and(|found| found.difference(wanted).is_none())
}
