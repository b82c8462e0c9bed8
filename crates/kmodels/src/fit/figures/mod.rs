//! A fit's figures, each with its caption.

mod alignment;
mod amounts;
mod levels;
mod order;
mod parts;
mod second_order;

pub(super) use parts::Captioned;
pub(crate) use parts::POINTS;

use super::presentation::Presentation;

/// Each figure, by the name of its files.
pub(super) const ALL: [(&str, Describe); 16] = [
    ("amounts-plate", amounts::plate),
    ("amounts", amounts::estimates),
    ("calibration", amounts::calibration),
    ("curves", levels::curves),
    ("levels", levels::levels),
    ("alignment", alignment::alignment),
    ("plate", levels::plate),
    ("levels-by-k", levels::levels_by_k),
    ("means", levels::means),
    ("beta", order::beta),
    ("path", order::path),
    ("plane", order::plane),
    ("scores", order::scores),
    ("second-scores", second_order::scores),
    ("second-means", second_order::means),
    ("silhouette", order::silhouette),
];

/// A fit has no β, no path or no wells, and so not every figure.
pub(super) type Describe = fn(&Presentation) -> Option<Captioned>;
