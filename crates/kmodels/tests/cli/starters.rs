//! The scripts that `init` writes for a method or a generator.

use crate::support::{Sandbox, number};

#[test]
#[ignore = "needs R, and Python with NumPy"]
fn the_starters_run_as_they_are_and_get_what_the_text_protocol_gives() {
    let sandbox = Sandbox::new();
    for (language, program) in [("r", "Rscript"), ("python", "python3")] {
        sandbox.write(
            "data.txt",
            sandbox.ok(&format!("init --generator {language}")).stdout,
        );
        let starter = sandbox.ok(&format!("init --method {language}")).stdout;
        let (body, reporting) = match language {
            "r" => (
                "  kmeans(x,",
                "  cat(sprintf('%.17g', c(x[2, 3], times[2])), settings$mark)\n  kmeans(x,",
            ),
            _ => (
                "    centred = x",
                "    print(x[1, 2], times[1], settings['mark'])\n    centred = x",
            ),
        };
        sandbox.write("plain.txt", &starter);
        sandbox.write("reporting.txt", starter.replacen(body, reporting, 1));
        let command =
            |script: &str| format!("kind = \"command\"\ncommand = [\"{program}\", \"{script}\"]\n");
        let methods = format!(
            "[[methods]]\n{}[[methods]]\nname = \"raw\"\nraw = true\noptions.mark = 7\n{}",
            command("plain.txt"),
            command("reporting.txt")
        );
        sandbox.write(
            "c.toml",
            format!(
                "replicates = 3\n[data]\noptions.n = 30\n{}{methods}",
                command("data.txt")
            ),
        );
        sandbox.ok("sim c.toml --out study");
        assert!(
            sandbox
                .table("study/replicates.csv")
                .iter()
                .all(|row| number(row, "ari") > 0.5)
        );

        sandbox.ok("generate c.toml --replicate 3 --out data");
        let third_value = sandbox
            .read("data/curves.csv")
            .lines()
            .nth(2)
            .unwrap()
            .split(',')
            .nth(3)
            .unwrap()
            .parse()
            .unwrap();
        let messages = sandbox.table("study/messages.csv");
        let seen: Vec<f64> = messages[2]["message"]
            .trim_start_matches('\'')
            .split(' ')
            .map(|word| word.parse().unwrap())
            .collect();
        assert_eq!(
            (messages.len(), seen),
            (3, vec![third_value, 1.0 / 49.0, 7.0])
        );
    }
}

#[test]
#[ignore = "needs R"]
fn the_r_generator_takes_the_order_of_a_factor_and_refuses_words() {
    let sandbox = Sandbox::new();
    let starter = sandbox.ok("init --generator r").stdout;
    let config = "replicates = 2\n[data]\nkind = \"command\"\ncommand = [\"Rscript\", \"data.R\"]\n\
                  [[methods]]\nkind = \"kmodels\"";
    sandbox.write("c.toml", config);
    let first_row = |groups: &str| {
        sandbox.write(
            "data.R",
            starter.replace("groups = groups", &format!("groups = {groups}")),
        );
        sandbox.ok("sim c.toml --out study");
        sandbox.table("study/replicates.csv").swap_remove(0)
    };
    let words = "c('low', 'mid', 'high')";
    assert!(first_row(&format!("{words}[groups]"))["message"].contains("words have no order"));
    let in_order = first_row(&format!("factor({words}[groups], levels = {words})"));
    assert!(number(&in_order, "correlation") > 0.9);
}
