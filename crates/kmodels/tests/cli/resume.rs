//! No work is lost, and no rows are mixed.

use std::process::Command;
use std::time::Duration;

use rand::{RngExt, SeedableRng};

use crate::support::{Sandbox, kill, start_until};

const JOURNAL: &str = "study/.kmodels/journal.tsv";

#[test]
fn killed_at_twenty_moments_a_study_ends_as_an_undisturbed_one() {
    let sandbox = Sandbox::new();
    sandbox.ok("sim --replicates 300 --out calm");
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for round in 0..20 {
        // The last rounds fall while the tables and figures are being written.
        let (file, growth) = match round {
            ..16 => (JOURNAL, rng.random_range(1..30_000)),
            _ => ("study/.kmodels/staged/summary.csv", 1),
        };
        let child = start_until(&sandbox, "sim --replicates 300 --out study", file, growth);
        std::thread::sleep(Duration::from_micros(rng.random_range(0..2000)));
        kill(child);
    }
    assert!(
        sandbox
            .ok("sim --replicates 300 --out study")
            .stderr
            .contains("and kept")
    );
    sandbox.assert_same_study("calm", "study");
}

#[test]
fn only_what_is_missing_is_computed_and_no_row_changes() {
    let sandbox = Sandbox::new();
    let config = |q: &str, methods: &[&str]| {
        let methods: String = methods
            .iter()
            .map(|kind| format!("[[methods]]\nkind = \"{kind}\"\n"))
            .collect();
        sandbox.write("c.toml", format!("[data]\nn = 40\nq = {q}\n{methods}"));
    };
    let run = |flags: &str| {
        sandbox
            .ok(&format!("sim c.toml --out study {flags}"))
            .stderr
    };
    config("[0.025, 0.1]", &["kmeans", "pam"]);
    run("--replicates 60");
    let first = sandbox.table("study/replicates.csv");
    assert!(run("--replicates 100").contains("Computed 160 rows, and kept 240"));
    sandbox.ok("sim c.toml --replicates 100 --out direct");
    sandbox.assert_same_study("direct", "study");

    config("[0.1, 0.2, 0.025]", &["kmodels", "pam", "kmeans"]);
    assert!(run("--replicates 60").contains("Computed 300 rows, and kept 240"));
    let wider = sandbox.table("study/replicates.csv");
    assert!(first.iter().all(|row| wider.contains(row)));

    config("[0.025, 0.1]", &["kmeans", "pam"]);
    run("--replicates 100 --set 'metrics=[\"chosen_k\"]'");
    assert!(run("--replicates 100").contains("Computed 0 rows"));
    sandbox.assert_same_study("direct", "study");
}

#[test]
fn a_cut_damaged_or_absent_journal_costs_only_the_rows_that_are_gone() {
    let sandbox = Sandbox::new();
    let line = "sim --replicates 5 --out study";
    sandbox.ok(line);
    sandbox.import(sandbox.path("study"), "whole");
    let journal = sandbox.read(JOURNAL);
    for damaged in [
        journal[..journal.len() - 9].to_owned(),
        journal.replacen("\tcorrelation=0.8", "\tcorrelation=0.7", 1),
    ] {
        sandbox.write(JOURNAL, damaged);
        assert!(
            sandbox
                .ok(line)
                .stderr
                .contains("Computed 1 row, and kept 79")
        );
        assert!(sandbox.ok(line).stderr.contains("Computed 0 rows"));
        sandbox.assert_same_study("whole", "study");
    }
    std::fs::remove_dir_all(sandbox.path("study/.kmodels")).unwrap();
    assert!(
        sandbox
            .ok("sim --replicates 6 --out study")
            .stderr
            .contains("Computed 16 rows")
    );
    assert!(sandbox.ok(line).stderr.contains("Computed 0 rows"));
    sandbox.assert_same_study("whole", "study");
}

