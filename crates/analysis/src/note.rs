use std::fmt;

use clusterers::FitError;
use fda_core::{Basis, BasisKind, ChannelWeights};

use crate::change::Change;
use crate::span::Span;
use crate::words::{counted, from_to, significant, some_of};

/// A step that was taken or skipped, for the record. `Display` gives its words.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// Each curve's mean over these times was subtracted.
    Baseline(Span),
    /// The mean curve of these was subtracted.
    Blank(Vec<String>),
    /// Amounts were estimated from known samples.
    #[non_exhaustive]
    Calibrated {
        /// Their number.
        standards: usize,
        /// Whether that was on the log scale.
        is_log_scale: bool,
        /// Whether the levels follow the amounts.
        sets_levels: bool,
    },
    /// The curves were smoothed.
    #[non_exhaustive]
    Smoothed {
        /// How many there were.
        curves: usize,
        /// The functions, and their time range.
        basis: Basis,
        /// The roughness penalty.
        penalty: f64,
        /// Whether GCV chose it.
        by_gcv: bool,
    },
    /// The curves do not allow the whole range of K.
    #[non_exhaustive]
    ShortenedSearch {
        /// The largest K that was tried.
        reached: usize,
        /// Why the next could not be.
        cause: FitError,
    },
    /// Nobody asked for resamples, and there are too many curves for them to be quick. Fits no
    /// longer give this, but [`FewerResamples`](Self::FewerResamples).
    #[non_exhaustive]
    SkippedResampling {
        /// The most curves that are resampled unasked.
        limit: usize,
    },
    /// Nobody asked for a number of resamples, and the usual number would be slow on so many curves.
    #[non_exhaustive]
    FewerResamples {
        /// How many were drawn.
        drawn: usize,
        /// How many are for fewer curves.
        usual: usize,
    },
    /// Some resamples could not be fitted.
    #[non_exhaustive]
    LostResamples {
        /// How many.
        lost: usize,
        /// How many were drawn.
        drawn: usize,
        /// The number of levels.
        k: usize,
    },
    /// What the method says of its options or its result.
    Method(String),
    /// A change to some curves that needs no warning.
    Changed(Change),
    /// A model of the curves was fitted, to complete those that are not whole.
    #[non_exhaustive]
    Completion {
        /// The functions, and their time range.
        basis: Basis,
        /// The number of components beside the mean.
        components: usize,
        /// The standard deviation of a value about its curve.
        noise_sd: f64,
    },
    /// Several channels were joined, with these weights.
    Joined(ChannelWeights),
    /// A step in one of several channels.
    #[non_exhaustive]
    InChannel {
        /// Its name.
        channel: String,
        /// The step.
        note: Box<Note>,
    },
}

impl Note {
    /// The only channel has no name.
    pub(crate) fn within(self, channel: &str) -> Self {
        match channel {
            "" => self,
            _ => Self::InChannel {
                channel: channel.to_owned(),
                note: Box::new(self),
            },
        }
    }
}

fn functions(basis: &Basis) -> String {
    let kind = match basis.kind() {
        BasisKind::Fourier => "Fourier functions",
        _ => "cubic B-splines",
    };
    format!("{} {kind}", basis.size())
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Baseline(span) => {
                write!(out, "Subtracted each curve's mean over the times {span}.")
            }
            Self::Blank(ids) => write!(
                out,
                "Subtracted the mean curve of {} from every curve: {}.",
                counted(ids.len(), "blank"),
                some_of(ids)
            ),
            Self::Calibrated {
                standards,
                is_log_scale,
                sets_levels,
            } => write!(
                out,
                "Estimated amounts from {standards} standards, on the {} scale. {}",
                if *is_log_scale { "log" } else { "linear" },
                match sets_levels {
                    true => "Their intervals give each level's stability, without resampling.",
                    false => "The levels are the method's own, and do not follow them.",
                }
            ),
            Self::Smoothed {
                curves,
                basis,
                penalty,
                by_gcv,
            } => write!(
                out,
                "Smoothed {} {}, with {} and a penalty of {}{}.",
                counted(*curves, "curve"),
                from_to(basis.range()),
                functions(basis),
                significant(*penalty),
                if *by_gcv { " chosen by GCV" } else { "" },
            ),
            Self::ShortenedSearch {
                reached,
                cause: FitError::TooFewScores(_),
            } => write!(
                out,
                "K above {reached} was not tried: there are too few distinct scores to give every \
                 level `min_size` curves."
            ),
            Self::ShortenedSearch { reached, .. } => {
                write!(
                    out,
                    "There are too few distinct curves to try K above {reached}."
                )
            }
            Self::SkippedResampling { limit } => write!(
                out,
                "Skipped resampling, as there are over {limit} curves; --resamples 200 adds each \
                 level's stability and a band for β."
            ),
            Self::FewerResamples { drawn, usual } => write!(
                out,
                "Drew {drawn} resamples, as there are many curves for this method; --resamples {usual} makes the \
                 stability more precise."
            ),
            Self::LostResamples { lost, drawn, k } => write!(
                out,
                "{lost} of {drawn} resamples had too few distinct curves for {k} levels, and were \
                 left out."
            ),
            Self::Completion {
                basis,
                components,
                noise_sd,
            } => write!(
                out,
                "Curves are completed {} by a mean and {} in {}, with noise of standard deviation {}.",
                from_to(basis.range()),
                counted(*components, "component"),
                functions(basis),
                significant(*noise_sd),
            ),
            Self::Joined(ChannelWeights::OwnUnits) => {
                write!(out, "Joined the channels in their own units.")
            }
            Self::Joined(ChannelWeights::Relative(weights)) => {
                let weights: Vec<_> = weights.iter().copied().map(significant).collect();
                write!(
                    out,
                    "Joined the channels, scaled to the total variances {}.",
                    some_of(&weights)
                )
            }
            Self::Joined(_) => write!(
                out,
                "Joined the channels, each scaled to the same total variance."
            ),
            Self::InChannel { channel, note } => write!(out, "Channel {channel:.60}: {note}"),
            Self::Method(text) => out.write_str(text),
            Self::Changed(change) => write!(out, "{change}: {}.", some_of(&change.ids)),
        }
    }
}
