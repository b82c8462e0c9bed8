//! The choice of the number of levels.

use crate::clustering::Clustering;
use crate::dataset::Dataset;
use crate::error::FitError;
use crate::path::neighbours;
use crate::route::Route;
use crate::rule::Rule;
use crate::scores::{CLEAR_SEPARATION, projection_silhouettes, separations, silhouettes};

/// How far a silhouette must rise above both neighbours to be a peak rather than noise.
const PEAK_MARGIN: f64 = 0.02;

/// One number of clusters to choose from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// The partition.
    pub clustering: Clustering,
    /// Each curve's silhouette: in the method's own distance if it aligns curves, of its score if
    /// it has one, and otherwise in L².
    pub silhouettes: Vec<f64>,
    /// Their mean.
    pub silhouette: f64,
    /// The smallest of the [`separations`], if there are scores. Along the path of
    /// [`Auto`](crate::Auto) they are measured among the curves, since the path flattens its scores.
    pub separation: Option<f64>,
    /// All of them.
    #[doc(hidden)]
    pub separations: Vec<f64>,
}

impl Candidate {
    /// Measures a partition of these data.
    pub fn new(data: &Dataset<'_>, clustering: Clustering) -> Result<Self, FitError> {
        let labels = &clustering.labels;
        let aligned = clustering.rule.as_ref().and_then(Rule::aligned);
        let (silhouettes, mut separations) = match (aligned, clustering.scores()) {
            (Some(aligned), _) => (aligned.silhouettes(data, labels)?, Vec::new()),
            (_, Some(scores)) => (
                projection_silhouettes(scores, labels)?,
                separations(scores, labels)?,
            ),
            _ => (silhouettes(data, labels)?, Vec::new()),
        };
        if let Some(path) = clustering
            .path
            .as_ref()
            .filter(|_| clustering.route.is_some())
        {
            let pairs = neighbours(data, path.scores(), labels)?;
            separations = pairs.iter().map(|pair| pair.separation).collect();
        }
        let silhouette = silhouettes.iter().sum::<f64>() / silhouettes.len() as f64;
        Ok(Self {
            clustering,
            silhouettes,
            silhouette,
            separation: separations.iter().copied().reduce(f64::min),
            separations,
        })
    }
}

/// The chosen candidate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// Its position among the candidates.
    pub index: usize,
    /// Why, as a sentence.
    pub reason: String,
}

/// Chooses among candidates in ascending order of k, by their silhouettes: a clear interior peak;
/// failing that, a highest value at either end whose levels stand well apart; failing that, the
/// elbow. There is no choice without candidates.
///
/// The candidates of [`Auto`](crate::Auto) go by the levels that it found to stand apart.
pub fn choose_k(candidates: &[Candidate]) -> Option<Choice> {
    let last = candidates.len().checked_sub(1)?;
    let at = |index: usize| candidates[index].silhouette;
    let highest =
        |indices: Vec<usize>| indices.into_iter().max_by(|&a, &b| at(a).total_cmp(&at(b)));
    let choice = |index: usize, why: &str| {
        let k = candidates[index].clustering.k;
        Some(Choice {
            index,
            reason: format!("K = {k}: {why}"),
        })
    };
    if let Some(route) = candidates[0].clustering.route {
        let (index, why) = choose_by_route(candidates, route);
        return choice(index, &why);
    }
    if last == 0 {
        return choice(0, "the only number of levels tried.");
    }

    let top = highest((0..=last).collect())?;
    let is_peak = |&i: &usize| {
        let above_neighbours = at(i) - at(i - 1).max(at(i + 1));
        // A bump far below the top is noise in the tail, not structure.
        (above_neighbours >= PEAK_MARGIN && at(i) >= at(top) - 0.1) || i == top
    };
    if let Some(peak) = highest((1..last).filter(is_peak).collect()) {
        let [before, value, after] = [peak - 1, peak, peak + 1].map(at);
        let sides = format!("against {before:.2} and {after:.2} on either side");
        return choice(
            peak,
            &format!("the silhouette peaks there at {value:.2}, {sides}."),
        );
    }
    if last == 1
        || candidates[top]
            .separation
            .is_none_or(|gap| gap >= CLEAR_SEPARATION)
    {
        let edge = if top == last {
            " It is the largest K tried."
        } else {
            ""
        };
        return choice(
            top,
            &format!("the silhouette is highest there, at {:.2}.{edge}", at(top)),
        );
    }
    let bend = |i: usize| (at(0) + (at(last) - at(0)) * i as f64 / last as f64 - at(i)).abs();
    let elbow = (1..last).max_by(|&a, &b| bend(a).total_cmp(&bend(b)))?;
    choice(
        elbow,
        "the silhouette has no clear peak, so the data do not point to one K. This is its elbow, \
         where it bends most: a resolution, not a finding.",
    )
}

/// Without gaps any K is as true as another, and the middle of the range is neither extreme.
fn choose_by_route(candidates: &[Candidate], route: Route) -> (usize, String) {
    let Some(levels) = route.levels else {
        let which = match candidates {
            [_] => "the only number of levels tried",
            _ => "the middle of the range",
        };
        let why = "No clear gaps settle the number of levels, so K is a resolution, not a finding";
        return (candidates.len() / 2, format!("{which}. {why}."));
    };
    let miss = |index: &usize| candidates[*index].clustering.k.abs_diff(levels);
    let nearest = (0..candidates.len()).min_by_key(miss).unwrap_or_default();
    let why = match miss(&nearest) {
        0 => "that many levels stand apart.".to_owned(),
        _ => format!(
            "the nearest that was tried to the {levels} levels that stand apart, which -k {levels} gives."
        ),
    };
    (nearest, why)
}
