//! `submit` against stand-ins for Slurm's commands. `make test-slurm` uses the real ones.

use crate::support::{Ran, Sandbox};

/// As sbatch(1) has it: the last `--clusters` counts, and of several it picks one, here by turns.
const SBATCH: &str = r#"cat > /dev/null
echo "$* ${SBATCH_ARRAY_INX:+--array=$SBATCH_ARRAY_INX}" >> sbatch.calls
clusters=${SBATCH_CLUSTERS-}
for word; do
    case $word in
        --quiet | -Q* | -vQ) exit ;;
        --clusters=*) clusters=${word#*=} ;;
        --dependency=*) [ -e full ] && echo "QOSMaxSubmitJobPerUserLimit" >&2 && exit 1 ;;
    esac
done
number=$(($(wc -l < sbatch.calls) + 100))
if [ $((number % 2)) -eq 1 ]; then cluster=${clusters#*,}; else cluster=${clusters%,*}; fi
echo "$number${cluster:+;$cluster}"
"#;
const SCONTROL: &str = r#"case $1 in
    --clusters=b) echo "MaxArraySize = 2" ;;
    *) echo "MaxArraySize = 1001" ;;
esac
"#;
const SQUEUE: &str = "cat queue.txt 2> /dev/null || true";

fn cluster() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, script) in [
        ("sbatch", SBATCH),
        ("scontrol", SCONTROL),
        ("squeue", SQUEUE),
    ] {
        sandbox.write(&format!("{name}.txt"), format!("#!/bin/sh\n{script}"));
        // A file that this process had open for writing could be busy when it is run.
        sandbox.shell(&format!(
            "mkdir -p bin; cp {name}.txt bin/{name}; chmod +x bin/{name}"
        ));
    }
    sandbox
}

fn submit(sandbox: &Sandbox, variables: &str, options: &str) -> Ran {
    sandbox.shell(&format!(
        "PATH=$PWD/bin:$PATH {variables} kmodels submit --shards 3 --out big -- {options}"
    ))
}

fn calls(sandbox: &Sandbox) -> Vec<String> {
    sandbox
        .read("sbatch.calls")
        .lines()
        .map(str::to_owned)
        .collect()
}

#[test]
fn quiet_does_not_hide_the_job_ids() {
    for option in ["--quiet", "-Q", "-vQ"] {
        let sandbox = cluster();
        assert_eq!(submit(&sandbox, "", option).status, Some(0));
        assert!(calls(&sandbox)[1].contains("--dependency=afterok:101 "));
    }
}

#[test]
fn all_jobs_follow_the_first_to_its_cluster_and_keep_to_its_limit() {
    for (variables, options) in [("", "--clusters=a,b"), ("SBATCH_CLUSTERS=a,b", "")] {
        let sandbox = cluster();
        submit(&sandbox, variables, options);
        let calls = calls(&sandbox);
        assert!(
            calls.len() == 3 && calls[0].contains("--array=0-1"),
            "{calls:?}"
        );
        assert!(
            calls[1..]
                .iter()
                .all(|call| call.trim().ends_with("--clusters=b")),
            "{calls:?}"
        );
    }
}

#[test]
fn the_merge_is_never_an_array() {
    let sandbox = cluster();
    submit(&sandbox, "SBATCH_ARRAY_INX=0-9", "");
    assert!(!calls(&sandbox)[1].contains("--array"));
    assert!(
        submit(&sandbox, "", "-va0-3")
            .stderr
            .contains("kmodels makes the array")
    );
}

#[test]
fn a_refused_merge_says_that_the_array_is_queued_and_is_submitted_alone_next_time() {
    let sandbox = cluster();
    sandbox.write("full", "");
    let refused = submit(&sandbox, "", "");
    assert_eq!(
        (refused.status, &*refused.stdout),
        (Some(3), "Submitted 3 shards as array 101.\n")
    );
    assert!(refused.stderr.contains("QOSMax") && refused.stderr.contains("job 101 are queued"));

    std::fs::remove_file(sandbox.path("full")).unwrap();
    sandbox.write("queue.txt", "101 0 RUNNING\n101 1 PENDING\n101 2 PENDING\n");
    submit(&sandbox, "", "");
    assert!(calls(&sandbox).len() == 3 && calls(&sandbox)[2].contains("afterok:101_0:101_1:101_2"));
}

#[test]
fn a_submitted_study_reports_the_rows_of_its_shards_so_far() {
    let sandbox = cluster();
    submit(&sandbox, "", "");
    sandbox.ok("sim big/slurm/manifest.json --shard 2/3 --out big/shards/2-of-3");
    assert!(
        sandbox
            .ok("report big")
            .stdout
            .contains("2672 of its 8000 rows done")
    );
}
