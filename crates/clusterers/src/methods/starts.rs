//! The option `starts`, which every method with random starts shares.

use std::ops::RangeInclusive;

pub(super) const DEFAULT_STARTS: usize = 10;
pub(super) const STARTS: RangeInclusive<usize> = 1..=10_000;
