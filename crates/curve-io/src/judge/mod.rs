//! Choosing among the proposed readings by what curves are like.

mod doubts;
pub(crate) mod verdict;
