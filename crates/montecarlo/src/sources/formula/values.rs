//! The value of a part of a formula, over all of a curve's times.

use std::borrow::Cow;

/// The same at all times, or one for each.
#[derive(Debug, Clone)]
pub(super) enum Values<'a> {
    One(f64),
    Each(Cow<'a, [f64]>),
}

impl Values<'_> {
    pub(super) fn at(&self, index: usize) -> f64 {
        match self {
            Self::One(value) => *value,
            Self::Each(values) => values[index],
        }
    }

    pub(super) fn into_vec(self, length: usize) -> Vec<f64> {
        match self {
            Self::One(value) => vec![value; length],
            Self::Each(values) => values.into_owned(),
        }
    }

    pub(super) fn into_owned(self) -> Values<'static> {
        match self {
            Self::One(value) => Values::One(value),
            Self::Each(values) => Values::Each(values.into_owned().into()),
        }
    }

    pub(super) fn length(&self) -> Option<usize> {
        match self {
            Self::One(_) => None,
            Self::Each(values) => Some(values.len()),
        }
    }

    /// So many values, or a single one, as `fill` writes them.
    pub(super) fn filled(length: Option<usize>, fill: impl FnOnce(&mut [f64])) -> Self {
        match length {
            None => {
                let mut value = [0.0];
                fill(&mut value);
                Self::One(value[0])
            }
            Some(length) => {
                let mut values = vec![0.0; length];
                fill(&mut values);
                Self::Each(values.into())
            }
        }
    }

    pub(super) fn map(&mut self, function: impl Fn(f64) -> f64) {
        match self {
            Self::One(value) => *value = function(*value),
            Self::Each(Cow::Borrowed(values)) => *self = Self::mapped(values, function),
            Self::Each(Cow::Owned(values)) => {
                for value in values {
                    *value = function(*value);
                }
            }
        }
    }

    fn mapped(values: &[f64], function: impl Fn(f64) -> f64) -> Self {
        Self::Each(values.iter().map(|&value| function(value)).collect())
    }

    pub(super) fn zip(&mut self, other: &Values<'_>, function: impl Fn(f64, f64) -> f64) {
        match (&mut *self, other) {
            (_, &Values::One(right)) => self.map(|left| function(left, right)),
            (&mut Self::One(left), Values::Each(right)) => {
                *self = Self::mapped(right, |right| function(left, right));
            }
            (Self::Each(left), Values::Each(right)) => {
                for (left, &right) in left.to_mut().iter_mut().zip(right.iter()) {
                    *left = function(*left, right);
                }
            }
        }
    }
}
