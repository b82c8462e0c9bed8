//! What follows from the rows: statistics, tables, and the regression.

mod cells;
pub(crate) mod ranks;
pub(crate) mod regression;
pub(crate) mod standings;
pub(crate) mod statistics;
mod tables;
