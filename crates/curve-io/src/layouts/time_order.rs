//! How the times of a column run from row to row.

use crate::cells::axis::{POINTS_PER_REPEAT, carry_clock, start_again};
use crate::cells::names;
use crate::cells::series::Series;
use crate::grid::rows::Row;
use crate::options::ReadOptions;
use crate::tables::frame::Frame;

#[derive(Default)]
pub(crate) struct TimeOrder {
    /// One way throughout, but for the odd repeat.
    pub(crate) is_ordered: bool,
    /// The rows at which the times start again, if they do nothing else out of order.
    pub(crate) restarts: Vec<usize>,
    pub(crate) distinct: usize,
}

impl TimeOrder {
    pub(super) fn of(frame: &Frame, column: usize, options: &ReadOptions) -> Self {
        // A fault in the times is reported when they are read in earnest.
        let Ok(times) = frame.times(column, &mut Vec::new()) else {
            return Self {
                is_ordered: true,
                ..Self::default()
            };
        };
        // A run that is stopped early leaves rows with a time, and at most a temperature.
        let has_temperature = frame
            .names
            .get(column + 1)
            .is_some_and(|name| names::is_temperature(name));
        let before_values = column + 1 + usize::from(has_temperature);
        let has_values = |&row: &Row| {
            before_values >= frame.width || frame.grid.cells(row).filled_width() > before_values
        };
        let end = frame
            .body
            .iter()
            .rposition(has_values)
            .map_or(0, |last| last + 1);
        let timed = times
            .values
            .into_iter()
            .take(end)
            .enumerate()
            .filter(|(_, time)| !time.is_nan());
        let (rows, mut values): (Vec<usize>, Vec<f64>) = timed.unzip();
        if times.on_clock {
            carry_clock(&mut values);
        }
        let steps = || values.windows(2).map(|pair| pair[1] - pair[0]);
        let ties = steps().filter(|&step| step == 0.0).count();
        let falls = steps().filter(|&step| step < 0.0).count();
        let direction = if falls * 2 > steps().count() - ties {
            -1.0
        } else {
            1.0
        };
        let backs: Vec<usize> = (1..)
            .zip(steps())
            .filter(|(_, step)| step * direction < 0.0)
            .map(|(index, _)| index)
            .collect();
        let has_few_ties =
            options.repeats.is_some() || ties <= 1 + values.len() / POINTS_PER_REPEAT;
        let restarts = if has_few_ties && start_again(&values, &backs) {
            &backs[..]
        } else {
            &[]
        };
        Self {
            is_ordered: backs.is_empty()
                && has_few_ties
                && (options.repeats.is_some() || ties * 2 < values.len().max(1)),
            restarts: restarts.iter().map(|&index| rows[index]).collect(),
            distinct: Series { values }.distinct(),
        }
    }
}
