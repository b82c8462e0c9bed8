//! What the README and the help say is so.

use crate::support::{Sandbox, repository};

fn blocks_of<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let blocks = page.split("```").skip(1).step_by(2);
    blocks
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

#[test]
fn the_readmes_commands_work_as_written() {
    let sandbox = Sandbox::new();
    for part in ["Makefile", "configs", "results/baseline"] {
        sandbox.import(repository(part), part);
    }
    let readme = std::fs::read_to_string(repository("README.md")).unwrap();
    let blocks = blocks_of(&readme, "sh").into_iter();
    // `make test` is running now, and `make test-install` and `make test-python` cover installing.
    let is_elsewhere = |line: &&str| {
        ["make test", "cargo install", "pip install"]
            .iter()
            .any(|c| line.starts_with(c))
    };
    let commands: Vec<_> = blocks
        .flat_map(str::lines)
        .filter(|line| !is_elsewhere(line))
        .collect();
    assert!(commands.len() >= 5);
    for command in commands {
        // make is given the program under test, in place of building another.
        let make = r#"make() { command make CARGO=true KMODELS="$(command -v kmodels)" "$@"; }"#;
        let ran = sandbox.shell(&format!("{make}\n{command}"));
        assert_eq!(ran.status, Some(0), "{command}\n{}", ran.stderr);
    }
    assert_eq!(sandbox.table("results/runs/sim/summary.csv").len(), 4 * 5);
}

#[test]
fn the_worked_examples_print_what_they_show() {
    let page = std::fs::read_to_string(repository("docs/examples.md")).unwrap();
    let ran = Sandbox::new().shell(&String::from_iter(blocks_of(&page, "sh")));
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    let shown = Vec::from_iter(blocks_of(&page, "text").into_iter().flat_map(str::lines));
    assert!(shown.len() > 10);
    for line in shown {
        assert!(ran.stdout.contains(line), "{line}");
    }
}

#[test]
fn every_command_has_an_example_a_man_page_and_completions() {
    let sandbox = Sandbox::new();
    sandbox.ok("man --out man");
    let (overview, completions) = (
        sandbox.ok("--help").stdout,
        sandbox.ok("completions bash").stdout,
    );
    let listed = overview
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .collect();
    assert!(commands.len() >= 14);
    for command in commands
        .into_iter()
        .filter(|command| !["", "help"].contains(command))
    {
        let help = sandbox.ok(&format!("{command} --help")).stdout;
        assert!(
            help.split_once("Example")
                .unwrap()
                .1
                .contains(&format!("  kmodels {command}")),
            "{command}"
        );
        assert!(
            sandbox
                .read(&format!("man/kmodels-{command}.1"))
                .contains("SYNOPSIS")
        );
        assert!(completions.contains(&format!("kmodels,{command})")));
    }
}

#[test]
fn the_manuals_links_lead_somewhere() {
    let pages = std::fs::read_dir(repository("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for page in pages.chain([repository("README.md").into()]) {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.starts_with("https:")) {
            assert!(page.with_file_name(target).exists(), "{target} in {page:?}");
        }
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let ran = Sandbox::new().shell("(kmodels example biosensor; echo status $? >&2) | head -c 6");
    assert!(
        ran.stdout == "id,0,2" && ran.stderr.ends_with("synthetic.\nstatus 0\n"),
        "{}",
        ran.stderr
    );
}
