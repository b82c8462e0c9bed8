//! The assignment problem, by the Hungarian method's shortest augmenting paths.

/// The largest total of cells of which no two share a row or a column.
pub(super) fn most_matched(counts: &[Vec<usize>]) -> usize {
    let (rows, columns) = (counts.len(), counts[0].len());
    let count = |few: usize, many: usize| match rows <= columns {
        true => counts[few][many],
        false => counts[many][few],
    };
    let owners = solve(rows.min(columns), rows.max(columns), |few, many| {
        -(count(few, many) as f64)
    });
    let matched = owners.into_iter().zip(0..);
    matched
        .filter_map(|(owner, many)| Some(count(owner?, many)))
        .sum()
}

/// A row and a column for each of whichever there are more of, with the least total of some finite
/// costs. Every one of the others is used at least once.
#[doc(hidden)]
pub fn cheapest_matching(costs: &[Vec<f64>]) -> Vec<(usize, usize)> {
    let (rows, columns) = (costs.len(), costs[0].len());
    let (fewer, more) = (rows.min(columns), rows.max(columns));
    let cell = |few: usize, many: usize| {
        if rows <= columns {
            (few, many)
        } else {
            (many, few)
        }
    };
    let cost = |few: usize, many: usize| {
        let (row, column) = cell(few, many);
        costs[row][column]
    };
    let nearest = |many: usize| (0..fewer).min_by(|&a, &b| cost(a, many).total_cmp(&cost(b, many)));
    let nearest: Vec<usize> = (0..more).filter_map(nearest).collect();
    let owners = solve(fewer, more, |few, many| {
        cost(few, many) - cost(nearest[many], many)
    });
    (0..more)
        .map(|many| cell(owners[many].unwrap_or(nearest[many]), many))
        .collect()
}

/// The row of each column. Every row is matched, so there must be no more rows than columns.
fn solve(rows: usize, columns: usize, cost: impl Fn(usize, usize) -> f64) -> Vec<Option<usize>> {
    // Prices keep every cell's reduced cost from being negative, and make the matched cells' zero.
    let mut row_prices = vec![0.0; rows];
    let mut column_prices = vec![0.0; columns];
    let mut owners: Vec<Option<usize>> = vec![None; columns];
    for new_row in 0..rows {
        let mut slacks = vec![f64::INFINITY; columns];
        let mut came_from = vec![None; columns];
        let mut reached: Vec<(usize, usize)> = Vec::new();
        let mut open: Vec<usize> = (0..columns).collect();
        let mut free_column = loop {
            let last = reached.last();
            let row = last.map_or(new_row, |&(row, _)| row);
            for &column in &open {
                let cost = cost(row, column) - row_prices[row] - column_prices[column];
                if cost < slacks[column] {
                    slacks[column] = cost;
                    came_from[column] = last.map(|&(_, column)| column);
                }
            }
            // Among equals a free column comes first, since it ends the search.
            let rank = |at: usize| (slacks[open[at]], owners[open[at]].is_some());
            let nearer = |best: usize, at: usize| if rank(at) < rank(best) { at } else { best };
            let nearest = (1..open.len()).fold(0, nearer);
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