#[test]
fn a_full_disk_stops_the_run_and_the_same_command_carries_on() {
    let sandbox = Sandbox::new();
    let full = sandbox.shell("trap '' XFSZ; ulimit -f 20; kmodels sim --replicates 20 --out study");
    assert_eq!(full.status, Some(3));
    assert!(full.stderr.contains("cannot write") && full.stderr.contains("carries on"));
    assert!(
        sandbox
            .ok("sim --replicates 20 --out study")
            .stderr
            .contains("and kept")
    );
    sandbox.ok("sim --replicates 20 --out calm");
    sandbox.assert_same_study("calm", "study");
}

#[test]
fn a_second_run_is_turned_away_and_ctrl_c_says_how_to_go_on() {
    let sandbox = Sandbox::new();
    let running = start_until(
        &sandbox,
        "sim --replicates 100000 --threads 1 --out study",
        JOURNAL,
        1000,
    );
    let second = sandbox.run("sim --out study --fresh");
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", running.id())])
        .status()
        .unwrap();
    let first = running.wait_with_output().unwrap();
    assert!(
        second.status == Some(2)
            && second
                .stderr
                .contains("another kmodels run is writing to study")
    );
    assert_eq!(first.status.code(), Some(130));
    assert!(String::from_utf8_lossy(&first.stderr).contains("the same command carries on"));
}

#[test]
fn rows_of_another_seed_or_template_are_never_mixed_in() {
    let sandbox = Sandbox::new();
    let line = "sim --q 0.1 --replicates 2 --set data.template=data/curves.csv --out study";
    sandbox.ok("generate --q 1 --replicate 1 --out data");
    sandbox.ok(line);
    sandbox.refuses(
        &format!("{line} --seed 5"),
        &["seed 2026, not 5", "--fresh"],
    );
    sandbox.ok("generate --q 1 --replicate 2 --out data");
    assert!(
        sandbox
            .ok(line)
            .stderr
            .contains("data/curves.csv has changed")
    );
    sandbox.ok(&line.replace("--out study", "--out calm"));
    sandbox.assert_same_study("calm", "study");
    assert!(sandbox.ok(line).stderr.contains("Computed 0 rows"));
}

#[test]
fn a_fresh_run_keeps_the_old_results_until_its_own_are_whole() {
    let sandbox = Sandbox::new();
    sandbox.ok("sim --replicates 3 --out study");
    sandbox.write("study/notes.txt", "mine");
    sandbox.import(sandbox.path("study"), "old");
    let fresh = "sim --seed 9 --fresh --out study --replicates";
    kill(start_until(
        &sandbox,
        &format!("{fresh} 100000"),
        "study/.kmodels/fresh-journal.tsv",
        5000,
    ));
    sandbox.assert_same_study("old", "study");
    assert!(
        sandbox
            .ok(&format!("{fresh} 10"))
            .stderr
            .contains("and kept")
    );
    sandbox.ok("sim --seed 9 --replicates 10 --out calm");
    sandbox.assert_same_study("calm", "study");
    assert_eq!(sandbox.read("study/notes.txt"), "mine");
    assert_eq!(
        sandbox.ok(&format!("{fresh} 10")).stderr,
        "",
        "a finished run is computed afresh"
    );
}

#[test]
fn other_peoples_files_are_not_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("thesis/summary.csv", "mine");
    sandbox.refuses(
        "sim --out thesis --fresh",
        &["summary.csv that is not from a kmodels study"],
    );
    assert_eq!(sandbox.read("thesis/summary.csv"), "mine");
    sandbox.write("thesis/curves.csv", "id,0,1\nA1,0,1\n");
    sandbox.refuses(
        "generate --q 1 --replicate 1 --out thesis",
        &["curves.csv is not from `kmodels generate`"],
    );
}

