//! The command-line program.

fn main() -> std::process::ExitCode {
    kmodels::run(std::env::args_os()).into()
}
