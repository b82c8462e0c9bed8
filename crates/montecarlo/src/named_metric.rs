//! The metrics that a study defines for itself.

use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::limits::LARGEST_VALUE;
use crate::streams::Key;

/// A custom metric, or a number that methods return. Two are equal if they have one name.
#[derive(Debug, Clone, Copy)]
pub struct NamedMetric(&'static Definition);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) label: String,
    pub(crate) description: String,
    /// 1 if higher values are better, and −1 if lower ones are.
    pub(crate) direction: Option<f64>,
    pub(crate) range: Option<(f64, f64)>,
    /// Its name in the journal. A custom metric's changes with its code, and not with its name.
    pub(crate) field: String,
    /// For a custom metric, the digest of its code and options.
    pub(crate) key: Option<Key>,
    /// For a program, its time limit.
    pub(crate) timeout: Option<f64>,
}

impl NamedMetric {
    /// Each definition is kept for good, since a [`Metric`](crate::Metric) is `Copy` and its names are static.
    pub(crate) fn new(definition: Definition) -> Self {
        static KEPT: Mutex<Vec<&'static Definition>> = Mutex::new(Vec::new());
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = kept.iter().find(|known| ***known == definition) {
            return Self(known);
        }
        let new = Box::leak(Box::new(definition));
        kept.push(new);
        Self(new)
    }

    pub(crate) fn definition(self) -> &'static Definition {
        self.0
    }
}

impl PartialEq for NamedMetric {
    fn eq(&self, other: &Self) -> bool {
        self.0.name == other.0.name
    }
}

impl Eq for NamedMetric {}

impl Serialize for NamedMetric {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'a> Deserialize<'a> for NamedMetric {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        Definition::deserialize(deserializer).map(Self::new)
    }
}

/// The journal's name for a number that methods return.
pub(crate) fn returned_field(name: &str) -> String {
    format!("returned.{name}")
}

/// A value from a user's code, or else what is wrong with it.
pub(crate) fn admit(value: f64, range: Option<(f64, f64)>) -> Result<f64, String> {
    let (least, greatest) = range.unwrap_or((-LARGEST_VALUE, LARGEST_VALUE));
    match value {
        _ if value.is_nan() => Err("the value is missing, or not a number".to_owned()),
        _ if value.is_infinite() => Err("the value is infinite".to_owned()),
        _ if (least..=greatest).contains(&value) => Ok(value),
        _ => Err(format!(
            "the value {value:?} is outside the range from {least:?} to {greatest:?}"
        )),
    }
}
