//! Rows: in memory, in the journal, and in a study's folder.

pub(crate) mod estimates;
pub(crate) mod folder;
mod journal;
mod layout;
pub(crate) mod ledger;
mod loader;
pub(crate) mod merge;
pub(crate) mod partition;
pub(crate) mod publishing;
mod reading;
mod receipts;
pub(crate) mod record;
pub(crate) mod remarks;
mod renewal;
pub(crate) mod results;
pub(crate) mod rows;
pub(crate) mod table;
pub(crate) mod verdict;
