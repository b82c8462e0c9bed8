use std::path::PathBuf;

use analysis::words::counted;
use montecarlo::{Comparison, Metric, Results};

use crate::console;
use crate::error::{Error, ErrorKind, Result};
use crate::{output, study};

/// Compare a study's boxplots with a baseline's, within Monte Carlo error
///
/// Exits with 1 if a box has moved or is missing, and draws both sets of boxes side by side.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels check kmodels-study --baseline results/baseline")]
pub(crate) struct Check {
    /// The study's folder
    dir: PathBuf,
    /// The baseline's folder
    #[arg(long, value_name = "DIR")]
    baseline: PathBuf,
    /// Demand the very same rows
    #[arg(long)]
    exact: bool,
    /// The metric whose boxes are compared [default: the baseline's main one]
    #[arg(long, value_name = "M", conflicts_with = "exact")]
    metric: Option<String>,
}

impl Check {
    pub(crate) fn run(self) -> Result {
        let new = Results::read(&self.dir)?;
        let baseline = Results::read_whole(&self.baseline)?;
        let comparison = match &self.metric {
            _ if self.exact => montecarlo::compare_exactly(&new, &baseline),
            None => montecarlo::compare(&new, &baseline),
            Some(name) => {
                let is_shared = |metric: &&Metric| {
                    metric.name() == name && new.manifest().metrics.contains(metric)
                };
                let metric = baseline.manifest().metrics.iter().find(is_shared);
                let metric = metric.ok_or_else(|| {
                    Error::input(format!(
                        "--metric: `{name}` is not among the metrics of both studies"
                    ))
                })?;
                montecarlo::compare_on(&new, &baseline, *metric)
            }
        };
        if comparison.findings.is_empty() {
            // An earlier failure's picture would now mislead.
            let _ =
                ["check.svg", "check.png"].map(|name| std::fs::remove_file(self.dir.join(name)));
            return console::print(match self.exact {
                true => format!(
                    "Passed: all {} rows are the baseline's.",
                    baseline.manifest().row_count()
                ),
                false => format!(
                    "Passed: the boxes of {} in all {} are within Monte Carlo error of the baseline's.",
                    comparison.metric.name(),
                    counted(baseline.cells().count(), "pair") + " of scenario and method",
                ),
            });
        }
        let mut lines = vec![format!(
            "Failed: {} from the baseline.",
            counted(comparison.findings.len(), "difference")
        )];
        lines.extend(
            comparison
                .findings
                .iter()
                .map(|found| format!("  {}: {}", found.place, found.change)),
        );
        match self.draw(&new, &baseline, &comparison) {
            Ok(path) => lines.push(format!("Side by side: {}", path.display())),
            Err(error) => console::note(format!("error: {error}")),
        }
        // The verdict stands even if nobody reads the list.
        let _ = console::print(
            lines
                .iter()
                .map(console::one_line)
                .collect::<Vec<_>>()
                .join("\n"),
        );
        Err(Error::new(ErrorKind::Check, &lines[0]))
    }

    fn draw(&self, new: &Results, baseline: &Results, comparison: &Comparison) -> Result<PathBuf> {
        let figure = study::figures::side_by_side(new, baseline, comparison);
        let (svg, png) = (figure.svg()?, figure.png()?);
        let path = self.dir.join("check.svg");
        output::save(&path, |out| out.write_all(svg.as_bytes()))?;
        output::save(&path.with_extension("png"), |out| out.write_all(&png))?;
        Ok(path)
    }
}
