use clap::CommandFactory;

use crate::console;
use crate::failure::Outcome;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels completions bash > ~/.local/share/bash-completion/completions/kmodels")]
pub(crate) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub(crate) fn run(self) -> Outcome {
        // The generator panics on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut crate::Cli::command(),
            "kmodels",
            &mut script,
        );
        console::stream(|out| out.write_all(&script))
    }
}
