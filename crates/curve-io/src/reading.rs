//! What reading a file gives.

use std::fmt;
use std::sync::Arc;

use crate::cells::names;
use crate::cells::times::Times;
use crate::metadata::Metadata;
use crate::warning::Warning;
use crate::wording::one_line;

/// One observed curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Not empty, and unique within a [`Reading`].
    pub id: String,
    /// Finite and strictly ascending. Curves on one grid share one allocation.
    pub times: Arc<[f64]>,
    /// A value for each time; NaN where it is missing.
    pub values: Vec<f64>,
}

impl Curve {
    pub(crate) fn has_values(&self) -> bool {
        self.values.iter().any(|value| !value.is_nan())
    }
}

/// The curves of one or more files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The curves, in input order.
    pub curves: Vec<Curve>,
    /// For each file, a sentence on what was read, then one on each thing left out or assumed.
    pub notes: Vec<String>,
    /// Signs that a file was read in the wrong way, as when the options force a layout that does not fit.
    pub warnings: Vec<Warning>,
    /// What the files call the times, if they say and agree.
    pub time_label: Option<AxisLabel>,
    /// What the files call the values, if they say and agree.
    pub value_label: Option<AxisLabel>,
    /// For each curve, the class label that its file carries, as `.ts` and `.arff` files do.
    pub classes: Option<Vec<String>>,
    pub(crate) metadata: Metadata,
}

/// A file's own name for the times or the values. `Display` gives `Time (s)`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AxisLabel {
    /// The heading without its unit.
    pub name: String,
    /// The unit of the numbers as they were read: `s` for clock times and dates.
    pub unit: Option<String>,
    /// As [`Channel::origin`](crate::Channel::origin).
    pub(crate) origin: Option<f64>,
}

/// Labels are the same if they read the same.
impl PartialEq for AxisLabel {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.unit) == (&other.name, &other.unit)
    }
}

impl Eq for AxisLabel {}

impl AxisLabel {
    pub(crate) fn from_heading(heading: &str) -> Option<Self> {
        let (name, unit) = names::split_unit(heading);
        let says_nothing =
            !name.contains(char::is_alphabetic) || ["x", "y"].contains(&&*name.to_lowercase());
        (!says_nothing).then(|| Self {
            name: one_line(name),
            unit: unit.map(one_line),
            origin: None,
        })
    }

    /// `unit` is that of times which were not plain numbers.
    pub(crate) fn of_times(heading: &str, unit: Option<&str>) -> Option<Self> {
        let label = Self::from_heading(heading);
        let Some(unit) = unit else { return label };
        let name = label.map_or_else(|| "Time".to_owned(), |label| label.name);
        Some(Self {
            name,
            unit: Some(unit.to_owned()),
            origin: None,
        })
    }

    /// The same for times that all curves count from one origin.
    pub(crate) fn of_all_times(heading: &str, times: &Times) -> Option<Self> {
        let origin = times.origin;
        Some(Self {
            origin,
            ..Self::of_times(heading, times.unit)?
        })
    }

    /// Keeps of a label what another agrees with.
    pub(crate) fn keep_shared(label: &mut Option<Self>, other: Option<&Self>) {
        label.take_if(|label| Some(&*label) != other);
        if let Some((label, other)) = label.as_mut().zip(other) {
            label.origin.take_if(|origin| Some(*origin) != other.origin);
        }
    }

    /// The label of several headings, if they are all the same.
    pub(crate) fn shared<'a>(mut headings: impl Iterator<Item = &'a str>) -> Option<Self> {
        let first = headings.next()?;
        Self::from_heading(first).filter(|_| headings.all(|heading| heading == first))
    }
}

impl fmt::Display for AxisLabel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.unit {
            Some(unit) => write!(formatter, "{} ({unit})", self.name),
            None => formatter.write_str(&self.name),
        }
    }
}
