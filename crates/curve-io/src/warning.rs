//! What can look wrong about a reading.

use std::fmt;

use crate::wording::{counted, one_line, quoted};

/// A sign that a file was read in the wrong way. `Display` gives it as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Some curves are much the same as the times.
    #[non_exhaustive]
    CopiesOfTimes {
        /// How many.
        count: usize,
        /// The id of the first.
        example: String,
    },
    /// Many curves have one point.
    #[non_exhaustive]
    SinglePoints {
        /// How many.
        count: usize,
    },
    /// The times come from headings that name wells or samples.
    #[non_exhaustive]
    TimesAreNames {
        /// The first heading.
        example: String,
    },
    /// The times start again, as if one curve followed another.
    #[non_exhaustive]
    TimesRestart {
        /// How often.
        count: usize,
    },
    /// The values are far smoother from curve to curve than along time.
    SmootherAcrossCurves,
    /// Curves that are no series of samples lie so far apart that they may be different signals.
    #[non_exhaustive]
    MixedScales {
        /// The id of the lowest curve.
        small: String,
        /// The id of the highest.
        large: String,
    },
    /// A column that repeats like an id is not used as one.
    #[non_exhaustive]
    UnusedId {
        /// How messages refer to it.
        column: String,
    },
}

impl Warning {
    /// The fault as a clause.
    pub(crate) fn clause(&self) -> String {
        match self {
            Self::CopiesOfTimes { count, example } => format!(
                "the times are copied by {}, such as {}",
                counted(*count, "curve"),
                quoted(example)
            ),
            Self::SinglePoints { count } => {
                format!("there is only one point in {}", counted(*count, "curve"))
            }
            Self::TimesAreNames { example } => {
                format!("the times come from names such as {}", quoted(example))
            }
            Self::TimesRestart { count } => format!("the times run {} times over", count + 1),
            Self::SmootherAcrossCurves => {
                "the values are smoother from curve to curve than along time".to_owned()
            }
            Self::MixedScales { small, large } => format!(
                "{} lies far above {} throughout, as another signal would (--value chooses curves)",
                quoted(large),
                quoted(small)
            ),
            Self::UnusedId { column } => {
                format!("{column} repeats like an id but is not used as one")
            }
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "The reading looks wrong: {}.",
            one_line(&self.clause())
        )
    }
}
