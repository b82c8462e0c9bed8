//! The choice among the ordered methods. `docs/methods.md` gives the reasoning in full.

mod gaps;
mod survey;

use survey::{Line, Survey};

use super::kmodels::KModels;
use super::path::PathKModels;
use crate::clusterer::Clusterer;
use crate::clustering::{Clustering, levels_along_axis};
use crate::dataset::Dataset;
use crate::effect::Scale;
use crate::error::FitError;
use crate::route::Route;

/// Chooses among the ordered methods without the truth: a straight direction if levels stand apart
/// along it, and otherwise the curved path. [`Clustering::route`] says which, and why.
///
/// The choice is made once per data set, so every `k` cuts the same scores, whatever the seed.
///
/// ```
/// use clusterers::{Auto, CurveSet, Dataset, RouteKind};
///
/// let line = |i: i32| [0.0, 1.0, 2.0].map(|t| t * (f64::from(i % 3) + 0.001 * f64::from(i)));
/// let rows: Vec<_> = (0..60).map(line).collect();
/// let curves = CurveSet::from_rows(&[0.0, 1.0, 2.0], &rows)?;
/// let route = Auto::route(&Dataset::new(&curves))?;
/// assert_eq!((route.kind, route.levels), (RouteKind::Straight, Some(3)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Auto;

impl Auto {
    /// The order that it takes on these curves. This looks at no more than 1,000 of them.
    pub fn route(data: &Dataset<'_>) -> Result<Route, FitError> {
        data.centred().require_distinct(2)?;
        Ok(Survey::of(data)?.route)
    }
}

impl Clusterer for Auto {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        data.centred().require_distinct(k)?;
        let survey = Survey::of(data)?;
        let mut clustering = match &survey.line {
            Some(Line::FirstComponent(scale)) => KModels::default()
                .with_scale(*scale)
                .cluster(data, k, seed)?,
            Some(Line::Searched(adaptation, axis)) => {
                let mut levels = levels_along_axis(data, axis.clone(), Scale::Linear, k)?;
                levels.adaptation = Some(adaptation.clone());
                levels
            }
            None => PathKModels.cluster(data, k, seed)?,
        };
        clustering.route = Some(survey.route);
        Ok(clustering)
    }
}
