//! A sweep spread over a grid of panels.

use super::sweep::{Factor, Sweep};
use crate::error::{ErrorKind, ReportError};
use crate::text::one_line;

/// A grid of panels on shared axes, of boxes ([`TukeyBox`](crate::TukeyBox)) or of means
/// ([`Estimate`](crate::Estimate)).
///
/// Every axis that varies is shown. One that is given no role goes to x if that is free, and
/// otherwise to the columns or rows. Columns that do not fit continue below.
///
/// Numbers along x are to scale, on a logarithmic one if that spaces them more evenly, and their
/// means are joined except where a series has no result. Categories are not joined, and the chart
/// is turned sideways if their names need it.
///
/// ```
/// use report::{Estimate, Figure, Panels, Series, Size, Sweep};
///
/// let mut sweep = Sweep::new("Correlation", ["q", "n"], [Series::new("K-Models", 0)]);
/// for (q, mean) in [("0.025", 0.95), ("0.05", 0.98), ("0.1", 0.99)] {
///     let estimate = Estimate::new(mean).within(mean - 0.005, mean + 0.005);
///     sweep.add([q, "100"], [Some(estimate)]);
/// }
/// let chart = Panels::new(sweep).x("q")?.columns("n")?;
/// let figure = Figure::new(chart, Size::wide(85.0)?);
/// assert!(figure.svg()?.contains("q (log scale)"));
/// # Ok::<(), report::ReportError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Panels<T> {
    pub(crate) sweep: Sweep<T>,
    pub(crate) roles: Roles,
}

/// Which of a sweep's axes go where.
#[derive(Debug, Clone, Default)]
pub(crate) struct Roles {
    pub(crate) x: Option<usize>,
    pub(crate) rows: Vec<usize>,
    pub(crate) columns: Vec<usize>,
}

impl<T> Panels<T> {
    /// Panels of all of `sweep`.
    pub fn new(sweep: Sweep<T>) -> Self {
        Self {
            sweep,
            roles: Roles::default(),
        }
    }

    /// With `axis` along x. By default that is the first axis with the most values.
    pub fn x(mut self, axis: &str) -> Result<Self, ReportError> {
        self.roles.x = Some(self.free_axis(axis)?);
        Ok(self)
    }

    /// With a row for each value of `axis`. Further calls divide the rows further.
    pub fn rows(mut self, axis: &str) -> Result<Self, ReportError> {
        self.roles.rows.push(self.free_axis(axis)?);
        Ok(self)
    }

    /// With a column for each value of `axis`. Further calls divide the columns further.
    pub fn columns(mut self, axis: &str) -> Result<Self, ReportError> {
        self.roles.columns.push(self.free_axis(axis)?);
        Ok(self)
    }

    fn free_axis(&self, name: &str) -> Result<usize, ReportError> {
        let axes = &self.sweep.axes;
        let cause = match axes.iter().position(|axis| axis == name) {
            Some(axis) if !self.roles.has(axis) => return Ok(axis),
            Some(_) => format!("`{name}` can be only one of x, rows and columns"),
            None if axes.is_empty() => format!("there is no axis `{name}`, nor any other"),
            None => format!("there is no axis `{name}`; choose from {}", axes.join(", ")),
        };
        let action = "arrange the panels";
        Err(ReportError::new(ErrorKind::Axis, action, one_line(&cause)))
    }
}

impl Roles {
    fn has(&self, axis: usize) -> bool {
        self.x == Some(axis) || self.rows.contains(&axis) || self.columns.contains(&axis)
    }

    /// Gives a role to each axis that varies and has none.
    pub(crate) fn complete(&mut self, factors: &[Factor]) {
        let count = |axis: &usize| factors[*axis].labels.len();
        if self.x.is_none() {
            let free = (0..factors.len()).filter(|&axis| !self.has(axis));
            self.x = free.rev().max_by_key(count);
        }
        let panels = |axes: &[usize]| axes.iter().map(count).fold(1, usize::saturating_mul);
        for (axis, factor) in factors.iter().enumerate() {
            if self.has(axis) || !factor.varies() {
                continue;
            }
            // A page has room for about twice as many rows as columns.
            let has_fewer_columns = panels(&self.columns) <= panels(&self.rows) / 2;
            if self.columns.is_empty() || has_fewer_columns {
                self.columns.push(axis);
            } else {
                self.rows.push(axis);
            }
        }
    }
}
