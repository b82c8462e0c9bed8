//! Curves and known levels that come from the memory of Python or R.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use curve_io::{Curve, KnownLevels, LevelSource, Reading, Subjects, known_levels};
use serde::Deserialize;

use crate::error::{Error, Result};

/// Curves from native doubles, one curve after another. Curves that share their times have them once.
#[inline] // So that the Python binding optimises it.
pub fn unpack_curves(
    ids: Vec<String>,
    lengths: &[usize],
    times: &[u8],
    values: &[u8],
) -> Result<Vec<Curve>> {
    let shared: Option<Arc<[f64]>> = (times.len() < values.len()).then(|| numbers(times).collect());
    let mut start = 0;
    let curve = |(id, length): (String, &usize)| {
        let own = start..start + length * size_of::<f64>();
        start = own.end;
        let values = values.get(own.clone());
        let values = values.ok_or_else(|| Error::input(format!("{id} has lost its values")))?;
        let own_times = || numbers(&times[own]).collect();
        Ok(Curve {
            id,
            times: shared.clone().unwrap_or_else(own_times),
            values: numbers(values).collect(),
        })
    };
    ids.into_iter().zip(lengths).map(curve).collect()
}

#[inline]
fn numbers(bytes: &[u8]) -> impl Iterator<Item = f64> {
    let (doubles, _) = bytes.as_chunks();
    doubles.iter().copied().map(f64::from_ne_bytes)
}

/// Known levels as they were given: a file or a column, or else texts.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct GivenLevels {
    /// A table or a plate's grid.
    pub file: Option<PathBuf>,
    /// In that file, or else in the curves' own.
    pub column: Option<String>,
    /// Those of the texts. Without them, there is a text for each curve.
    pub ids: Option<Vec<String>>,
    /// An empty one is not known.
    pub texts: Vec<String>,
    /// Of levels that are words.
    pub order: Vec<String>,
}

impl GivenLevels {
    /// `roster` is that of the curves' own file, if they have one.
    pub fn read(
        &self,
        subjects: &Subjects,
        roster: Option<&Reading>,
        are_standards: bool,
    ) -> Result<KnownLevels> {
        let mut ids: Vec<String> = subjects.ids().map(str::to_owned).collect();
        let distinct: HashSet<_> = ids.iter().filter(|id| !id.is_empty()).collect();
        let is_by_position = self.column.is_none() && self.file.is_none() && self.ids.is_none();
        if is_by_position && self.texts.len() != ids.len() {
            return Err(Error::input(format!(
                "--{} has {} values for {} curves; give one for each, or name them by id",
                if are_standards { "known" } else { "truth" },
                self.texts.len(),
                ids.len()
            )));
        }
        // Then the ids need not tell the curves apart.
        if is_by_position && distinct.len() < ids.len() {
            ids = (0..ids.len()).map(|place| place.to_string()).collect();
        }
        let mut source = LevelSource::default()
            .file(self.file.as_deref())
            .reading(roster)
            .standards(are_standards);
        if self.column.is_none() {
            source = source.texts(&self.texts).text_ids(self.ids.as_deref());
        }
        let source = source.column(self.column.as_deref()).order(&self.order);
        Ok(known_levels(&ids, source.allow_names(true))?)
    }

    /// Whether some of the values that were given belong to no curve, or could not be used.
    pub fn has_unused(&self, read: &KnownLevels) -> bool {
        let given = self.texts.iter().filter(|text| !text.is_empty());
        given.count() > read.levels.iter().flatten().count()
    }
}
