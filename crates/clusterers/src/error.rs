/// An option that is unknown, or whose value is not allowed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct OptionError {
    /// The option's name.
    pub key: String,
    /// What is wrong, and what would be right.
    pub message: String,
}

impl OptionError {
    /// The option `key` has a value, `found`, that is not what it `must` be.
    pub fn invalid(key: &str, must: &str, found: impl std::fmt::Display) -> Self {
        Self::new(key, format!("`{key}` must be {must}, not {found}"))
    }

    /// Any other fault of the option `key`.
    pub fn new(key: &str, message: String) -> Self {
        Self {
            key: key.to_owned(),
            message,
        }
    }
}

/// Why a method or a score has no result for these data.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FitError {
    /// Fewer than two clusters were asked for.
    #[error("k must be at least 2")]
    TooFewClusters,
    /// There are fewer distinct curves than clusters.
    #[error("there are fewer than {0} distinct curves, so they cannot form {0} clusters")]
    TooFewCurves(usize),
    /// The curves' scores cannot be cut into that many levels of the least size allowed.
    #[error("there are too few distinct scores for {0} levels of the least size allowed")]
    TooFewScores(usize),
    /// A method was to run on slopes, and the curves are parallel.
    #[error("all the curves have the same slopes, so `derivative = 1` leaves nothing to cluster")]
    SameSlopes,
    /// Labels do not fit the data or each other.
    #[error("{0}")]
    Labels(String),
    /// The known values of some curves cannot be used.
    #[error("{0}")]
    Known(String),
    /// A decomposition failed.
    #[error(transparent)]
    Numerics(#[from] fda_core::Error),
    /// A failure of a method defined outside this crate.
    #[error("{0}")]
    Other(String),
    /// Under a method that aligns them, fewer curves differ than there are clusters.
    #[error("fewer than {0} curves differ once they are aligned, so they cannot form {0} clusters")]
    TooFewShapes(usize),
    /// The curves are past a method's limit. The text has the remedy.
    #[error("{0}")]
    TooLarge(String),
}
