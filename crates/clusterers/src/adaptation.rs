/// Whether [`AdaptiveKModels`](crate::AdaptiveKModels) left the first principal component, and
/// the evidence for the direction that it took or, failing that, came closest to taking.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Adaptation {
    /// Whether the levels are along another direction than the first component.
    pub left_first_component: bool,
    /// The number of components that the direction combines.
    pub components: usize,
    /// The share of the first component's variance that lies within its best levels, W/T.
    pub first_component_within: f64,
    /// W/T along the direction.
    pub within: f64,
    /// How far the levels are separated beyond evenly spread scores, in standard errors.
    pub evidence: f64,
    /// What that had to reach, given the number of directions searched.
    pub evidence_needed: f64,
    /// The verdict and its reason, as a sentence.
    pub reason: String,
}
