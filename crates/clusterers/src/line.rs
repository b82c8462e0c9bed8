//! Partitions of numbers on a line.

use std::ops::Range;

use crate::error::FitError;
use crate::kernels::label_by_cuts;

/// The partitions into 1, 2, … levels that have the least within-level sum of squares, found by
/// dynamic programming in O(k n log n). Equal values always share a level.
pub(crate) struct OptimalLevels {
    distinct: Vec<f64>,
    /// Before each distinct value and after the last: how many values, and their centred sum.
    prefix: Vec<(f64, f64)>,
    /// `layers[l][j]`: for the first `j` distinct values in `l + 1` levels, the largest
    /// between-level sum of squares, and where the last level starts.
    layers: Vec<Vec<(f64, usize)>>,
    min_size: f64,
}

impl OptimalLevels {
    pub(crate) fn new(values: &[f64], k: usize, min_size: usize) -> Result<Self, FitError> {
        let mut sorted = values.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let mean = sorted.iter().sum::<f64>() / sorted.len() as f64;
        let mut prefix = Vec::with_capacity(sorted.len() + 1);
        let mut running = (0.0, 0.0);
        prefix.push(running);
        for equal in sorted.chunk_by(|a, b| a == b) {
            let count = equal.len() as f64;
            running = (running.0 + count, running.1 + count * (equal[0] - mean));
            prefix.push(running);
        }
        sorted.dedup();

        let ends = prefix.len();
        let mut levels = Self {
            distinct: sorted,
            prefix,
            layers: vec![],
            min_size: min_size as f64,
        };
        let mut earliest_start = 0;
        for level in 0..k {
            let earliest_end = (earliest_start + 1..ends)
                .find(|&end| levels.is_large_enough(earliest_start, end))
                .ok_or(FitError::TooFewScores(k))?;
            let mut layer = vec![(f64::NEG_INFINITY, 0); ends];
            if level == 0 {
                (earliest_end..ends).for_each(|end| layer[end].0 = levels.gain(0, end));
            } else {
                // The last layer is only ever read at its end.
                let first_end = if level + 1 == k {
                    ends - 1
                } else {
                    earliest_end
                };
                levels.fill(&mut layer, first_end..ends, earliest_start..ends);
            }
            levels.layers.push(layer);
            earliest_start = earliest_end;
        }
        Ok(levels)
    }

    fn is_large_enough(&self, start: usize, end: usize) -> bool {
        self.prefix[end].0 - self.prefix[start].0 >= self.min_size
    }

    fn gain(&self, start: usize, end: usize) -> f64 {
        let (before, after) = (self.prefix[start], self.prefix[end]);
        (after.1 - before.1).powi(2) / (after.0 - before.0)
    }

    /// The best start never falls as the end rises, so the middle end splits the starts in two.
    fn fill(&self, layer: &mut [(f64, usize)], ends: Range<usize>, starts: Range<usize>) {
        if ends.is_empty() {
            return;
        }
        let previous = &self.layers[self.layers.len() - 1];
        let end = ends.start.midpoint(ends.end);
        let mut best = (f64::NEG_INFINITY, starts.start);
        let possible = starts.start..starts.end.min(end);
        for start in possible.take_while(|&start| self.is_large_enough(start, end)) {
            let total = previous[start].0 + self.gain(start, end);
            if total > best.0 {
                best = (total, start);
            }
        }
        layer[end] = best;
        self.fill(layer, ends.start..end, starts.start..best.1 + 1);
        self.fill(layer, end + 1..ends.end, best.1..starts.end);
    }

    pub(crate) fn between_squares(&self) -> f64 {
        self.layers[self.layers.len() - 1][self.distinct.len()].0
    }

    /// The largest value of each level but the last.
    pub(crate) fn cuts(&self) -> Vec<f64> {
        let mut end = self.distinct.len();
        let mut cuts: Vec<f64> = self.layers[1..]
            .iter()
            .rev()
            .map(|layer| {
                end = layer[end].1;
                self.distinct[end - 1]
            })
            .collect();
        cuts.reverse();
        cuts
    }
}

