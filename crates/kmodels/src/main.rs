//! The command-line program.

mod analysis;
mod arguments;
mod commands;
mod console;
mod failure;
mod output;
mod slurm;
mod study;
mod truth;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::failure::{Failure, Outcome};

/// Sorts curves into ordered levels with K-Models, and runs simulation studies of curve clustering
#[derive(Parser)]
#[command(name = "kmodels", version = env!("KMODELS_VERSION"), max_term_width = 100, after_help = "\
Examples:
  kmodels sim --q 0.025       the paper's simulation study, for one q
  kmodels fit curves.csv      ordered levels of your own curves, and a report

Exit status: 0 done, 1 a check failed, 2 bad input or usage, 3 a failure while running.")]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Number of threads [default: one per core]
    #[arg(long, global = true, value_name = "T", display_order = 100)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    // A method's panic becomes a failed row, and any other is reported below.
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = std::panic::catch_unwind(|| run(cli)).unwrap_or_else(|panic| {
        let message = montecarlo::panic_message(&*panic);
        Err(Failure::running(format!(
            "internal error, which is a bug in kmodels: {message}"
        )))
    });
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(cli: Cli) -> Outcome {
    (rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .build_global())
    .map_err(|cause| Failure::running(format!("cannot start threads: {cause}; lower --threads")))?;
    cli.command.run()
}

/// This build of the program.
fn build() -> montecarlo::Build {
    let (version, digest) = (env!("CARGO_PKG_VERSION"), env!("KMODELS_SOURCE_DIGEST"));
    montecarlo::Build::new(version, option_env!("KMODELS_COMMIT"), digest)
}

/// Up to `most` evenly spread positions below `count`.
fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let taken = count.min(most);
    (0..taken).map(move |index| index * count / taken)
}
