//! `--shard`, `merge`, and what `submit` does short of Slurm, which `make test-slurm` covers.

use crate::support::{Ran, Sandbox};

const STUDY: &str = "--q 0.025,0.1 --replicates 7 --set data.n=30";

fn with_shards(count: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    for index in 1..=count {
        sandbox.ok(&format!(
            "sim {STUDY} --shard {index}/{count} --out s{index}"
        ));
    }
    sandbox
}

#[test]
fn merged_shards_are_a_single_run_and_can_be_extended() {
    // With nine shards, two have no replicate at all.
    for (count, folders) in [(3, "s3 s1 s2 s1"), (9, "s1 s2 s3 s4 s5 s6 s7 s8 s9")] {
        let sandbox = with_shards(count);
        sandbox.ok(&format!("merge {folders} --out merged"));
        sandbox.ok(&format!("sim {STUDY} --out single"));
        sandbox.assert_same_study("single", "merged");
        let longer = sandbox.ok("sim merged/manifest.json --replicates 8 --out merged");
        assert!(longer.stderr.contains("Computed 8 rows, and kept 56"));
    }
}

#[test]
fn merge_names_missing_shards_and_refuses_strangers() {
    let sandbox = with_shards(4);
    sandbox.refuses(
        "merge s1 s3 s1 absent --out m",
        &["missing or unfinished shards: 2/4, 4/4"],
    );
    for (flags, phrase) in [
        ("--shard 4/4 --seed 1", "seed 1, not 2026"),
        ("--shard 4/5", "not one of 4"),
        ("--shard 4/4 --set data.noise=1", "other scenarios"),
        ("--shard 4/4 --set methods.kmeans.starts=2", "other methods"),
        ("", "is a whole study"),
    ] {
        sandbox.ok(&format!("sim {STUDY} {flags} --out other --fresh"));
        sandbox.refuses("merge s1 s2 s3 other --out m", &["other", phrase]);
    }
    sandbox.refuses(
        "merge s1 s2 s3 s4 --out s1",
        &["shard 1/4, not a whole study"],
    );
    let manifest = sandbox.read("s4/manifest.json");
    sandbox.write(
        "s4/manifest.json",
        manifest.replace("\"source_digest\": \"", "\"source_digest\": \"x"),
    );
    sandbox.refuses("merge s1 s2 s3 s4 --out m", &["s4", "another build"]);
    assert!(!sandbox.path("m").exists());
}

#[test]
fn a_target_precision_is_not_split() {
    for command in ["sim --shard 1/2", "submit --shards 2 --out o --dry-run"] {
        Sandbox::new().refuses(
            &format!("{command} --set target_mcse=0.01"),
            &["`target_mcse` cannot be split"],
        );
    }
}

#[test]
fn a_dry_run_prints_scripts_for_the_unfinished_shards_only() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "sim {STUDY} --shard 2/3 --out \"it's/shards/2-of-3\""
    ));
    let without_slurm = |flags: &str| -> Ran {
        let line = format!("submit {STUDY} --shards 3 --out \"it's\" {flags} -- --time=5");
        sandbox
            .command(&line)
            .env("PATH", sandbox.path("nothing"))
            .output()
            .unwrap()
            .into()
    };
    let scripts = without_slurm("--dry-run").stdout;
    assert!(
        scripts.contains("--time=5 --array=0-1\n") && scripts.contains("\nset -- 1 3\n"),
        "{scripts}"
    );
    assert!(scripts.contains("--time=5 --dependency=afterok:ARRAY_1"));
    assert!(!sandbox.path("it's/slurm").exists());

    assert!(
        without_slurm("--dry-run --fresh")
            .stdout
            .contains("\nset -- 1 2 3\n")
    );

    let refused = without_slurm("");
    assert!(refused.status == Some(2) && refused.stderr.contains("no sbatch on the PATH"));
}
