//! A module per subcommand.

mod check;
mod example;
mod fit;
mod generate;
mod init;
mod inspect;
mod predict;
mod report;
mod score;
mod sim;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Sim(sim::Sim),
    Init(init::Init),
    Generate(generate::Generate),
    Report(report::Report),
    Check(check::Check),
    Fit(fit::Fit),
    Predict(predict::Predict),
    Inspect(inspect::Inspect),
    Example(example::Example),
    Score(score::Score),
}

impl Command {
    pub(crate) fn run(self) -> Outcome {
        match self {
            Self::Sim(command) => command.run(),
            Self::Init(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Fit(command) => command.run(),
            Self::Predict(command) => command.run(),
            Self::Inspect(command) => command.run(),
            Self::Example(command) => command.run(),
            Self::Score(command) => command.run(),
        }
    }
}
