//! Computing the rows that a folder lacks, and any row again.

mod acceptance;
mod answering;
mod custom;
mod evaluation;
mod matrix;
mod mean_error;
mod picks;
mod planner;
mod recheck;
pub(crate) mod replay;
mod requests;
pub(crate) mod runner;
mod scoring;
pub(crate) mod shards;
mod single;
pub(crate) mod worker;
