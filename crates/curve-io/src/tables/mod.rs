//! Finding the tables among titles, settings and footers.

mod column_times;
pub(crate) mod filter;
pub(crate) mod frame;
pub(crate) mod header;
pub(crate) mod key;
pub(crate) mod plates;
pub(crate) mod scan;
mod shape;
pub(crate) mod split_times;
pub(crate) mod values;
