//! The choices a user can make where a file is ambiguous.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// How to read a file. Whatever is left unset is worked out from the file.
#[derive(Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How the curves are arranged.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layout: Option<Layout>,
    /// The sheet of a workbook, by name or by position from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// One of several tables in a file, by title or by position from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block: Option<String>,
    /// The columns that together identify a curve, by name or by position from 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub id: Vec<String>,
    /// The column that holds the times (the row, when curves are in rows).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
    /// The column that holds the values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    /// The number of lines to ignore at the top of each file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skip: Option<usize>,
}

/// How curves are arranged in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Layout {
    /// A curve per row, with the times in the header.
    Rows,
    /// A curve per column, beside one column of times.
    Columns,
    /// A row per measurement: id, time and value.
    Long,
    /// A column of times and a column of values for each curve.
    Pairs,
    /// A grid of wells for each time point.
    Plate,
}

impl Layout {
    const ALL: [Self; 5] = [
        Self::Rows,
        Self::Columns,
        Self::Long,
        Self::Pairs,
        Self::Plate,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Rows => "rows",
            Self::Columns => "columns",
            Self::Long => "long",
            Self::Pairs => "pairs",
            Self::Plate => "plate",
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Layout {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::ALL
            .into_iter()
            .find(|layout| layout.name().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| {
                let names = Self::ALL.map(Self::name).join(", ");
                format!("unknown layout {text:?}; choose one of {names}")
            })
    }
}
