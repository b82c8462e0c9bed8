use serde::{Deserialize, Serialize};

use crate::aligning::Timing;
use crate::dataset::Dataset;
use crate::effect::Scorer;
use crate::guide::Guide;
use crate::path::PathScorer;
use crate::rule::Rule;

/// All that is needed to score and label new curves, whatever the method. It is stored as two
/// fields, `scorer` and `rule`.
///
/// ```
/// use clusterers::{Auto, Clusterer, CurveSet, Dataset};
///
/// let rows = [1.0, 8.0, 1.5, 9.0].map(|slope| [0.0, slope, 2.0 * slope]);
/// let curves = CurveSet::from_rows(&[0.0, 1.0, 2.0], &rows)?;
/// let levels = Auto::default().cluster(&Dataset::new(&curves), 2, 0)?;
///
/// let classifier = levels.classifier().expect("an ordered method has one");
/// let (label, score) = classifier.classify(curves.curve(3));
/// assert_eq!((label, score), (1, levels.scores().unwrap()[3]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Classifier {
    pub(crate) scorer: AnyScorer,
    pub(crate) rule: Rule,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "`scorer` is not a whole filter, path or guide")]
pub(crate) enum AnyScorer {
    Straight(Scorer),
    Path(Box<PathScorer>),
    Guide(Box<Guide>),
}

/// What [`Classifier::classify_all`] finds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Classified {
    /// Each curve's cluster, from 0.
    pub labels: Vec<usize>,
    /// Each curve's score.
    pub scores: Vec<f64>,
    /// Each curve's timing, if the method aligns curves.
    pub timings: Option<Vec<Timing>>,
    /// Anything that the user should know about how they were reached.
    pub notes: Vec<String>,
}

impl Classifier {
    /// A curve's cluster, from 0, and its score. A method that was fitted to observed values needs
    /// [`classify_all`](Self::classify_all), or it gets the smooth curve's in their place.
    ///
    /// # Panics
    /// It may, unless the classifier [`fits`](Self::fits) the curve's number of coordinates.
    pub fn classify(&self, curve: &[f64]) -> (usize, f64) {
        let score = self.score(curve);
        (self.rule.label(curve, score), score)
    }

    /// The same for all the curves of a data set, by their [observed values](Dataset::with_observed)
    /// if the method goes by those.
    ///
    /// # Panics
    /// It may, unless the curves lie in the space of the fitted ones.
    pub fn classify_all(&self, data: &Dataset<'_>) -> Classified {
        let scores: Vec<f64> = data
            .curves()
            .iter()
            .map(|curve| self.score(curve))
            .collect();
        let (labels, timings, notes) = match self.rule.aligned() {
            Some(aligned) => {
                let (places, notes) = aligned.place(data);
                let (labels, timings) = places.into_iter().unzip();
                (labels, Some(timings), notes)
            }
            None => {
                let label = |(curve, &score)| self.rule.label(curve, score);
                (
                    data.curves().iter().zip(&scores).map(label).collect(),
                    None,
                    Vec::new(),
                )
            }
        };
        Classified {
            labels,
            scores,
            timings,
            notes,
        }
    }

    fn score(&self, curve: &[f64]) -> f64 {
        match &self.scorer {
            AnyScorer::Straight(scorer) => scorer.score(curve),
            AnyScorer::Path(scorer) => scorer.score(curve),
            AnyScorer::Guide(guide) => guide.signed(guide.estimate(curve).mean),
        }
    }

    /// The rule, which also gives a mixture's [`memberships`](Rule::memberships).
    pub fn rule(&self) -> &Rule {
        &self.rule
    }

    /// The guide, if the scores are its estimates.
    #[doc(hidden)]
    pub fn guide(&self) -> Option<&Guide> {
        match &self.scorer {
            AnyScorer::Guide(guide) => Some(guide),
            _ => None,
        }
    }

    /// Whether all its parts are for curves of `dimension` coordinates in `k` clusters. Check this
    /// after reading one from a file.
    pub fn fits(&self, dimension: usize, k: usize) -> bool {
        let scorer_fits = match &self.scorer {
            AnyScorer::Straight(scorer) => scorer.filter().len() == dimension,
            AnyScorer::Path(scorer) => scorer.fits(dimension),
            AnyScorer::Guide(guide) => guide.fits(dimension),
        };
        scorer_fits && self.rule.fits(dimension, k)
    }
}
