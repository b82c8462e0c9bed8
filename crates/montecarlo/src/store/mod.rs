//! Rows: in memory, in the journal, and in a study's folder.

pub(crate) mod folder;
mod intake;
mod journal;
mod layout;
pub(crate) mod ledger;
pub(crate) mod merge;
pub(crate) mod partition;
mod publishing;
mod reading;
pub(crate) mod record;
pub(crate) mod results;
pub(crate) mod rows;
pub(crate) mod table;
