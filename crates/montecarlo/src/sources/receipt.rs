//! What a folder keeps of a data set: enough to know it again, and what was done to it.

use std::num::NonZeroU64;

use super::digest::Digest;
use super::drawn::Drawn;
use crate::values::short_line;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Receipt {
    /// `None` if the receipt is from a table, which has only the account.
    pub(crate) digest: Option<NonZeroU64>,
    /// For a generator's data set, of the curves before the config's own noise.
    pub(crate) origin: Option<NonZeroU64>,
    /// Whether the preparation went beyond smoothing each curve on the whole range.
    pub(crate) is_reshaped: bool,
    pub(crate) account: Vec<String>,
}

impl Drawn {
    pub(crate) fn receipt(&self) -> Receipt {
        Receipt {
            digest: Some(self.digest()),
            origin: self.origin,
            is_reshaped: self.is_reshaped,
            account: self
                .account
                .iter()
                .map(|sentence| short_line(sentence))
                .collect(),
        }
    }

    /// Of the curves with their groups, and of how much of them methods get.
    fn digest(&self) -> NonZeroU64 {
        let smooth = self.smooth.as_ref().ok();
        let mut digest = Digest::default();
        match (&self.observed, smooth) {
            (None, Some(smooth)) => digest.add_smooth(&smooth.curves, &self.truth),
            (observed, _) => digest.add_observed(observed.as_deref().unwrap_or(&[]), &self.truth),
        }
        for (_, values) in &self.covariates {
            digest.add(&[values]);
        }
        // The config keys a built-in source's means, and nothing keys a generator's.
        for means in self.true_means.iter().filter(|_| self.is_generated) {
            means.rows.iter().for_each(|row| digest.add(&[row]));
        }
        for channel in smooth
            .iter()
            .flat_map(|smooth| smooth.curves.space().channels())
        {
            let (start, end) = channel.basis().range();
            digest.add(&[&[
                smooth.map_or(0, |smooth| smooth.positions.len()) as f64,
                start,
                end,
            ]]);
        }
        digest.finish()
    }
}
