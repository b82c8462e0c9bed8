//! Known levels, to score a result against.

use clusterers::scores::Agreement;

use crate::error::{Error, Result};

/// The true levels of those curves that have one.
#[derive(Debug, Clone)]
pub struct Truth {
    /// Their positions among all the curves.
    curves: Vec<usize>,
    levels: Vec<f64>,
}

impl Truth {
    /// From each curve's level, if it has one.
    pub fn new(levels: impl IntoIterator<Item = Option<f64>>) -> Self {
        let known = levels
            .into_iter()
            .enumerate()
            .filter_map(|(curve, level)| Some((curve, level?)));
        let (curves, levels) = known.unzip();
        Self { curves, levels }
    }

    /// The number of curves that have a level.
    pub fn count(&self) -> usize {
        self.curves.len()
    }

    /// The agreement with an estimate, which gives the level of the curve at a position.
    pub fn agreement(&self, estimate: impl Fn(usize) -> f64) -> Result<Agreement> {
        if self.count() < 2 {
            return Err(Error::input(
                "the truth gives a level for fewer than two of the curves; check its ids",
            ));
        }
        let estimates: Vec<f64> = self.curves.iter().map(|&curve| estimate(curve)).collect();
        Ok(Agreement::new(&self.levels, &estimates)?)
    }
}
