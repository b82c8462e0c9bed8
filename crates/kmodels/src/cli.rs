//! From a command line to an exit status.

use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, Parser};

use crate::commands::{Command, Invocation};
use crate::console;
use crate::error::{Error, ErrorKind, Result};
use crate::program::VERSION;
use crate::r::request;

/// As much as a main thread has, since the command itself runs on the pool.
const STACK_BYTES: usize = 8 << 20;

/// Sorts curves into ordered levels with K-Models, and runs simulation studies of curve clustering
#[derive(Parser)]
#[command(name = "kmodels", version = VERSION, max_term_width = 100, after_help = "\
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

    #[arg(long, global = true, hide = true)]
    from_r: Option<PathBuf>,
}

/// Runs the program, and returns its exit status. The first argument is the program's name.
///
/// It takes over the process's panic messages, and `sim` its signals.
///
/// ```
/// assert_eq!(kmodels::run(["kmodels", "sim", "--q", "0"]), 2);
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    if arguments.iter().any(|word| word == "--from-r") {
        console::address_r();
    }
    let cli = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli,
        Err(error) => return show_usage(error),
    };
    // A method's panic becomes a failed row, and any other is reported below.
    std::panic::set_hook(Box::new(|_| {}));
    let invocation = Invocation {
        arguments,
        grammar: Cli::command,
    };
    let result =
        catch_unwind(AssertUnwindSafe(|| run_on_pool(cli, &invocation))).unwrap_or_else(|panic| {
            let message = montecarlo::panic_message(&*panic);
            Err(Error::running(format!(
                "internal error, which is a bug in kmodels: {message}"
            )))
        });
    result.map_or_else(|error| report(&error), |()| 0)
}

fn run_on_pool(cli: Cli, invocation: &Invocation) -> Result {
    cli.from_r.as_deref().map(request::accept).transpose()?;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .stack_size(STACK_BYTES)
        .build()
        .map_err(|cause| {
            Error::running(format!("cannot start threads: {cause}; lower --threads"))
        })?;
    pool.install(|| cli.command.run(invocation))
}

/// Prints the help or a usage error. A guess at a mistyped flag is never one that discards work.
fn show_usage(mut error: clap::Error) -> u8 {
    if let Some(ContextValue::String(guess)) = error.get(ContextKind::SuggestedArg)
        && guess == "--fresh"
    {
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::Usage);
    }
    if console::is_for_r() {
        let text = error.to_string();
        let cause = text.split("\n\n").next().unwrap_or_default();
        let mut cause = cause.trim_start_matches("error: ").to_owned();
        if let Some(ContextValue::String(usage)) = error.get(ContextKind::InvalidArg) {
            let flag = usage.split(' ').next().unwrap_or_default();
            cause = cause.replace(&format!("'{usage}'"), flag);
        }
        return report(&Error::input(cause));
    }
    let _ = error.print();
    if error.use_stderr() { 2 } else { 0 }
}

fn report(error: &Error) -> u8 {
    let status = match error.kind() {
        ErrorKind::OutputClosed => return 0,
        ErrorKind::Check => return 1,
        ErrorKind::Input => 2,
        ErrorKind::Running => 3,
        ErrorKind::Interrupted => 130,
    };
    console::error(error);
    status
}
