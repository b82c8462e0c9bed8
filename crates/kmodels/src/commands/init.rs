use crate::console;
use crate::error::Result;

/// Print a commented starter config, or a starter script in which only one function needs writing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kmodels init > study.toml && kmodels sim study.toml
  kmodels init --method r > my_method.R
  kmodels init --generator python > my_data.py")]
pub(crate) struct Init {
    /// A script that clusters curves
    #[arg(
        long,
        value_name = "LANGUAGE",
        ignore_case = true,
        conflicts_with = "generator"
    )]
    method: Option<Language>,
    /// A script that draws data sets
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    generator: Option<Language>,
    /// A script that measures a method's answer
    #[arg(long, value_name = "LANGUAGE", ignore_case = true, conflicts_with_all = ["method", "generator"])]
    metric: Option<Language>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    R,
    Python,
}

impl Init {
    pub(crate) fn run(self) -> Result {
        let starter = match (self.method, self.generator, self.metric) {
            (Some(Language::R), ..) => include_str!("starters/method.R"),
            (Some(Language::Python), ..) => include_str!("starters/method.py"),
            (_, Some(Language::R), _) => include_str!("starters/generator.R"),
            (_, Some(Language::Python), _) => include_str!("starters/generator.py"),
            (.., Some(Language::R)) => include_str!("starters/metric.R"),
            (.., Some(Language::Python)) => include_str!("starters/metric.py"),
            (None, None, None) => include_str!("starters/study.toml"),
        };
        console::print(starter.trim_end())
    }
}
