use serde::{Deserialize, Serialize};

/// One of several parts of a study: replicates `index`, `index + count`, and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub struct Shard {
    /// Which part, from 1.
    pub index: usize,
    /// How many parts there are.
    pub count: usize,
}

impl Shard {
    /// The most parts that a study can be split into.
    pub const MOST: usize = 10_000;

    /// Every part of a study that is split into `count`.
    pub fn all(count: usize) -> impl Iterator<Item = Self> {
        (1..=count).map(move |index| Self { index, count })
    }

    /// The only part of a study that is not split.
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };

    /// A replicate's position among this part's, if it is one of them.
    pub(crate) fn position_of(self, replicate: usize) -> Option<usize> {
        let beyond_first = replicate.checked_sub(self.index)?;
        beyond_first
            .is_multiple_of(self.count)
            .then_some(beyond_first / self.count)
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/');
        match parts.and_then(|(index, count)| index.parse().ok().zip(count.parse().ok())) {
            Some((index, count)) if (1..=count).contains(&index) && count <= Self::MOST => {
                Ok(Self { index, count })
            }
            _ => Err(format!(
                "write I/N, with I from 1 to N and N at most {}, as in 2/4",
                Self::MOST
            )),
        }
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
