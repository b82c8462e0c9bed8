use crate::console;
use crate::error::Result;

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
    pub(crate) fn run(self, mut grammar: clap::Command) -> Result {
        // The generator panics on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut grammar, "kmodels", &mut script);
        console::stream(|out| out.write_all(&script))
    }
}
