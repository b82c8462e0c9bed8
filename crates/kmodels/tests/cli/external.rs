//! Users' programs as methods.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::support::{Sandbox, fixture, number};

fn sandbox_with(behaviour: &str, timeout: f64) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("method.sh"), "my lab/method.sh");
    let config = format!(
        "replicates = 2\n[data]\nq = [0.1, 0.2]\nn = 12\n[[methods]]\nkind = \"pam\"\n[[methods]]\n\
         kind = \"command\"\ncommand = [\"sh\", \"method.sh\", \"{behaviour}\"]\ntimeout = {timeout}\n"
    );
    sandbox.write("my lab/study.toml", config);
    sandbox
}

fn started(sandbox: &Sandbox) -> Vec<String> {
    let ids = std::fs::read_to_string(sandbox.path("my lab/started.txt")).unwrap_or_default();
    ids.lines().map(str::to_owned).collect()
}

fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    (0..2000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        condition()
    })
}

/// A process that has ended, but that nobody has waited for, does not count.
fn is_running(id: &str) -> bool {
    let listed = Command::new("ps").args(["-o", "stat=", "-p", id]).output();
    let state = match listed {
        Ok(listed) => String::from_utf8_lossy(&listed.stdout).into_owned(),
        Err(_) => {
            let stat = std::fs::read_to_string(format!("/proc/{id}/stat")).unwrap_or_default();
            stat.rsplit(')').next().unwrap_or_default().to_owned()
        }
    };
    state.trim().starts_with(|letter| letter != 'Z')
}

#[track_caller]
fn assert_none_left(ids: &[String]) {
    assert!(
        is_running(&std::process::id().to_string()),
        "running processes cannot be seen here"
    );
    assert!(!ids.is_empty() && eventually(|| !ids.iter().any(|id| is_running(id))));
}

fn terminate(id: &str) {
    Command::new("sh")
        .args(["-c", &format!("kill -TERM {id}")])
        .status()
        .unwrap();
}

#[test]
fn a_program_starts_once_per_worker_and_its_arguments_meet_no_shell() {
    let sandbox = sandbox_with("$(touch hacked); x", 60.0);
    sandbox.ok("sim 'my lab/study.toml' --replicates 20 --threads 2");
    assert!(
        sandbox
            .table("kmodels-study/replicates.csv")
            .iter()
            .all(|row| row["status"] == "ok")
    );
    assert!(started(&sandbox).len() <= 2 && !sandbox.path("my lab/hacked").exists());
    assert_none_left(&started(&sandbox));

    sandbox.refuses(
        "sim 'my lab/study.toml' --set 'methods.command.command=[\"no such\"]'",
        &["cannot find"],
    );
}

#[test]
fn every_way_of_going_wrong_becomes_a_failed_row_and_leaves_no_process() {
    for (behaviour, timeout, reason) in [
        ("short", 60.0, "the program gave 2 labels for 12 curves"),
        ("zero", 60.0, "labels run from 1 to 4"),
        (
            "garbage",
            60.0,
            "the program printed \"Loading package...\"",
        ),
        ("crash", 60.0, "(exit status: 7): Error: out of cheese"),
        ("hang", 0.5, "timed out: no answer within 0.5 s"),
    ] {
        let sandbox = sandbox_with(behaviour, timeout);
        let ran = sandbox.ok("sim 'my lab/study.toml'");
        assert!(
            ran.stderr.contains("4 rows failed") && ran.stderr.contains(reason),
            "{}",
            ran.stderr
        );
        for pair in sandbox.table("kmodels-study/replicates.csv").chunks(2) {
            assert_eq!(
                (&*pair[0]["status"], &*pair[1]["status"], &*pair[1]["ari"]),
                ("ok", "failed", "")
            );
            assert!(pair[1]["message"].contains(reason));
        }
        assert_none_left(&started(&sandbox));
    }
}

#[test]
fn the_printed_command_writes_the_data_set_that_failed() {
    let sandbox = sandbox_with("flaky", 60.0);
    let ran = sandbox.ok("sim 'my lab/study.toml' --replicates 12 --seed 3 --out \"it's here\"");
    let printed = ran
        .stderr
        .lines()
        .find(|line| line.trim().starts_with("kmodels generate"))
        .unwrap();
    assert_eq!(sandbox.shell(printed).status, Some(0));

    let rows = sandbox.table("it's here/replicates.csv");
    let failed = rows.iter().find(|row| row["status"] == "failed").unwrap();
    assert_eq!(
        failed["message"],
        "the program reported: singular, \"sadly\""
    );
    let (q, replicate) = (&failed["q"], &failed["replicate"]);
    sandbox.ok(&format!(
        "generate --q {q} --seed 3 --set data.n=12 --replicate {replicate} --out same"
    ));
    assert_eq!(
        sandbox.read("failed-data/curves.csv"),
        sandbox.read("same/curves.csv")
    );
}

