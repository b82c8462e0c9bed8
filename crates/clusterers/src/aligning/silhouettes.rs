//! Silhouettes in a method's own distance.

use alignment::{Member, Warp};

use super::comparison::Metric;
use super::rule::AlignedRule;
use crate::dataset::Dataset;
use crate::error::FitError;
use crate::labels::checked_sizes;
use crate::scores::silhouette;

/// Up to this many curves, all pairs take about as long as finding the clusters does.
const MAX_IN_FULL: usize = 1000;
const SAMPLE_PER_CLUSTER: usize = 100;

impl AlignedRule {
    /// Among many curves, the distance to a cluster is that to a sample of its members.
    pub(crate) fn silhouettes(
        &self,
        data: &Dataset<'_>,
        labels: &[usize],
    ) -> Result<Vec<f64>, FitError> {
        let (comparison, count) = (&self.comparison, data.curves().count());
        let sizes = checked_sizes(labels, count)?;
        let aligner = comparison.aligner(&comparison.grid.sample(data).0);
        let (mut warps, mut shared): (Vec<Warp>, _) = (Vec::new(), None);
        if matches!(comparison.metric, Metric::Affine { .. }) {
            let timed = |own: &Member| own.found.warp.on(self.clocks[own.cluster]);
            warps.extend(aligner.assign(&self.centres, &[]).iter().map(timed));
        } else if count <= MAX_IN_FULL {
            // These distances are the same for every K.
            let all = || {
                Ok(Vec::from_iter(
                    (0..count).map(|from| aligner.distances(from, &[])),
                ))
            };
            shared = Some(data.once_for(comparison.clone(), all)?);
        }
        let mut totals = vec![vec![0.0; count]; sizes.len()];
        for (cluster, totals) in totals.iter_mut().enumerate() {
            let members = (0..count).filter(|&curve| labels[curve] == cluster);
            let sample: Vec<usize> = match count {
                ..=MAX_IN_FULL => members.collect(),
                _ => members
                    .step_by(sizes[cluster].div_ceil(SAMPLE_PER_CLUSTER).max(1))
                    .collect(),
            };
            let weight = sizes[cluster] as f64 / sample.len() as f64;
            for from in sample {
                let row = match &shared {
                    Some(all) => &all[from],
                    None => &aligner.distances(from, &warps),
                };
                totals
                    .iter_mut()
                    .zip(row)
                    .for_each(|(total, distance)| *total += weight * distance);
            }
        }
        let of_curve =
            |curve: usize| silhouette(labels[curve], &sizes, |cluster| totals[cluster][curve]);
        Ok((0..count).map(of_curve).collect())
    }
}
