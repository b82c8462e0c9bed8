//! The assignment problem on a cross table, by the Hungarian method's shortest augmenting paths.

/// The largest total of cells of which no two share a row or a column.
pub(super) fn most_matched(counts: &[Vec<usize>]) -> usize {
    let rows = counts.len();
    let columns = counts[0].len();
    let count = |short: usize, long: usize| match rows <= columns {
        true => counts[short][long],
        false => counts[long][short],
    };
    let owners = solve(rows.min(columns), rows.max(columns), count);
    let matched = owners.iter().enumerate();
    matched
        .filter_map(|(long, &owner)| Some(count(owner?, long)))
        .sum()
}

/// For each of the `k` clusters of `other`, the cluster of `labels` that it stands for, in the
/// one-to-one matching that most curves agree with.
#[doc(hidden)]
pub fn best_matching(labels: &[usize], other: &[usize], k: usize) -> Vec<usize> {
    let mut counts = vec![vec![0; k]; k];
    for (&row, &column) in labels.iter().zip(other) {
        counts[row][column] += 1;
    }
    solve(k, k, |row, column| counts[row][column])
        .into_iter()
        .flatten()
        .collect()
}

/// Each column's row, if any. It matches every row, so there must be no more rows than columns.
fn solve(rows: usize, columns: usize, count: impl Fn(usize, usize) -> usize) -> Vec<Option<usize>> {
    // Prices keep every cell's reduced cost from being negative, and make the matched cells' zero.
    let mut row_prices = vec![0i64; rows];
    let mut column_prices = vec![0i64; columns];
    let mut owners: Vec<Option<usize>> = vec![None; columns];
    for new_row in 0..rows {
        let mut slacks = vec![i64::MAX; columns];
        let mut came_from = vec![None; columns];
        let mut reached: Vec<(usize, usize)> = Vec::new();
        let mut open: Vec<usize> = (0..columns).collect();
        let mut free_column = loop {
            let last = reached.last();
            let row = last.map_or(new_row, |&(row, _)| row);
            for &column in &open {
                let cost = -(count(row, column) as i64) - row_prices[row] - column_prices[column];
                if cost < slacks[column] {
                    slacks[column] = cost;
                    came_from[column] = last.map(|&(_, column)| column);
                }
            }
            // Among equals a free column comes first, since it ends the search.
            let rank = |&at: &usize| (slacks[open[at]], owners[open[at]].is_some());
            let nearest = (0..open.len()).min_by_key(rank).unwrap_or(0);
            let column = open.swap_remove(nearest);
            let step = slacks[column];
            row_prices[new_row] += step;
            for &(row, column) in &reached {
                row_prices[row] += step;
                column_prices[column] -= step;
            }
            open.iter().for_each(|&column| slacks[column] -= step);
            match owners[column] {
                Some(owner) => reached.push((owner, column)),
                None => break column,
            }
        };
        while let Some(previous) = came_from[free_column] {
            owners[free_column] = owners[previous];
            free_column = previous;
        }
        owners[free_column] = Some(new_row);
    }
    owners
}
