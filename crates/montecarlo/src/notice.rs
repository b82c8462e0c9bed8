use std::fmt;

/// Something that the user should know about a study, but which does not stop it. `Display` gives
/// its words.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// A key was given, and changes nothing.
    #[non_exhaustive]
    WithoutEffect {
        /// The file and line, or the flag.
        place: String,
        /// Why, as a sentence.
        reason: String,
    },
    /// What the reader says of a file of curves, or of its truth.
    #[non_exhaustive]
    Reading {
        /// Its sentence.
        text: String,
    },
    /// A script's path has a shorter spelling, which would give it other seeds.
    #[non_exhaustive]
    SeedsFollowSpelling {
        /// The path as it is written.
        path: String,
    },
    /// A script or a file of curves has changed since the folder's last run.
    #[non_exhaustive]
    Edited {
        /// Its name in the config.
        input: String,
    },
}

impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WithoutEffect { place, reason } => write!(out, "{place}: {reason}"),
            Self::Reading { text } => out.write_str(text),
            Self::SeedsFollowSpelling { path } => write!(
                out,
                "A program's seeds depend on its command as it is written, so `{path}` and `{}` \
                 get different seeds.",
                path.trim_start_matches("./")
            ),
            Self::Edited { input } => {
                write!(
                    out,
                    "{input} has changed, so the rows that depend on it are computed again."
                )
            }
        }
    }
}
