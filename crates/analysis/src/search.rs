//! The search over the number of levels, for fits and studies alike.

use std::ops::RangeInclusive;

use clusterers::{Candidate, Choice, Clustering, Dataset, FitError, choose_k};
use rayon::prelude::*;

use crate::note::Note;

/// Reads `4`, or `2..7` with both ends included. No number may be below 2 or above `most`.
///
/// ```
/// assert_eq!(analysis::parse_k_range("2..7", 12), Some(2..=7));
/// ```
pub fn parse_k_range(text: &str, most: usize) -> Option<RangeInclusive<usize>> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let first = first.trim().parse().ok()?;
    let last = last.trim().parse().ok()?;
    (2 <= first && first <= last && last <= most).then_some(first..=last)
}

/// Where a search tries its numbers of levels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Threads {
    /// One after another, on the calling thread.
    One,
    /// At once, on the current rayon pool.
    Pool,
}

/// A partition for each number of levels that the curves allow, and the choice among them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// In ascending order of K, and never empty.
    pub candidates: Vec<Candidate>,
    /// Which was chosen, and why.
    pub choice: Choice,
    /// Why the range was not tried to its end, if it was not.
    pub shortened: Option<Note>,
}

impl Search {
    /// The candidate that was chosen.
    pub fn chosen(&self) -> &Candidate {
        &self.candidates[self.choice.index]
    }
}

/// Clusters for each K in a range, and chooses one by the silhouette.
///
/// The range ends early where the curves are too few for more levels. That is an error only at its
/// first K, and any other failure of the method is an error at every K.
pub fn search_k(
    data: &Dataset<'_>,
    range: RangeInclusive<usize>,
    threads: Threads,
    cluster: impl Fn(usize) -> Result<Clustering, FitError> + Sync,
) -> Result<Search, FitError> {
    let first = *range.start();
    let attempt = |k| Candidate::new(data, cluster(k)?);
    let attempts: Box<dyn Iterator<Item = _>> = match threads {
        Threads::One => Box::new(range.map(attempt)),
        Threads::Pool => {
            let all: Vec<_> = range.into_par_iter().map(attempt).collect();
            Box::new(all.into_iter())
        }
    };
    let mut candidates = Vec::new();
    let mut shortened = None;
    for attempt in attempts {
        match attempt {
            Ok(candidate) => candidates.push(candidate),
            Err(
                cause @ (FitError::TooFewCurves(_)
                | FitError::TooFewScores(_)
                | FitError::TooFewShapes(_)),
            ) if !candidates.is_empty() => {
                let reached = first + candidates.len() - 1;
                shortened = Some(Note::ShortenedSearch { reached, cause });
                break;
            }
            Err(cause) => return Err(cause),
        }
    }
    let choice = choose_k(&candidates).ok_or(FitError::TooFewClusters)?;
    Ok(Search {
        candidates,
        choice,
        shortened,
    })
}
