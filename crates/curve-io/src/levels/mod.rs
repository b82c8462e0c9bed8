//! Known levels, and their match to curves.

pub(crate) mod table;
