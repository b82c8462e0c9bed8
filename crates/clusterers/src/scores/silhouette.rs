use crate::dataset::{Dataset, MOST_EXACT_CURVES};
use crate::error::FitError;
use crate::kernels::{add_scaled, buffer, vectorised};
use crate::labels::checked_sizes;

const SAMPLE_PER_CLUSTER: usize = 1000;

/// Each curve's silhouette in L². A curve alone in its cluster has 0.
///
/// Above [`MOST_EXACT_CURVES`] curves, the mean distance to a cluster is that to at most
/// 1,000 of its members, evenly spaced in the order given.
pub fn silhouettes(data: &Dataset<'_>, labels: &[usize]) -> Result<Vec<f64>, FitError> {
    let points = data.centred();
    let sizes = checked_sizes(labels, points.count())?;
    let stride = points.stride();
    let mut totals = buffer(0.0, sizes.len() * stride);
    if points.count() <= MOST_EXACT_CURVES {
        vectorised!(data.distances().for_each_row(
            points,
            #[inline(always)]
            |curve, row| add_scaled(&mut totals[labels[curve] * stride..], 1.0, row)
        ));
    } else {
        let mut rows = buffer(0.0, 4 * stride);
        for (cluster, totals) in totals.chunks_exact_mut(stride).enumerate() {
            let members = (0..labels.len()).filter(|&curve| labels[curve] == cluster);
            let step = sizes[cluster].div_ceil(SAMPLE_PER_CLUSTER).max(1);
            let sample: Vec<usize> = members.step_by(step).collect();
            let weight = sizes[cluster] as f64 / sample.len() as f64;
            for block in sample.chunks(4) {
                points.distances(&points.gather(block), &mut rows);
                for row in rows.chunks_exact(stride).take(block.len()) {
                    vectorised!(add_scaled(totals, weight, row));
                }
            }
        }
    }
    let curves = labels.iter().enumerate();
    Ok(curves
        .map(|(i, &own)| silhouette(own, &sizes, |c| totals[c * stride + i]))
        .collect())
}

/// Each curve's silhouette by its score alone, in O(n log n + nk).
///
/// ```
/// let silhouettes = clusterers::scores::projection_silhouettes(&[0.0, 1.0, 5.0], &[0, 0, 1])?;
/// assert_eq!(silhouettes, [0.8, 0.75, 0.0]);
/// # Ok::<(), clusterers::FitError>(())
/// ```
pub fn projection_silhouettes(scores: &[f64], labels: &[usize]) -> Result<Vec<f64>, FitError> {
    let sizes = checked_sizes(labels, scores.len())?;
    let mut ascending: Vec<(f64, usize)> = scores.iter().copied().zip(0..).collect();
    ascending.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

    // Measuring each cluster from its own lowest score keeps the running sums small.
    let mut origins = vec![0.0; sizes.len()];
    for &(score, curve) in ascending.iter().rev() {
        origins[labels[curve]] = score;
    }
    // Per cluster: its members above the sweep less those below, by count and by summed score.
    let mut balances: Vec<(f64, f64)> = sizes.iter().map(|&size| (size as f64, 0.0)).collect();
    for (score, &label) in scores.iter().zip(labels) {
        balances[label].1 += score - origins[label];
    }
    let mut silhouettes = vec![0.0; scores.len()];
    for (score, curve) in ascending {
        let own = labels[curve];
        let total = |cluster: usize| {
            let (count, sum) = balances[cluster];
            sum - count * (score - origins[cluster])
        };
        silhouettes[curve] = silhouette(own, &sizes, total);
        balances[own].0 -= 2.0;
        balances[own].1 -= 2.0 * (score - origins[own]);
    }
    Ok(silhouettes)
}

/// One curve's silhouette, from its total distance to each cluster's members.
pub(crate) fn silhouette(own: usize, sizes: &[usize], total: impl Fn(usize) -> f64) -> f64 {
    let others = (0..sizes.len()).filter(|&cluster| cluster != own && sizes[cluster] > 0);
    let nearest = others
        .map(|c| total(c) / sizes[c] as f64)
        .fold(f64::INFINITY, f64::min);
    let within = total(own) / (sizes[own] - 1) as f64;
    let value = (nearest - within) / nearest.max(within);
    if sizes[own] > 1 && value.is_finite() {
        value
    } else {
        0.0
    }
}
