use crate::adaptation::Adaptation;
use crate::dataset::Dataset;
use crate::effect::{Effect, Scale, Scorer};
use crate::error::FitError;
use crate::kernels::{cluster_means, count_sizes};
use crate::labels::{checked_sizes, renumber};
use crate::line::cuts_between;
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
    /// What the method minimises: a within-cluster sum of squares, or PAM's sum of distances.
    pub objective: Option<f64>,
    /// The shared effect, for methods that estimate one.
    pub effect: Option<Effect>,
    /// How to label further curves.
    pub rule: Option<Rule>,
    /// Which direction the adaptive method took, and why.
    pub adaptation: Option<Adaptation>,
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
            notes: vec![],
        })
    }

    /// Clusters around centres, numbered by first appearance so that the start leaves no trace.
    pub(crate) fn around(
        labels: Vec<usize>,
        centres: Vec<Vec<f64>>,
        objective: f64,
    ) -> Result<Self, FitError> {
        let mut clustering = Self::from_labels(labels, centres.len(), false)?;
        let first: Vec<_> = (0..clustering.k)
            .map(|cluster| clustering.labels.iter().position(|&label| label == cluster))
            .collect();
        let mut order: Vec<usize> = (0..clustering.k).collect();
        order.sort_by_key(|&cluster| first[cluster]);
        clustering.objective = Some(objective);
        clustering.rule = Some(Rule::Nearest(centres));
        clustering.renumber(&order);
        Ok(clustering)
    }

    /// The number of curves in each cluster.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.k];
        count_sizes(&self.labels, &mut sizes);
        sizes
    }

    /// Turns the order of the levels, and the sign of the effect, around.
    pub fn reverse(&mut self) {
        self.renumber(&(0..self.k).rev().collect::<Vec<_>>());
        if let Some(Rule::Cuts(cuts)) = &mut self.rule {
            *cuts = cuts.iter().rev().map(|cut| -cut).collect();
        }
        if let Some(effect) = &mut self.effect {
            effect.reverse();
        }
    }

    /// Gives clusters that have no effect one to be read along: the first principal component.
    /// They are renumbered by their mean score on it, and keep their members.
    pub fn order_along_first_component(&mut self, data: &Dataset<'_>) -> Result<(), FitError> {
        if self.effect.is_some() {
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

    /// Adopts an effect, with the sign that makes the last level the one that moves most.
    pub(crate) fn attach(&mut self, data: &Dataset<'_>, effect: Effect) {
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
        if let Some(Rule::Nearest(centres)) = &mut self.rule {
            *centres = order.iter().map(|&old| centres[old].clone()).collect();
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
    let scores = &effect.scores;
    let labels = &clustering.labels;
    let mut centres = vec![0.0; k];
    cluster_means(scores, labels, &clustering.sizes(), &mut centres);
    let within = scores
        .iter()
        .zip(labels)
        .map(|(score, &label)| (score - centres[label]).powi(2));
    clustering.objective = Some(within.sum());
    clustering.rule = Some(Rule::Cuts(cuts_between(scores, labels, &centres)));
    clustering.attach(data, effect);
    Ok(clustering)
}
