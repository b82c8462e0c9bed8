//! The known level of each curve, from wherever the user keeps it.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::entries::{Entries, Entry};
use super::scale::Scale;
use super::spelling::{self, Spellings};
use crate::cells::number::Decimal;
use crate::error::{ErrorKind, ReadError};
use crate::reading::Reading;
use crate::wording::{counted, file_label, listed, one_line, quoted};

/// Where [`known_levels`] looks.
///
/// A file comes first. Without one, the levels are in the named column of the curves' own file.
/// Without either, they are the [classes](Reading::classes) that the curves' file carries.
#[derive(Clone, Copy, Debug, Default)]
pub struct LevelSource<'a> {
    file: Option<&'a Path>,
    column: Option<&'a str>,
    reading: Option<&'a Reading>,
    texts: Option<&'a [String]>,
    text_ids: Option<&'a [String]>,
    order: &'a [String],
    allows_names: bool,
    is_standards: bool,
}

impl<'a> LevelSource<'a> {
    /// A truth file: a table of ids and levels, or a grid of the plate.
    #[must_use]
    pub fn file(self, path: impl Into<Option<&'a Path>>) -> Self {
        Self {
            file: path.into(),
            ..self
        }
    }

    /// The column that holds the levels, or one of several grids.
    #[must_use]
    pub fn column(self, name: impl Into<Option<&'a str>>) -> Self {
        Self {
            column: name.into(),
            ..self
        }
    }

    /// The curves as they were read, for levels in their own file.
    #[must_use]
    pub fn reading(self, reading: impl Into<Option<&'a Reading>>) -> Self {
        Self {
            reading: reading.into(),
            ..self
        }
    }

    /// The text of each id's level, for levels that are in no file. An empty one is not known.
    #[must_use]
    pub fn texts(self, texts: &'a [String]) -> Self {
        Self {
            texts: Some(texts),
            ..self
        }
    }

    /// The ids that the [`texts`](Self::texts) belong to, if those are not in the curves' order.
    #[must_use]
    pub fn text_ids(self, ids: impl Into<Option<&'a [String]>>) -> Self {
        Self {
            text_ids: ids.into(),
            ..self
        }
    }

    /// The names of the levels, from lowest to highest. They are then numbered from 1.
    #[must_use]
    pub fn order(self, order: &'a [String]) -> Self {
        Self { order, ..self }
    }

    /// Whether levels may be names such as `wild type`, which have no order. By default they are refused.
    #[must_use]
    pub fn allow_names(self, allows_names: bool) -> Self {
        Self {
            allows_names,
            ..self
        }
    }

    /// Whether these are a few standards to calibrate by, and no truth to score against. An amount may
    /// then stand within a name, as in `CH31 500 nM`, the column `id` is the ids themselves, and whatever
    /// states no amount is an unknown sample.
    #[must_use]
    pub fn standards(self, is_standards: bool) -> Self {
        Self {
            is_standards,
            ..self
        }
    }
}

/// The known levels of some curves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct KnownLevels {
    /// For each id, its level, or `None` if it has none.
    pub levels: Vec<Option<f64>>,
    /// Empty, unless the levels were names. Level 1 is then the first name, and their order means nothing.
    pub names: Vec<String>,
    /// Each level that occurs, ascending, as it was first written.
    pub spellings: Vec<(f64, String)>,
    /// The unit of levels that are numbers, which may be empty. Levels that are words have none.
    pub unit: Option<String>,
    /// A sentence on each thing left out or assumed, ids without a match included.
    pub notes: Vec<String>,
}

impl KnownLevels {
    /// Whether a higher level means more of something, so that a correlation with it has meaning.
    pub fn is_ordered(&self) -> bool {
        self.names.is_empty()
    }
}

