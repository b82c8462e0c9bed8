use analysis::Fit;

use clusterers::scores::Agreement;

use crate::error::Result;
use crate::truth::Truth;

/// A fit, with what its report says of where it came from.
///
/// ```
/// let curve = |height: f64| analysis::Curve {
///     id: height.to_string(),
///     times: (0..30).map(f64::from).collect(),
///     values: (0..30).map(|t| height * f64::from(t).sqrt()).collect(),
/// };
/// let fit = analysis::fit([5.0, 1.1, 0.9, 5.1].map(curve).into(), &Default::default())?;
/// let folder = tempfile::tempdir()?;
/// kmodels::fit::Presentation::new(fit).write(folder.path())?;
/// assert!(folder.path().join("report.html").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Presentation {
    /// What was found.
    pub fit: Fit,
    /// The names of the files, for the report's heading.
    pub source: String,
    /// What the reader said of them.
    pub reading_notes: Vec<String>,
    /// Its doubts about how they were read.
    pub reading_warnings: Vec<String>,
    /// What figures call the times.
    pub time_label: String,
    /// What figures call the values.
    pub value_label: String,
    /// The command that repeats the fit, if there is one.
    pub command: Option<String>,
    /// For each K, if the truth was given.
    pub(super) agreements: Vec<Agreement>,
}

impl Presentation {
    /// A fit of curves from nowhere in particular.
    pub fn new(fit: Fit) -> Self {
        Self {
            fit,
            source: String::new(),
            reading_notes: Vec::new(),
            reading_warnings: Vec::new(),
            time_label: "Time".into(),
            value_label: "Signal".into(),
            command: None,
            agreements: Vec::new(),
        }
    }

    /// Scores the levels for each K against the truth, whose positions are among the fit's `ids`.
    pub fn score_against(&mut self, truth: &Truth) -> Result {
        let by_k = self.fit.levels_by_k();
        let agreements = by_k
            .iter()
            .map(|levels| truth.agreement(|curve| (levels.labels[curve] + 1) as f64));
        self.agreements = agreements.collect::<Result<_>>()?;
        Ok(())
    }

    /// The chosen levels' agreement with the truth, if that was given.
    pub fn agreement(&self) -> Option<&Agreement> {
        self.agreements.get(self.fit.search.choice.index)
    }

    /// The share of resamples in which a curve keeps its level. It is NaN without resamples.
    pub(super) fn stability(&self, curve: usize) -> f64 {
        self.fit
            .stability
            .as_ref()
            .map_or(f64::NAN, |found| found.shares()[curve])
    }
}
