//! Mean ranks.

use super::series::Series;

/// A critical-difference diagram: each series at its mean rank, and a bar under each group that
/// cannot be told apart. Rank 1 is the best.
///
/// ```
/// use report::{Figure, Ranks, Series, Size};
///
/// let ranks = [("K-Models", 1.2), ("PAM", 2.3), ("k-means", 2.5)].into_iter().enumerate();
/// let ranks = ranks.map(|(index, (name, rank))| (Series::new(name, index), rank));
/// let chart = Ranks::new("Mean rank over 24 sets", ranks).group([1, 2]).critical_difference(0.68);
/// assert!(Figure::new(chart, Size::default()).svg()?.contains("2.30"));
/// # Ok::<(), report::ReportError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Ranks {
    pub(crate) label: String,
    pub(crate) ranks: Vec<(Series, f64)>,
    /// The least and greatest rank in each group.
    pub(crate) groups: Vec<(f64, f64)>,
    pub(crate) critical_difference: Option<f64>,
}

impl Ranks {
    /// A diagram with `label` above its axis. A series whose rank is not finite is named in a note.
    pub fn new(label: impl Into<String>, ranks: impl IntoIterator<Item = (Series, f64)>) -> Ranks {
        Ranks {
            label: label.into(),
            ranks: ranks.into_iter().collect(),
            groups: Vec::new(),
            critical_difference: None,
        }
    }

    /// With a bar from the best to the worst of `members`, which are positions in the list of
    /// ranks. A group of one has no bar.
    ///
    /// # Panics
    ///
    /// If a position is past the end of that list.
    pub fn group(mut self, members: impl IntoIterator<Item = usize>) -> Ranks {
        let ranks = members.into_iter().map(|member| self.ranks[member].1);
        let mut ranks = Vec::from_iter(ranks.filter(|rank| rank.is_finite()));
        ranks.sort_by(f64::total_cmp);
        if let [best, .., worst] = ranks[..] {
            self.groups.push((best, worst));
        }
        self
    }

    /// With a ruler as long as the least difference in rank that counts, if that is positive.
    pub fn critical_difference(mut self, difference: f64) -> Ranks {
        self.critical_difference =
            (difference.is_finite() && difference > 0.0).then_some(difference);
        self
    }
}