/// Finds the known level of each of `ids`. `A01` matches `A1`.
///
/// ```
/// use curve_io::{LevelSource, known_levels};
///
/// let file = tempfile::NamedTempFile::new()?;
/// std::fs::write(&file, "Well,Dose\nA01,5\nA02,50\n")?;
/// let known = known_levels(&["A2", "A1", "B1"], LevelSource::default().file(file.path()))?;
/// assert_eq!(known.levels, [Some(50.0), Some(5.0), None]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The levels cannot be read or could be in several columns, or under half of the ids that could match do.
pub fn known_levels(
    ids: &[impl AsRef<str>],
    source: LevelSource,
) -> Result<KnownLevels, ReadError> {
    let ids: Vec<&str> = ids.iter().map(AsRef::as_ref).collect();
    let found = find(&ids, source);
    match source.is_standards {
        true => found.map_err(|error| {
            error
                .kind()
                .because(error.to_string().replace("--truth", "--known"))
        }),
        false => found,
    }
}

fn find(ids: &[&str], source: LevelSource) -> Result<KnownLevels, ReadError> {
    if let Some(path) = source.file {
        let origin = file_label(path);
        return super::file::entries(path, source.column, &Spellings::of(ids))
            .and_then(|entries| match_entries(ids, entries, &origin, source))
            .map_err(|error| error.at(&origin));
    }
    if let Some(texts) = source.texts {
        let entries = match source.text_ids {
            Some(own) => curve_entries(own.iter().map(String::as_str), texts),
            None => curve_entries(ids.iter().copied(), texts),
        };
        return match_entries(ids, entries, "the truth", source);
    }
    if source.is_standards
        && source
            .column
            .is_some_and(|name| name.eq_ignore_ascii_case("id"))
    {
        let texts = Vec::from_iter(ids.iter().map(|&id| id.to_owned()));
        return match_entries(
            ids,
            curve_entries(ids.iter().copied(), &texts),
            "the ids",
            source,
        );
    }
    let reading = source.reading.ok_or_else(|| {
        ErrorKind::InvalidOption.because("no levels were given; name their file with --truth")
    })?;
    let entries = own_entries(reading, source.column)?;
    match_entries(ids, entries, "the curves' own file", source)
}

fn own_entries(reading: &Reading, column: Option<&str>) -> Result<Entries, ReadError> {
    let texts = match column {
        Some(wanted) => reading.metadata.column(wanted),
        None => reading.classes.as_deref(),
    };
    let texts = texts.ok_or_else(|| {
        let absent = column.map_or("no class labels".to_owned(), |wanted| {
            format!("no column {} that describes each curve", quoted(wanted))
        });
        let choices = match listed(reading.metadata.names().map(quoted), 12).as_str() {
            "" => String::new(),
            choices => format!(", or give --truth-column one of {choices}"),
        };
        ErrorKind::InvalidOption.because(format!(
            "the curves' file has {absent}; name a file of levels with --truth{choices}"
        ))
    })?;
    let ids = reading.curves.iter().map(|curve| curve.id.as_str());
    Ok(curve_entries(ids, texts))
}

fn curve_entries<'a>(ids: impl Iterator<Item = &'a str>, texts: &[String]) -> Entries {
    let entry = |(id, text): (&str, &String)| Entry {
        id: id.to_owned(),
        text: text.trim().to_owned(),
        place: format!("curve {}", quoted(id)),
    };
    Entries::new(
        ids.zip(texts).map(entry).collect(),
        Decimal::Point,
        Vec::new(),
    )
}

fn match_entries(
    ids: &[&str],
    mut entries: Entries,
    origin: &str,
    source: LevelSource,
) -> Result<KnownLevels, ReadError> {
    entries.check_ids(true)?;
    match source.order {
        order if source.is_standards => entries.keep_standards(order)?,
        [] => entries.drop_words_among_numbers(),
        order => entries.drop_blank_wells(order),
    }
    if entries.list.is_empty() {
        return Err(
            ErrorKind::NoData.because("the levels have no numbers; fill in a level for each id")
        );
    }
    let known: Vec<&str> = entries.list.iter().map(|entry| entry.id.as_str()).collect();
    let matches = spelling::matches(ids, &known);
    let mut notes = entries.notes;
    if source.is_standards {
        refuse_shared_standard(ids, &known, &matches)?;
    }
    report_matches(ids, &known, &matches, origin, source, &mut notes)?;

    let matched: Vec<&Entry> = matches
        .iter()
        .flatten()
        .map(|&position| &entries.list[position])
        .collect();
    let scale = match source.order {
        [] if source.is_standards => Scale::of_standards(&matched, entries.decimal)?,
        [] => Scale::of(&matched, entries.decimal, source.allows_names)?,
        order => Scale::in_order(&matched, order)?,
    };
    notes.extend(scale.note);
    let mut levels = scale.levels.iter().copied();
    Ok(KnownLevels {
        levels: matches
            .iter()
            .map(|found| found.and_then(|_| levels.next()))
            .collect(),
        spellings: spellings(&scale.levels, &matched),
        names: scale.names,
        unit: scale.unit,
        notes: notes.iter().map(|note| one_line(note)).collect(),
    })
}

