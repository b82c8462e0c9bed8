use crate::adaptation::Adaptation;
use crate::aligning::Alignment;
use crate::classifier::{AnyScorer, Classifier};
use crate::dataset::Dataset;
use crate::effect::{Axis, Effect, Scale, Scorer};
use crate::error::FitError;
use crate::guide::Guidance;
use crate::kernels::{cluster_means, count_sizes};
use crate::labels::{checked_sizes, renumber};
use crate::line::{cuts_between, optimal_labels};
use crate::path::Path;
use crate::route::Route;
use crate::rule::Rule;

/// A partition of curves into `k` clusters, and what the method learnt on the way.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Clustering {
    /// Each curve's cluster, from 0.
    pub labels: Vec<usize>,
    /// The number of clusters.
    pub k: usize,
    /// Whether the clusters' numbers are levels, from lowest to highest.
    pub ordered: bool,
    /// What the method minimises: a within-cluster sum of squares, PAM's sum of distances, or a
    /// mixture's negative log-likelihood.
    pub objective: Option<f64>,
    /// The shared effect, for methods that estimate one.
    pub effect: Option<Effect>,
    /// The curved path, for levels that lie along one. They then have no effect.
    pub path: Option<Path>,
    /// The estimates, for levels that follow known curves. They then have no effect and no path.
    #[doc(hidden)]
    pub guidance: Option<Guidance>,
    /// The curves' timings and the clusters' own means, for methods that align curves.
    pub alignment: Option<Alignment>,
    /// How to label further curves.
    pub rule: Option<Rule>,
    /// Which direction the adaptive method took, and why.
    pub adaptation: Option<Adaptation>,
    /// Which order [`Auto`](crate::Auto) took, and why.
    pub route: Option<Route>,
    /// Anything that the user should know about how the result was reached.
    pub notes: Vec<String>,
}

impl Clustering {
    /// The result of a method defined outside this crate. Labels run from 0, and all `k` occur.
    pub fn from_labels(labels: Vec<usize>, k: usize, ordered: bool) -> Result<Self, FitError> {
        let used = checked_sizes(&labels, labels.len())?
            .iter()
            .filter(|&&size| size > 0)
            .count();
        if used != k || labels.iter().any(|&label| label >= k) {
            return Err(FitError::Labels(format!(
                "the labels name {used} clusters, not {k}"
            )));
        }
        Ok(Self {
            labels,
            k,
            ordered,
            objective: None,
            effect: None,
            rule: None,
            adaptation: None,
            path: None,
            guidance: None,
            alignment: None,
            route: None,
            notes: vec![],
        })
    }

    /// Clusters around centres.
    pub(crate) fn around(
        labels: Vec<usize>,
        centres: Vec<Vec<f64>>,
        objective: f64,
    ) -> Result<Self, FitError> {
        Self::unordered(labels, centres.len(), Rule::Nearest(centres), objective)
    }

    /// Clusters that are numbered by first appearance, so that the start leaves no trace.
    pub(crate) fn unordered(
        labels: Vec<usize>,
        k: usize,
        rule: Rule,
        objective: f64,
    ) -> Result<Self, FitError> {
        Ok(Self::from_labels(labels, k, false)?.in_order_of_appearance(rule, objective))
    }

    pub(crate) fn in_order_of_appearance(mut self, rule: Rule, objective: f64) -> Self {
        let first: Vec<_> = (0..self.k)
            .map(|cluster| self.labels.iter().position(|&label| label == cluster))
            .collect();
        let mut order: Vec<usize> = (0..self.k).collect();
        order.sort_by_key(|&cluster| first[cluster]);
        self.objective = Some(objective);
        self.rule = Some(rule);
        self.renumber(&order);
        self
    }

