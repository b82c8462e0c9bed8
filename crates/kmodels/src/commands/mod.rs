//! A module per subcommand.

mod check;
mod completions;
mod example;
mod fit;
mod generate;
mod init;
mod inspect;
mod man;
mod merge;
mod predict;
mod report;
mod score;
mod sim;
mod submit;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Sim(sim::Sim),
    Init(init::Init),
    Generate(generate::Generate),
    Report(report::Report),
    Check(check::Check),
    Merge(merge::Merge),
    Submit(submit::Submit),
    Fit(fit::Fit),
    Predict(predict::Predict),
    Inspect(inspect::Inspect),
    Score(score::Score),
    Example(example::Example),
    Completions(completions::Completions),
    Man(man::Man),
}

impl Command {
    pub(crate) fn run(self) -> Outcome {
        match self {
            Self::Sim(command) => command.run(),
            Self::Init(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Submit(command) => command.run(),
            Self::Fit(command) => command.run(),
            Self::Predict(command) => command.run(),
            Self::Inspect(command) => command.run(),
            Self::Score(command) => command.run(),
            Self::Example(command) => command.run(),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}