/// A well of a plate's map is not a standard on every plate.
fn refuse_shared_standard(
    ids: &[&str],
    known: &[&str],
    matches: &[Option<usize>],
) -> Result<(), ReadError> {
    let mut firsts = HashMap::new();
    for (id, position) in ids
        .iter()
        .zip(matches)
        .filter_map(|(id, found)| Some((*id, (*found)?)))
    {
        if let Some(first) = firsts.insert(position, id).filter(|first| *first != id) {
            let [name, first, id] = [known[position], first, id].map(quoted);
            return Err(ErrorKind::UnmatchedIds.because(format!(
                "the standard {name} could be {first} or {id}; list each standard by its full id"
            )));
        }
    }
    Ok(())
}

fn spellings(levels: &[f64], entries: &[&Entry]) -> Vec<(f64, String)> {
    let mut pairs: Vec<_> = levels.iter().copied().zip(entries).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs.dedup_by_key(|(level, _)| *level);
    let spelt = |(level, entry): (f64, &&Entry)| (level, one_line(&entry.text));
    pairs.into_iter().map(spelt).collect()
}

/// Notes the ids on one side only, or refuses if they are most.
fn report_matches(
    ids: &[&str],
    known: &[&str],
    matches: &[Option<usize>],
    origin: &str,
    source: LevelSource,
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    let used: HashSet<usize> = matches.iter().flatten().copied().collect();
    let unknown: Vec<&str> = ids
        .iter()
        .zip(matches)
        .filter(|(_, found)| found.is_none())
        .map(|(id, _)| *id)
        .collect();
    let spare: Vec<&str> = (0..known.len())
        .filter(|position| !used.contains(position))
        .map(|position| known[position])
        .collect();
    let some_of = |ids: &[&str]| listed(ids.iter().map(|id| quoted(id)), 5);
    let count = ids.len() - unknown.len();
    if count < ids.len().min(2) || count * 2 < ids.len().min(known.len()) {
        let remedy = if spare.is_empty() {
            format!("add levels for {}", some_of(&unknown))
        } else {
            format!(
                "its ids ({}) must be spelt as theirs ({})",
                some_of(&spare),
                some_of(&unknown)
            )
        };
        return Err(ErrorKind::UnmatchedIds.because(format!(
            "it gives a level for {count} of the {} curves; {remedy}",
            ids.len()
        )));
    }
    let mut pairs = ids
        .iter()
        .zip(matches)
        .filter_map(|(id, found)| Some((*id, known[(*found)?])));
    if let Some((id, other)) = pairs.find(|(id, other)| id != other) {
        notes.push(format!(
            "Matched ids such as {} to {} in {origin}.",
            quoted(id),
            quoted(other)
        ));
    }
    if !unknown.is_empty() && !source.is_standards {
        notes.push(format!(
            "The scores leave out {} with no level in {origin}: {}.",
            counted(unknown.len(), "curve"),
            some_of(&unknown)
        ));
    }
    if !spare.is_empty() {
        notes.push(format!(
            "{} out {} found only in {origin}: {}.",
            if source.is_standards {
                "The calibration leaves"
            } else {
                "The scores leave"
            },
            counted(spare.len(), "id"),
            some_of(&spare)
        ));
    }
    Ok(())
}
