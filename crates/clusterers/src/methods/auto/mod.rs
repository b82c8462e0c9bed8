//! The choice among the ordered methods. `docs/methods.md` has an outline.

mod contender;
mod cuts;
mod gaps;
mod screen;
mod second;
mod survey;

use contender::Scoring;
use gaps::Gaps;
use second::SecondOrder;
use survey::Survey;

use super::kmodels::KModels;
use super::path::PathKModels;
use crate::clusterer::Clusterer;
use crate::clustering::{Clustering, levels_along_axis};
use crate::dataset::Dataset;
use crate::effect::Scale;
use crate::error::{FitError, OptionError};
use crate::route::{Route, RouteKind};
use crate::settings::Settings;

/// Chooses among the ordered methods without the truth: the split of a screen into negatives and
/// positives, a straight direction if levels stand apart along it, and otherwise the curved path.
/// [`Clustering::route`] says which, and why.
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
pub struct Auto {
    takes_second_order: bool,
}

impl Auto {
    /// The order that it takes on these curves. This looks at no more than 1,000 of them.
    pub fn route(data: &Dataset<'_>) -> Result<Route, FitError> {
        data.centred().require_distinct(2)?;
        Ok(Survey::of(data)?.route())
    }

    pub(super) fn from_settings(settings: &mut Settings) -> Result<Self, OptionError> {
        let takes_second_order = settings.choice("order", &[("first", false), ("second", true)])?;
        settings.resolve_only_if_given("order");
        Ok(Self { takes_second_order })
    }
}

impl Clusterer for Auto {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        data.centred().require_distinct(k)?;
        if self.takes_second_order
            && let Some(second) = &SecondOrder::of(data)?.0
        {
            let route = Route {
                kind: RouteKind::Second,
                levels: Some(second.gaps.levels),
            };
            return levels_along(data, &second.scoring, route, k, seed);
        }
        let survey = Survey::of(data)?;
        let mut levels = levels_along(data, &survey.scoring, survey.route(), k, seed)?;
        if self.takes_second_order {
            let note = "No second order has strong evidence, so this is the first.";
            levels.notes.push(note.to_owned());
        }
        Ok(levels)
    }
}

fn levels_along(
    data: &Dataset<'_>,
    scoring: &Scoring,
    route: Route,
    k: usize,
    seed: u64,
) -> Result<Clustering, FitError> {
    let mut found = match scoring {
        Scoring::FirstComponent(scale) => KModels::default()
            .with_scale(*scale)
            .cluster(data, k, seed)?,
        Scoring::Searched(_, axis) | Scoring::Screen(axis) | Scoring::Remaining(axis) => {
            levels_along_axis(data, axis.clone(), Scale::Linear, k)?
        }
        Scoring::Path => PathKModels.cluster(data, k, seed)?,
    };
    found.route = Some(route);
    if let Scoring::Searched(adaptation, _) = scoring {
        found.adaptation = Some(adaptation.clone());
    }
    let scores = found.scores().unwrap_or_default();
    let labels = if route.kind == RouteKind::Screen {
        cuts::screen_labels(scores, k)
    } else if route.levels == Some(k) || Gaps::find(scores, k).is_some() {
        None
    } else {
        Some(cuts::evened_labels(scores, k)?)
    };
    match labels {
        Some(labels) => found.recut(data, labels),
        None => Ok(found),
    }
}
