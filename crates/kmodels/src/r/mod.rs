//! How the R package drives the command.
//!
//! With `--from-r FILE`, a request holds what flags cannot. Standard error then has a line of JSON
//! for each message, and `fit`, `sim`, `report` and `replay` answer in JSON on standard output. All
//! of this is private to a package and a program of one version.

pub(crate) mod answers;
pub(crate) mod request;
