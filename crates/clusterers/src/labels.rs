//! Checking and renumbering the labels of a partition.

use crate::error::FitError;

/// Makes `order[0]` cluster 0, and so on.
pub(crate) fn renumber(labels: &mut [usize], order: &[usize]) {
    let mut new = vec![0; order.len()];
    for (position, &old) in order.iter().enumerate() {
        new[old] = position;
    }
    labels.iter_mut().for_each(|label| *label = new[*label]);
}

/// The size of each cluster up to the largest label, if these can be labels of `count` curves.
pub(crate) fn checked_sizes(labels: &[usize], count: usize) -> Result<Vec<usize>, FitError> {
    if labels.len() != count {
        return Err(FitError::Labels(format!(
            "there are {} labels for {count} curves",
            labels.len()
        )));
    }
    let largest = labels.iter().copied().max().unwrap_or(0);
    if largest >= count {
        return Err(FitError::Labels(
            "the labels name more clusters than there are curves".into(),
        ));
    }
    let mut sizes = vec![0; largest + 1];
    labels.iter().for_each(|&label| sizes[label] += 1);
    Ok(sizes)
}
