use crate::console;
use crate::failure::Outcome;

/// Print a commented starter config
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels init > study.toml && kmodels sim study.toml")]
pub(crate) struct Init {}

impl Init {
    pub(crate) fn run(self) -> Outcome {
        console::print(include_str!("starter.toml").trim_end())
    }
}