#[test]
fn a_fresh_run_that_was_abandoned_is_not_taken_up_later() {
    let sandbox = Sandbox::new();
    sandbox.ok("sim --replicates 3 --out study");
    kill(start_until(
        &sandbox,
        "sim --fresh --out study --replicates 100000",
        "study/.kmodels/fresh-journal.tsv",
        5000,
    ));
    assert!(
        sandbox
            .ok("sim --replicates 3 --out study")
            .stderr
            .contains("Computed 0 rows")
    );
    assert_eq!(
        sandbox.ok("sim --replicates 3 --out study --fresh").stderr,
        ""
    );
}

#[test]
fn a_failure_at_any_step_of_publishing_leaves_no_folder_that_passes_for_whole() {
    let sandbox = Sandbox::new();
    let fresh = "sim --seed 2 --replicates 2 --fresh --out";
    sandbox.ok(&format!("{fresh} calm"));
    for name in [
        "boxplots.png",
        "replicates.csv",
        "summary.tex",
        "timings.csv",
        ".kmodels/journal.tsv",
    ] {
        sandbox.ok("sim --seed 1 --replicates 2 --fresh --out study");
        let blocked = sandbox.path(&format!("study/{name}"));
        std::fs::remove_file(&blocked).unwrap();
        std::fs::create_dir_all(blocked.join("in the way")).unwrap();
        assert_eq!(sandbox.run(&format!("{fresh} study")).status, Some(3));
        sandbox.refuses("report study", &["has no manifest.json"]);

        std::fs::remove_dir_all(blocked).unwrap();
        assert!(
            sandbox
                .ok(&format!("{fresh} study"))
                .stderr
                .contains("Computed 0 rows")
        );
        sandbox.assert_same_study("calm", "study");
    }
}

#[test]
fn a_fit_that_cannot_be_published_leaves_no_mixture_of_old_and_new_files() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate --q 1 --replicate 1 --out data");
    sandbox.ok("fit data/curves.csv -k 2 --resamples 0 --out fit");
    let model = sandbox.read("fit/model.json");
    std::fs::remove_file(sandbox.path("fit/means.csv")).unwrap();
    sandbox.write("fit/means.csv/in the way", "");
    assert_eq!(
        sandbox
            .run("fit data/curves.csv -k 4 --resamples 0 --out fit")
            .status,
        Some(3)
    );
    assert!(sandbox.read("fit/model.json") == model && !sandbox.path("fit/report.html").exists());
}

#[test]
fn signals_that_were_ignored_stay_ignored() {
    for signal in ["HUP", "INT", "TERM"] {
        let ran = Sandbox::new().shell(&format!(
            "trap '' {signal}
            kmodels sim --replicates 300 --threads 1 --out study &
            until [ -s {JOURNAL} ]; do sleep 0.01; done
            kill -{signal} $!
            wait $!"
        ));
        assert_eq!(ran.status, Some(0), "{signal}: {}", ran.stderr);
    }
}

/// Stands in for the C library's `flock` on a file system that has no locks.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn a_file_system_without_locks_refuses_nobody() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "no_locks.rs",
        r#"extern "C" { fn __errno_location() -> *mut i32; }
        #[no_mangle]
        pub unsafe extern "C" fn flock(_: i32, _: i32) -> i32 {
            *__errno_location() = std::env::var("ERRNO").unwrap().parse().unwrap();
            -1
        }"#,
    );
    assert_eq!(
        sandbox
            .shell("rustc --crate-type cdylib no_locks.rs")
            .status,
        Some(0)
    );
    for (errno, status) in [
        (libc::ENOLCK, 0),
        (524, 0),
        (libc::ENOSYS, 0),
        (libc::EWOULDBLOCK, 2),
    ] {
        let ran = sandbox.shell(&format!(
            "ERRNO={errno} LD_PRELOAD=$PWD/libno_locks.so kmodels sim --replicates 1"
        ));
        assert_eq!(ran.status, Some(status), "{errno}: {}", ran.stderr);
    }
}
