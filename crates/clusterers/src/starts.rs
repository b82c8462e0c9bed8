//! The option `starts`, which every method with random starts shares.

use std::ops::RangeInclusive;

pub(crate) const DEFAULT_STARTS: usize = 10;
pub(crate) const STARTS: RangeInclusive<usize> = 1..=10_000;
