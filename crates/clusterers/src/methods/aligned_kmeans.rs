use alignment::Measure;

use crate::aligning::{Metric, Procedure};
use crate::clusterer::Clusterer;
use crate::clustering::Clustering;
use crate::dataset::Dataset;
use crate::error::{FitError, OptionError};
use crate::settings::{Settings, within};

const DEFAULT_MAX_SHIFT: f64 = 0.3;
const DEFAULT_MAX_STRETCH: f64 = 1.5;

/// k-mean alignment (Sangalli et al. 2010): clusters of smooth curves, each shifted and stretched
/// in time to suit its cluster's template.
///
/// ```
/// use clusterers::{AlignedKMeans, Clusterer, CurveSet, Dataset};
///
/// let times: Vec<f64> = (0..60).map(f64::from).collect();
/// let peak = |at: f64| Vec::from_iter(times.iter().map(|t| (-((t - at) / 5.0).powi(2)).exp()));
/// let curves = CurveSet::from_rows(&times, &[26.0, 30.0, 34.0].map(peak))?;
///
/// let found = AlignedKMeans::default().cluster(&Dataset::new(&curves), 1, 2026)?;
/// let shift = found.alignment.unwrap().timings()[2].shift.unwrap();
/// assert!((shift - 4.0).abs() < 0.05);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct AlignedKMeans {
    measure: Measure,
    max_shift: f64,
    max_stretch: f64,
    procedure: Procedure,
}

impl Default for AlignedKMeans {
    fn default() -> Self {
        Self {
            measure: Measure::Shape,
            max_shift: DEFAULT_MAX_SHIFT,
            max_stretch: DEFAULT_MAX_STRETCH,
            procedure: Procedure::default(),
        }
    }
}

impl AlignedKMeans {
    /// Sets the largest shift, as a share of the time range, and the largest factor of a stretch.
    /// A factor of 1 allows only shifts.
    pub fn with_limits(self, max_shift: f64, max_stretch: f64) -> Result<Self, OptionError> {
        Ok(Self {
            max_shift: within("max_shift", max_shift, Metric::SHIFTS)?,
            max_stretch: within("max_stretch", max_stretch, Metric::STRETCHES)?,
            ..self
        })
    }

    /// Sets the number of starts.
    pub fn with_starts(self, starts: usize) -> Result<Self, OptionError> {
        let procedure = self.procedure.with_starts(starts)?;
        Ok(Self { procedure, ..self })
    }

    pub(super) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        let stretches = settings.choice("warping", &[("affine", true), ("shift", false)])?;
        let mut method = Self {
            measure: settings.choice(
                "distance",
                &[("shape", Measure::Shape), ("l2", Measure::L2)],
            )?,
            max_shift: settings.number("max_shift", DEFAULT_MAX_SHIFT, Metric::SHIFTS)?,
            max_stretch: settings.number("max_stretch", DEFAULT_MAX_STRETCH, Metric::STRETCHES)?,
            procedure: Procedure::from_settings(settings)?,
        };
        if !stretches {
            settings.note_without_effect("max_stretch", "`warping` is \"shift\"");
            method.max_stretch = 1.0;
        }
        Ok(method)
    }
}

impl Clusterer for AlignedKMeans {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        let metric = Metric::Affine {
            measure: self.measure,
            max_shift: self.max_shift,
            max_stretch: self.max_stretch,
        };
        self.procedure.run(metric, data, k, seed)
    }
}