#[test]
fn an_interrupted_program_is_ended_and_is_no_failure() {
    let sandbox = sandbox_with("hang", 600.0);
    let mut run = sandbox
        .command("sim 'my lab/study.toml' --threads 1")
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    assert!(eventually(|| started(&sandbox).len() == 2));
    terminate(&run.id().to_string());
    assert_eq!(run.wait().unwrap().code(), Some(130));
    assert_none_left(&started(&sandbox));
    assert!(
        !sandbox
            .read("kmodels-study/.kmodels/journal.tsv")
            .contains("failed")
    );
}

#[test]
fn a_failure_while_adding_a_metric_spares_the_rows_that_were_there() {
    let sandbox = sandbox_with("", 60.0);
    sandbox.write("my lab/real.sh", sandbox.read("my lab/method.sh"));
    sandbox.write("my lab/method.sh", "exec sh real.sh");
    sandbox.write(
        "my lab/study.toml",
        format!(
            "labels = false\nrecheck = 0\n{}",
            sandbox.read("my lab/study.toml")
        ),
    );
    sandbox.ok("sim 'my lab/study.toml'");
    let rows = sandbox.read("kmodels-study/replicates.csv");
    sandbox.write("my lab/real.sh", "read -r line; exit 1");
    assert!(
        sandbox
            .ok("sim 'my lab/study.toml' --set metrics=nmi")
            .stderr
            .contains("4 rows failed")
    );
    sandbox.ok("sim 'my lab/study.toml'");
    assert_eq!(sandbox.read("kmodels-study/replicates.csv"), rows);
}

#[test]
fn a_manifest_notices_an_edited_input_but_still_gives_its_data() {
    let sandbox = sandbox_with("", 60.0);
    sandbox.write("my lab/prior.txt", "1");
    sandbox.ok("sim 'my lab/study.toml' --set methods.command.options.prior=prior.txt --out study");
    sandbox.write("my lab/prior.txt", "2");
    sandbox.refuses(
        "sim study/manifest.json --out repeat",
        &["prior.txt has changed since this study"],
    );
    std::fs::remove_dir_all(sandbox.path("my lab")).unwrap();
    sandbox.refuses(
        "sim study/manifest.json --out repeat",
        &["cannot run the program in", "my lab"],
    );
    sandbox.ok("generate study/manifest.json --q 0.1 --replicate 1 --out data");
}

#[test]
fn a_program_that_ends_of_a_signal_just_before_we_get_it_is_no_failure() {
    let sandbox = sandbox_with("trap", 600.0);
    let mut run = sandbox
        .command("sim 'my lab/study.toml' --threads 1")
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    assert!(eventually(|| started(&sandbox).len() == 2));
    terminate(&started(&sandbox)[0]);
    // The next copy shows that the first one's end has been dealt with.
    assert!(eventually(|| started(&sandbox).len() == 4));
    terminate(&run.id().to_string());
    assert_eq!(run.wait().unwrap().code(), Some(130));
    assert!(
        !sandbox
            .read("kmodels-study/.kmodels/journal.tsv")
            .contains("failed")
    );
}

#[test]
fn whole_numbers_reach_a_program_with_every_digit() {
    let sandbox = sandbox_with("", 60.0);
    sandbox.write("my lab/real.sh", sandbox.read("my lab/method.sh"));
    sandbox.write(
        "my lab/method.sh",
        "echo \"$2\" >> options.txt; exec sh real.sh",
    );
    let numbers = [
        "12345678901234567",
        "12345678901234568",
        "-12345678901234567",
        "1000000000000000",
        "123456789012345678901234",
    ];
    let option = format!("--set methods.command.options.id={}", numbers.join(","));
    sandbox.ok(&format!(
        "sim 'my lab/study.toml' --q 1 --replicates 1 --threads 1 {option}"
    ));
    assert!(
        sandbox
            .read("my lab/options.txt")
            .lines()
            .eq(numbers.map(|number| format!("--id={number}")))
    );
    // Format 1 passed the fourth as 1e15, which was exact, and gave it this seed.
    assert_eq!(
        sandbox.read("my lab/real.sh.calls").lines().nth(3),
        Some("2043833961")
    );
}

#[test]
fn loading_on_first_use_is_not_timed() {
    let sandbox = Sandbox::new();
    sandbox.import(fixture("method.sh"), "lazy.sh");
    sandbox.write(
        "c.toml",
        "replicates = 3\n[data]\nq = 0.1\nn = 8\n[[methods]]\nkind = \"command\"\ncommand = [\"sh\", \"lazy.sh\"]\nk = \"2..3\"",
    );
    sandbox.ok("sim c.toml --out study --threads 1");
    sandbox.ok("report study");
    let journal = sandbox.read("study/.kmodels/journal.tsv");
    let times: Vec<_> = journal
        .lines()
        .filter_map(|line| line.split('\t').nth(4))
        .collect();
    assert!(times[0].starts_with('+'), "{times:?}");
    let later: f64 = times[1..]
        .iter()
        .map(|time| time.parse::<f64>().unwrap())
        .sum();
    let mean = number(&sandbox.table("study/timings.csv")[0], "mean_seconds");
    assert!(
        (mean / (later / 2.0) - 1.0).abs() < 1e-3,
        "{mean} of {times:?}"
    );
}
