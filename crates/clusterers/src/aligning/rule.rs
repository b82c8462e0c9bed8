use alignment::{Centre, Member, Series, Warp};
use serde::{Deserialize, Serialize};

use super::comparison::{Comparison, Metric};
use super::means::{at_positions, timed};
use super::result::Timing;
use crate::dataset::Dataset;
use crate::labels::renumber;

/// The parts of [`Rule::Aligned`](crate::Rule::Aligned).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct AlignedRule {
    #[serde(flatten)]
    pub(super) comparison: Comparison,
    /// They keep their order when the clusters are renumbered, so that ties go the same way.
    pub(super) centres: Vec<Centre>,
    /// Each centre's cluster.
    pub(super) labels: Vec<usize>,
    /// Each centre's timing on the clock that shifts count from.
    pub(super) clocks: Vec<Warp>,
}

/// One curve at even times, with one channel after another.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Overlay {
    /// As it was compared.
    pub before: Vec<f64>,
    /// With its mean's timing. It is NaN where it was not seen.
    pub after: Vec<f64>,
}

impl AlignedRule {
    /// Each curve's cluster and timing, and sentences on what the user should know of them.
    #[doc(hidden)]
    pub fn place(&self, data: &Dataset<'_>) -> (Vec<(usize, Timing)>, Vec<String>) {
        let (values, resampling) = self.comparison.grid.sample(data);
        let members = self.comparison.aligner(&values).assign(&self.centres, &[]);
        let mut notes = self.comparison.grid.account(&resampling);
        notes.extend(self.doubts(&values, &members));
        let place = |member: &Member| (self.labels[member.cluster], self.timing(member));
        (members.iter().map(place).collect(), notes)
    }

    /// Each curve before and after it is aligned.
    #[doc(hidden)]
    pub fn overlays(&self, data: &Dataset<'_>) -> Vec<Overlay> {
        let values = self.comparison.grid.sample(data).0;
        let aligner = self.comparison.aligner(&values);
        let overlay = |member: Member| {
            let centre = &self.centres[member.cluster];
            let clock = (self.comparison.metric).clock_of_mean(self.clocks[member.cluster]);
            let curve = values.curve(member.curve);
            Overlay {
                before: curve.to_vec(),
                after: at_positions(curve, &aligner.positions(centre, &timed(member, clock))),
            }
        };
        aligner
            .assign(&self.centres, &[])
            .into_iter()
            .map(overlay)
            .collect()
    }

    pub(super) fn timing(&self, member: &Member) -> Timing {
        let warp = member.found.warp.on(self.clocks[member.cluster]);
        let (metric, step) = (self.comparison.metric, self.comparison.grid.step());
        Timing {
            distance: member.found.loss.sqrt(),
            shift: (!matches!(metric, Metric::Dtw { .. })).then_some(warp.shift * step),
            stretch: matches!(metric, Metric::Affine { .. }).then_some(warp.stretch),
        }
    }

    /// Sentences on the curves whose cluster or timing means less than it seems to.
    pub(super) fn doubts(&self, values: &Series, members: &[Member]) -> Vec<String> {
        let mut doubts = Vec::new();
        let flat = (0..values.count())
            .filter(|&curve| values.is_flat(curve))
            .count();
        if flat > 0 && self.comparison.metric.ignores_size() {
            doubts.push(format!(
                "With no shape or timing to go by, as they are flat: {flat} of the curves. Their level means nothing, and they may take one of their own."
            ));
        }
        if self.comparison.metric == Metric::Shape && mostly_end_elsewhere(&self.comparison, values)
        {
            doubts.push(
                "Most curves end far from where they start. k-Shape pads a shifted curve with its \
                 mean, so their shifts are too small; aligned-kmeans finds them."
                    .to_owned(),
            );
        }
        if let Metric::Affine {
            max_shift,
            max_stretch,
            ..
        } = self.comparison.metric
        {
            let limits = self.comparison.limits(max_shift, max_stretch);
            let held = members
                .iter()
                .filter(|own| limits.hold(own.found.warp))
                .count();
            doubts.extend((held > 0).then(|| {
                format!("The warps of {held} of the curves stopped at a limit, and may be too small; `max_shift` and `max_stretch` set the limits.")
            }));
        }
        doubts
    }

    /// For a curve that is known only by its coordinates. Those of no curve get cluster 0.
    pub(crate) fn label(&self, curve: &[f64]) -> usize {
        let curves = self.comparison.grid.curve_set(curve);
        curves.map_or(0, |curves| self.place(&Dataset::new(&curves)).0[0].0)
    }

    pub(crate) fn fits(&self, dimension: usize, k: usize) -> bool {
        let (channels, points) = (self.comparison.grid.channels(), self.comparison.grid.points);
        let centre_fits = |Centre { values, .. }: &Centre| {
            let has_length = match self.comparison.metric {
                Metric::Affine { .. } => {
                    values.len() >= 2 * channels && values.len().is_multiple_of(channels)
                }
                _ => values.len() == channels * points,
            };
            // Beyond this, a sum of squares could overflow.
            has_length && values.iter().all(|value| value.abs() < 1e140)
        };
        self.comparison.fits(dimension)
            && k > 0
            && [self.centres.len(), self.labels.len(), self.clocks.len()] == [k; 3]
            && (0..k).all(|label| self.labels.contains(&label))
            && self.centres.iter().all(centre_fits)
    }

    /// Makes `order[0]` cluster 0, and so on.
    pub(crate) fn renumber(&mut self, order: &[usize]) {
        renumber(&mut self.labels, order);
    }
}

/// Whether most curves' ends, as they are compared, differ by over half of their range.
fn mostly_end_elsewhere(comparison: &Comparison, values: &Series) -> bool {
    let slopes = comparison.on_slopes.then(|| values.slopes());
    let values = slopes.as_ref().unwrap_or(values);
    let ends_elsewhere = |own: &&[f64]| {
        let extreme = |pick: fn(f64, f64) -> f64| own.iter().copied().fold(own[0], pick);
        2.0 * (own[own.len() - 1] - own[0]).abs() > extreme(f64::max) - extreme(f64::min)
    };
    let rows = (0..values.count()).flat_map(|curve| values.curve(curve).chunks(values.points()));
    2 * rows.filter(ends_elsewhere).count() > values.count() * values.channels()
}