/// Each value's level in the partition with the least sum of squares within `k` levels.
pub(crate) fn optimal_labels(values: &[f64], k: usize) -> Result<Vec<usize>, FitError> {
    let mut labels = vec![0; values.len()];
    label_by_cuts(
        values,
        &OptimalLevels::new(values, k, 1)?.cuts(),
        &mut labels,
    );
    Ok(labels)
}

/// Each value's level among `k` of equal size, or as near as it comes if equal values share one.
pub(crate) fn equal_labels(values: &[f64], k: usize) -> Result<Vec<usize>, FitError> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    // Each place at which a level can end, as the number of values before it.
    let ends: Vec<usize> = (1..sorted.len())
        .filter(|&end| sorted[end - 1] < sorted[end])
        .collect();
    let mut cuts = Vec::new();
    let mut earliest = 0;
    for level in 1..k {
        let leaving_enough = (ends.len() + level + 1).saturating_sub(k);
        let miss = |&at: &usize| (ends[at] * k).abs_diff(level * sorted.len());
        let best = (earliest..leaving_enough)
            .min_by_key(miss)
            .ok_or(FitError::TooFewScores(k))?;
        cuts.push(sorted[ends[best] - 1]);
        earliest = best + 1;
    }
    let mut labels = vec![0; values.len()];
    label_by_cuts(values, &cuts, &mut labels);
    Ok(labels)
}

/// Cut points that give these labels back: midway between neighbouring centres where that
/// separates the levels, and otherwise midway across the gap between them.
pub(crate) fn cuts_between(scores: &[f64], labels: &[usize], centres: &[f64]) -> Vec<f64> {
    let mut extents = vec![(f64::INFINITY, f64::NEG_INFINITY); centres.len()];
    for (&score, &label) in scores.iter().zip(labels) {
        extents[label] = (extents[label].0.min(score), extents[label].1.max(score));
    }
    (1..centres.len())
        .map(|upper| {
            let (below, above) = (extents[upper - 1].1, extents[upper].0);
            let middle = centres[upper - 1].midpoint(centres[upper]);
            if below < middle && middle < above {
                middle
            } else {
                // Between neighbouring floating-point numbers, the midpoint may be the upper one.
                below.midpoint(above).min(above.next_down())
            }
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn within(level: &[f64]) -> f64 {
        let mean = level.iter().sum::<f64>() / level.len() as f64;
        level.iter().map(|x| (x - mean).powi(2)).sum()
    }

    fn brute_force(sorted: &[f64], k: usize, min_size: usize) -> f64 {
        if k == 1 {
            return if sorted.len() >= min_size {
                within(sorted)
            } else {
                f64::INFINITY
            };
        }
        (min_size..sorted.len())
            .filter(|&at| sorted[at - 1] < sorted[at])
            .map(|at| within(&sorted[..at]) + brute_force(&sorted[at..], k - 1, min_size))
            .fold(f64::INFINITY, f64::min)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn agrees_with_brute_force(
            values in prop::collection::vec((0..25).prop_map(|x| f64::from(x * x)), 1..22),
            k in 2..6usize,
            min_size in 1..4usize,
        ) {
            let mut sorted = values.clone();
            sorted.sort_by(f64::total_cmp);
            let found = OptimalLevels::new(&values, k, min_size).map(|levels| {
                let cuts = levels.cuts();
                let level = |x: &f64| cuts.partition_point(|cut| cut < x);
                sorted.chunk_by(|a, b| level(a) == level(b)).map(within).sum::<f64>()
            });
            let least = brute_force(&sorted, k, min_size);
            match found {
                Ok(found) => prop_assert!((found - least).abs() < 1e-7, "{found} against {least}"),
                Err(_) => prop_assert!(least.is_infinite()),
            }
        }
    }
}
