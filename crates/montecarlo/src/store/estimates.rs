//! What a method estimated besides its labels. It stays in the journal, and is read when it is needed.

use serde::{Deserialize, Serialize};

/// More estimates than those of so many data sets only hide one another.
pub(crate) const SKETCHED_REPLICATES: usize = 20;

/// Each part is empty if the method did not give it. Cluster 1 has the first mean, and the first
/// column of memberships.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Estimates {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) means: Vec<Vec<f64>>,
    /// For each channel, the times of the means' columns. Without any, those are coordinates.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) mean_times: Vec<Vec<f64>>,
    /// A row for each curve that was drawn.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) memberships: Vec<Vec<f64>>,
}

/// One row's estimated means and the true ones, thinned for drawing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MeansSketch {
    /// For each estimate, the position of the true mean that it is matched with.
    pub groups: Vec<usize>,
    /// At least one.
    pub channels: Vec<SketchedChannel>,
}

/// One channel of a [`MeansSketch`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SketchedChannel {
    /// It is empty if there is only one.
    pub name: String,
    /// The times of the values.
    pub times: Vec<f64>,
    /// A row for each group.
    pub truth: Vec<Vec<f64>>,
    /// A row for each cluster.
    pub estimates: Vec<Vec<f64>>,
}

/// A value as JSON, which only those who need it parse.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Packed(pub(super) String);

impl Packed {
    pub(crate) fn new(value: &impl Serialize) -> Self {
        let text = serde_json::to_string(value).unwrap_or_default();
        Self(if text == "{}" { String::new() } else { text })
    }

    pub(crate) fn unpack<T: for<'a> Deserialize<'a>>(&self) -> Option<T> {
        serde_json::from_str(&self.0).ok()
    }
}
