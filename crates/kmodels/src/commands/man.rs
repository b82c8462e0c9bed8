use std::path::PathBuf;

use crate::error::Result;
use crate::output;

/// Write the man pages
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels man --out ~/.local/share/man/man1")]
pub(crate) struct Man {
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
}

impl Man {
    pub(crate) fn run(self, grammar: clap::Command) -> Result {
        output::create_folder(&self.out)?;
        let mut program = grammar.disable_help_subcommand(true);
        program.build();
        for command in program.get_subcommands().chain([&program]) {
            let page = clap_mangen::Man::new(command.clone());
            output::save(&self.out.join(page.get_filename()), |out| page.render(out))?;
        }
        Ok(())
    }
}
