use crate::aligning::{Metric, Procedure};
use crate::clusterer::Clusterer;
use crate::clustering::Clustering;
use crate::dataset::Dataset;
use crate::error::{FitError, OptionError};
use crate::settings::{Settings, within};

const NO_BAND: f64 = 1.0;

/// k-means under dynamic time warping, with barycentre averaging (Petitjean et al. 2011). It takes
/// the [observed values](Dataset::with_observed) if the data set has them.
#[derive(Debug, Clone, PartialEq)]
pub struct DtwKMeans {
    band: f64,
    procedure: Procedure,
}

impl Default for DtwKMeans {
    fn default() -> Self {
        Self {
            band: NO_BAND,
            procedure: Procedure::default(),
        }
    }
}

impl DtwKMeans {
    /// Sets how far apart two matched times may be, as a share of the curves' length.
    pub fn with_band(self, band: f64) -> Result<Self, OptionError> {
        let band = within("band", band, Metric::BANDS)?;
        Ok(Self { band, ..self })
    }

    /// Sets the number of starts.
    pub fn with_starts(self, starts: usize) -> Result<Self, OptionError> {
        let procedure = self.procedure.with_starts(starts)?;
        Ok(Self { procedure, ..self })
    }

    pub(super) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        Ok(Self {
            band: settings.number("band", NO_BAND, Metric::BANDS)?,
            procedure: Procedure::from_settings(settings)?.with_sampling(settings)?,
        })
    }
}

impl Clusterer for DtwKMeans {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        self.procedure
            .run(Metric::Dtw { band: self.band }, data, k, seed)
    }
}
