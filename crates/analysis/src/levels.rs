use clusterers::{Alignment, Clustering, CurveSet, Effect, Path, Rule, Timing};

/// The levels for one K, with the parts that every ordered result has.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct OrderedLevels<'a> {
    /// Their number.
    pub k: usize,
    /// Each curve's level, from 0.
    pub labels: &'a [usize],
    /// Each curve's score.
    pub scores: &'a [f64],
    /// The shared effect, for levels along a straight direction.
    pub effect: Option<&'a Effect>,
    /// The path, for levels along a curved one.
    pub path: Option<&'a Path>,
    /// The curves' timings and the levels' own means, for a method that aligns curves.
    pub alignment: Option<&'a Alignment>,
    /// How further curves get their level.
    pub rule: &'a Rule,
}

impl<'a> OrderedLevels<'a> {
    pub(crate) fn of(clustering: &'a Clustering) -> Self {
        let (Some(scores), Some(rule)) = (clustering.scores(), &clustering.rule) else {
            unreachable!("every built-in method gives a rule, and `Options::levels` adds scores")
        };
        Self {
            k: clustering.k,
            labels: &clustering.labels,
            scores,
            effect: clustering.effect.as_ref(),
            path: clustering.path.as_ref(),
            alignment: clustering.alignment.as_ref(),
            rule,
        }
    }

    /// The scores at which one level gives way to the next, if the score alone decides.
    pub fn cuts(&self) -> &'a [f64] {
        match self.rule {
            Rule::Cuts(cuts) => cuts,
            _ => &[],
        }
    }

    /// The positions of a level's curves.
    pub fn members(&self, level: usize) -> impl Iterator<Item = usize> + use<'a> {
        let labels = self.labels;
        (0..labels.len()).filter(move |&curve| labels[curve] == level)
    }

    /// The mean over a level's curves of a number that every curve has.
    pub fn mean_over(&self, level: usize, values: &[f64]) -> f64 {
        let total: f64 = self.members(level).map(|curve| values[curve]).sum();
        total / self.members(level).count() as f64
    }
}

/// The sum of some curves' squared distances from the centres of their levels. Curves that were
/// aligned have their distances in their `timings`.
pub(crate) fn inertia(
    curves: &CurveSet,
    labels: &[usize],
    centres: &[Vec<f64>],
    timings: Option<&[Timing]>,
) -> f64 {
    if let Some(timings) = timings {
        return timings.iter().map(|own| own.distance * own.distance).sum();
    }
    let pairs = curves
        .iter()
        .zip(labels)
        .flat_map(|(curve, &level)| curve.iter().zip(&centres[level]));
    pairs.map(|(z, centre)| (z - centre).powi(2)).sum()
}
