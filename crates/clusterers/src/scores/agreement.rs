use super::matching::most_matched;
use super::permutation::{Cluster, MOST_PERMUTED, best_positions};
use crate::error::FitError;

const MAX_CELLS: usize = 10_000_000;

/// The cross table of true against estimated levels, from which every agreement score follows.
///
/// ```
/// use clusterers::scores::Agreement;
///
/// let agreement = Agreement::new(&[1.0, 1.0, 2.0, 2.0, 3.0], &[2.0, 2.0, 1.0, 1.0, 3.0])?;
/// assert!(agreement.correlation() < 0.5);
/// assert_eq!(agreement.permuted_correlation()?, 1.0);
/// assert_eq!(agreement.ari(), 1.0);
/// assert_eq!(agreement.error_rate(), 0.0);
/// # Ok::<(), clusterers::FitError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Agreement {
    true_levels: Vec<f64>,
    estimated_levels: Vec<f64>,
    counts: Vec<Vec<usize>>,
}

impl Agreement {
    /// Counts each pair of a true and an estimated level.
    pub fn new(truth: &[f64], estimate: &[f64]) -> Result<Self, FitError> {
        let fault = |message: &str| Err(FitError::Labels(message.to_owned()));
        if truth.len() != estimate.len() || truth.is_empty() {
            return fault("there must be as many estimated levels as true ones, and at least one");
        }
        if !truth
            .iter()
            .chain(estimate)
            .all(|level| level.abs() < 1e100)
        {
            return fault("levels must be finite numbers");
        }
        let (true_levels, estimated_levels) = (distinct(truth), distinct(estimate));
        if true_levels.len() * estimated_levels.len() > MAX_CELLS {
            return fault("there are too many different levels to cross-tabulate");
        }
        let mut counts = vec![vec![0; estimated_levels.len()]; true_levels.len()];
        let index = |levels: &[f64], level: &f64| levels.partition_point(|other| other < level);
        for (truth, estimate) in truth.iter().zip(estimate) {
            counts[index(&true_levels, truth)][index(&estimated_levels, estimate)] += 1;
        }
        Ok(Self {
            true_levels,
            estimated_levels,
            counts,
        })
    }

    /// The true levels that occur, ascending.
    pub fn true_levels(&self) -> &[f64] {
        &self.true_levels
    }

    /// The estimated levels that occur, ascending.
    pub fn estimated_levels(&self) -> &[f64] {
        &self.estimated_levels
    }

    /// A row per true level, and a column per estimated level.
    pub fn counts(&self) -> &[Vec<usize>] {
        &self.counts
    }

    /// Pearson's correlation in the estimate's own order, up to reversal. It is 0 when either
    /// side has a single level.
    pub fn correlation(&self) -> f64 {
        self.correlation_at(&self.estimated_levels)
    }

    /// The largest correlation over all ways to deal the estimated levels out among the clusters.
    /// The search is exact, and accepts up to [`MOST_PERMUTED`] clusters.
    pub fn permuted_correlation(&self) -> Result<f64, FitError> {
        let k = self.estimated_levels.len();
        if k > MOST_PERMUTED {
            return Err(FitError::Labels(format!(
                "the permuted correlation takes at most {MOST_PERMUTED} clusters, not {k}"
            )));
        }
        let clusters: Vec<_> = (0..k)
            .map(|column| {
                let size = self.column_total(column);
                let cells = self.counts.iter().zip(&self.true_levels);
                let total: f64 = cells.map(|(row, level)| row[column] as f64 * level).sum();
                Cluster {
                    size,
                    mean: total / size,
                }
            })
            .collect();
        Ok(self.correlation_at(&best_positions(&clusters, &self.estimated_levels)))
    }

    /// Hubert and Arabie's adjusted Rand index.
    pub fn ari(&self) -> f64 {
        let pairs = |count: f64| count * (count - 1.0) / 2.0;
        let row_totals = self.row_totals();
        let both: f64 = self
            .counts
            .iter()
            .flatten()
            .map(|&count| pairs(count as f64))
            .sum();
        let in_truth: f64 = row_totals.clone().map(pairs).sum();
        let in_estimate: f64 = (0..self.estimated_levels.len())
            .map(|column| pairs(self.column_total(column)))
            .sum();
        if both == in_truth && both == in_estimate {
            return 1.0;
        }
        let expected = in_truth * in_estimate / pairs(row_totals.sum());
        (both - expected) / (in_truth.midpoint(in_estimate) - expected)
    }

    /// The mutual information over the arithmetic mean of the two entropies: 0 for independent
    /// partitions, and 1 for equal ones, whatever their numbering.
    pub fn nmi(&self) -> f64 {
        let total: f64 = self.row_totals().sum();
        let columns = (0..self.estimated_levels.len()).map(|column| self.column_total(column));
        let cells = self.counts.iter().flatten().map(|&count| count as f64);
        let apart = entropy(self.row_totals(), total) + entropy(columns, total);
        if apart == 0.0 {
            return 1.0;
        }
        let mutual = apart - entropy(cells, total);
        (2.0 * mutual / apart).clamp(0.0, 1.0)
    }

    /// The share of curves that are misplaced under the best one-to-one matching of estimated to
    /// true levels. Where one side has more levels, the curves of those left over are misplaced.
    pub fn error_rate(&self) -> f64 {
        let total: f64 = self.row_totals().sum();
        (total - most_matched(&self.counts) as f64) / total
    }

    fn row_totals(&self) -> impl Iterator<Item = f64> + Clone {
        self.counts
            .iter()
            .map(|row| row.iter().sum::<usize>() as f64)
    }

    fn column_total(&self, column: usize) -> f64 {
        self.counts.iter().map(|row| row[column]).sum::<usize>() as f64
    }

    /// Whole-number levels keep every sum exact, so that full agreement gives exactly 1.
    fn correlation_at(&self, positions: &[f64]) -> f64 {
        let [mut n, mut x, mut y, mut xx, mut yy, mut xy] = [0.0; 6];
        for (row, level) in self.counts.iter().zip(&self.true_levels) {
            for (&count, position) in row.iter().zip(positions) {
                let count = count as f64;
                let a = level - self.true_levels[0];
                let b = position - positions[0];
                n += count;
                x += count * a;
                y += count * b;
                xx += count * a * a;
                yy += count * b * b;
                xy += count * a * b;
            }
        }
        let spread = ((n * xx - x * x) * (n * yy - y * y)).sqrt();
        if spread > 0.0 {
            ((n * xy - x * y).abs() / spread).min(1.0)
        } else {
            0.0
        }
    }
}

fn entropy(counts: impl Iterator<Item = f64>, total: f64) -> f64 {
    let shares = counts
        .filter(|&count| count > 0.0)
        .map(|count| count / total);
    shares.map(|share| -share * share.ln()).sum()
}

fn distinct(levels: &[f64]) -> Vec<f64> {
    let mut sorted = levels.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted.dedup();
    sorted
}
