//! One row by itself, for a caller who wants to watch it being computed.

use super::evaluation::Evaluation;
use crate::cancel::{Cancel, Watch};
use crate::design::study::Study;
use crate::error::Error;
use crate::external::programs::Programs;

impl Study {
    /// Draws a row's data set and runs its method, and stores nothing. Returns each curve's cluster
    /// from 1, or 0. A failure of the row is an error.
    #[doc(hidden)]
    pub fn run_row(
        &self,
        scenario: usize,
        replicate: usize,
        method: usize,
        cancel: Cancel,
    ) -> Result<Vec<u8>, Error> {
        let programs = Programs::new(&Watch::begin(cancel), 0);
        let explain = |fault| self.explain(&fault, scenario, replicate);
        let drawn = self.draw(&programs, scenario, replicate).map_err(explain)?;
        let evaluation = Evaluation::new(scenario, replicate, &drawn);
        let mut record = evaluation.run(self, method, &programs).map_err(explain)?;
        evaluation
            .measure_custom(self, method, &mut record, &programs)
            .map_err(explain)?;
        Ok(record
            .partition
            .map(|partition| partition.labels)
            .unwrap_or_default())
    }
}
