//! A module per subcommand.

mod announce;
mod check;
mod completions;
mod example;
mod export;
mod fit;
mod fit_input;
mod generate;
mod init;
mod inspect;
mod labels;
mod man;
mod merge;
mod plot;
mod predict;
mod replay;
mod report;
mod score;
mod sim;
mod submit;
mod table;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// How the program was called.
pub(crate) struct Invocation {
    pub(crate) arguments: Vec<OsString>,
    /// Describes all the commands, for those that document them.
    pub(crate) grammar: fn() -> clap::Command,
}

impl Invocation {
    /// The path that starts this program. From a Python package, that is a script and not the
    /// running executable.
    fn program(&self) -> Result<PathBuf> {
        let called = self.arguments.first().map(Path::new);
        match called.filter(|path| path.components().count() > 1 && path.is_file()) {
            Some(path) => std::path::absolute(path),
            None => std::env::current_exe(),
        }
        .map_err(Error::running)
    }
}

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Sim(sim::Sim),
    Init(init::Init),
    Generate(generate::Generate),
    Report(report::Report),
    Plot(plot::Plot),
    Table(table::Table),
    Labels(labels::Labels),
    Replay(replay::Replay),
    Check(check::Check),
    Merge(merge::Merge),
    Submit(submit::Submit),
    Fit(Box<fit::Fit>),
    Predict(predict::Predict),
    Inspect(inspect::Inspect),
    Score(score::Score),
    Example(example::Example),
    Completions(completions::Completions),
    Man(man::Man),
}

impl Command {
    pub(crate) fn run(self, invocation: &Invocation) -> Result {
        match self {
            Self::Sim(command) => command.run(),
            Self::Init(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Plot(command) => command.run(),
            Self::Table(command) => command.run(),
            Self::Labels(command) => command.run(),
            Self::Replay(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Submit(command) => command.run(&invocation.program()?),
            Self::Fit(command) => command.run(&invocation.arguments),
            Self::Predict(command) => command.run(),
            Self::Inspect(command) => command.run(),
            Self::Score(command) => command.run(),
            Self::Example(command) => command.run(),
            Self::Completions(command) => command.run((invocation.grammar)()),
            Self::Man(command) => command.run((invocation.grammar)()),
        }
    }
}