    /// The number of curves in each cluster.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.k];
        count_sizes(&self.labels, &mut sizes);
        sizes
    }

    /// Each curve's score along the effect or the path, or its estimate. Clusters that have none get scores from
    /// [`order_along_first_component`](Self::order_along_first_component).
    pub fn scores(&self) -> Option<&[f64]> {
        let straight = self.effect.as_ref().map(|effect| &effect.scores[..]);
        let guided = self.guidance.as_ref().map(|guidance| &guidance.scores[..]);
        straight.or(self.path.as_ref().map(Path::scores)).or(guided)
    }

    /// How to score and label new curves, if there are [`scores`](Self::scores) and a rule. It
    /// gives the fitted curves their own scores and labels.
    pub fn classifier(&self) -> Option<Classifier> {
        let scorer = match (&self.effect, &self.guidance) {
            (Some(effect), _) => AnyScorer::Straight(effect.scorer.clone()),
            (_, Some(guidance)) => AnyScorer::Guide(Box::new(guidance.guide.clone())),
            _ => AnyScorer::Path(Box::new(self.path.as_ref()?.scorer().clone())),
        };
        Some(Classifier {
            scorer,
            rule: self.rule.clone()?,
        })
    }

    /// Each cluster's mean curve. For a method that aligns curves, it is the method's own mean.
    pub fn means(&self, data: &Dataset<'_>) -> Result<Vec<Vec<f64>>, FitError> {
        if let Some(alignment) = &self.alignment {
            return alignment.means_in(data.curves().space());
        }
        let points = data.centred();
        let sizes = checked_sizes(&self.labels, points.count())?;
        let centres = points.cluster_centres(&self.labels, &sizes);
        let centres = centres.chunks_exact(points.dimension());
        Ok(centres.map(|centre| data.uncentre(centre)).collect())
    }

    /// Turns the order of the levels around, and the sign of the scores and the effect with it.
    pub fn reverse(&mut self) {
        self.renumber(&(0..self.k).rev().collect::<Vec<_>>());
        if let Some(Rule::Cuts(cuts)) = &mut self.rule {
            *cuts = cuts.iter().rev().map(|cut| -cut).collect();
        }
        if let Some(effect) = &mut self.effect {
            effect.reverse();
        }
        if let Some(path) = &mut self.path {
            path.reverse();
        }
        if let Some(guidance) = &mut self.guidance {
            guidance.reverse();
        }
    }

    /// Gives clusters that have no order one to be read along: the first principal component.
    /// They are renumbered by their mean score on it, and keep their members. Ordered levels stay
    /// as they are.
    pub fn order_along_first_component(&mut self, data: &Dataset<'_>) -> Result<(), FitError> {
        if self.ordered || self.effect.is_some() {
            return Ok(());
        }
        checked_sizes(&self.labels, data.curves().count())?;
        let direction = data.fpca()?.components()[0].clone();
        let scorer = Scorer::new(data, direction.clone(), Scale::Linear);
        let amplitudes = Effect::new(
            data,
            &self.labels,
            &self.sizes(),
            direction.clone(),
            scorer.clone(),
        )
        .amplitudes;
        let mut order: Vec<usize> = (0..self.k).collect();
        order.sort_by(|&a, &b| amplitudes[a].total_cmp(&amplitudes[b]));
        self.renumber(&order);
        self.attach(
            data,
            Effect::new(data, &self.labels, &self.sizes(), direction, scorer),
        );
        Ok(())
    }

    /// The same order, with other ascending intervals of its scores as levels.
    pub(crate) fn recut(
        mut self,
        data: &Dataset<'_>,
        labels: Vec<usize>,
    ) -> Result<Self, FitError> {
        let k = self.k;
        let recut = match (self.effect.take(), self.path.take()) {
            (Some(effect), _) => ordered_levels(data, labels, k, effect.direction, effect.scorer)?,
            (None, Some(path)) => levels_along_path(labels, k, path)?,
            (None, None) => guided_levels(
                labels,
                k,
                self.guidance.take().ok_or(FitError::TooFewScores(k))?,
            )?,
        };
        Ok(recut.with_notes_of(self))
    }

    /// Keeps what a method said about its result, when that is given another form.
    pub(crate) fn with_notes_of(self, source: Self) -> Self {
        Self {
            adaptation: source.adaptation,
            route: source.route,
            notes: source.notes,
            ..self
        }
    }

    /// Adopts an effect, with the sign that makes the last level the one that moves most.
    fn attach(&mut self, data: &Dataset<'_>, effect: Effect) {
        let backwards = effect.points_backwards(data);
        self.effect = Some(effect);
        self.ordered = true;
        if backwards {
            self.reverse();
        }
    }

    /// Makes `order[0]` cluster 0, and so on.
    fn renumber(&mut self, order: &[usize]) {
        renumber(&mut self.labels, order);
        if let Some(rule) = &mut self.rule {
            rule.renumber(order);
        }
        if let Some(alignment) = &mut self.alignment {
            alignment.renumber(order);
        }
    }
}

/// The whole result for labels that are ascending intervals of the scorer's scores.
pub(crate) fn ordered_levels(
    data: &Dataset<'_>,
    labels: Vec<usize>,
    k: usize,
    direction: Vec<f64>,
    scorer: Scorer,
) -> Result<Clustering, FitError> {
    let mut clustering = Clustering::from_labels(labels, k, true)?;
    let effect = Effect::new(
        data,
        &clustering.labels,
        &clustering.sizes(),
        direction,
        scorer,
    );
    record_cuts(&mut clustering, &effect.scores);
    clustering.attach(data, effect);
    Ok(clustering)
}

/// The whole result for labels that are ascending intervals of the path's scores.
pub(crate) fn levels_along_path(
    labels: Vec<usize>,
    k: usize,
    path: Path,
) -> Result<Clustering, FitError> {
    let mut clustering = Clustering::from_labels(labels, k, true)?;
    record_cuts(&mut clustering, path.scores());
    clustering.path = Some(path);
    Ok(clustering)
}

/// The whole result for labels that are ascending intervals of the estimates.
pub(crate) fn guided_levels(
    labels: Vec<usize>,
    k: usize,
    guidance: Guidance,
) -> Result<Clustering, FitError> {
    let mut clustering = Clustering::from_labels(labels, k, true)?;
    record_cuts(&mut clustering, &guidance.scores);
    clustering.guidance = Some(guidance);
    Ok(clustering)
}

/// The best `k` levels along an axis.
pub(crate) fn levels_along_axis(
    data: &Dataset<'_>,
    axis: Axis,
    scale: Scale,
    k: usize,
) -> Result<Clustering, FitError> {
    let scorer = Scorer::new(data, axis.filter, scale);
    let labels = optimal_labels(&scorer.scores(data), k)?;
    ordered_levels(data, labels, k, axis.direction, scorer)
}

fn record_cuts(clustering: &mut Clustering, scores: &[f64]) {
    let labels = &clustering.labels;
    let mut centres = vec![0.0; clustering.k];
    cluster_means(scores, labels, &clustering.sizes(), &mut centres);
    let within = scores
        .iter()
        .zip(labels)
        .map(|(score, &label)| (score - centres[label]).powi(2));
    clustering.objective = Some(within.sum());
    clustering.rule = Some(Rule::Cuts(cuts_between(scores, labels, &centres)));
}
