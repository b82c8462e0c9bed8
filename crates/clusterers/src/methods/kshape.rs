use crate::aligning::{Metric, Procedure};
use crate::clusterer::Clusterer;
use crate::clustering::Clustering;
use crate::dataset::Dataset;
use crate::error::{FitError, OptionError};
use crate::settings::Settings;

/// k-Shape (Paparrizos and Gravano 2015): clusters of standardised curves that correlate best at
/// some shift. It takes the [observed values](Dataset::with_observed) if the data set has them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct KShape {
    procedure: Procedure,
}

impl KShape {
    /// Sets the number of starts.
    pub fn with_starts(self, starts: usize) -> Result<Self, OptionError> {
        let procedure = self.procedure.with_starts(starts)?;
        Ok(Self { procedure })
    }

    pub(super) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        let procedure = Procedure::from_settings(settings)?.with_sampling(settings)?;
        Ok(Self { procedure })
    }
}

impl Clusterer for KShape {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        self.procedure.run(Metric::Shape, data, k, seed)
    }
}
