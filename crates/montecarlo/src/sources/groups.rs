//! How many curves each true group has, and in what order they come.

use analysis::numbers::sorted;
use clusterers::OptionError;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::limits::MAX_VALUES;

/// The sizes of `k` groups of `n` curves in all, falling geometrically from the first to the last
/// by a factor of `imbalance`. None is empty.
pub(super) fn sizes(n: usize, k: usize, imbalance: f64) -> Vec<usize> {
    let weight = |group: usize| imbalance.powf(-(group as f64) / (k - 1).max(1) as f64);
    let total: f64 = (0..k).map(weight).sum();
    let due: Vec<f64> = (0..k)
        .map(|group| n as f64 * weight(group) / total)
        .collect();
    let mut sizes = vec![1; k];
    for _ in k..n {
        let owed = |group: usize| due[group] - sizes[group] as f64;
        let more_owed = |most: usize, group: usize| {
            if owed(group) > owed(most) {
                group
            } else {
                most
            }
        };
        let next = (1..k).fold(0, more_owed);
        sizes[next] += 1;
    }
    sizes
}

/// Each curve's group, from 0, in random order.
pub(super) fn shuffled(sizes: &[usize], rng: &mut ChaCha8Rng) -> Vec<usize> {
    let members = |(group, &size)| std::iter::repeat_n(group, size);
    let mut groups: Vec<usize> = sizes.iter().enumerate().flat_map(members).collect();
    groups.shuffle(rng);
    groups
}

/// Groups as a sample's truth, which counts from 1.
pub(crate) fn truth(groups: &[usize]) -> Vec<f64> {
    groups.iter().map(|&group| (group + 1) as f64).collect()
}

/// Refuses `n` curves that would take too much memory at `key` numbers each.
pub(super) fn check_size(n: usize, key: &str, each: usize) -> Result<(), OptionError> {
    if n.saturating_mul(each) > MAX_VALUES {
        let message = format!("`n` times `{key}` is above {MAX_VALUES}; lower either");
        return Err(OptionError::new("n", message));
    }
    Ok(())
}

/// The groups that occur in a truth, ascending.
pub(super) fn distinct_groups(truth: &[f64]) -> Vec<f64> {
    let mut groups = sorted(truth.iter().copied().filter(|group| !group.is_nan()));
    groups.dedup();
    groups
}
