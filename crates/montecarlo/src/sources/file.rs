//! Real curves with known levels, and random shares of them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::{Preparer, Span};
use clusterers::{OptionError, Settings};
use curve_io::{Channel, KnownLevels, LevelSource, Reading};
use rand::seq::IndexedRandom;
use serde_json::Value;

use super::groups::distinct_groups;
use super::kind::{
    Common, Context, Kind, Resolved, as_keys, not_a_file, refuse_unknown, values_of,
};
use super::source::{Curves, DataSource, Draw, Sample, subjects_of};
use crate::fault::Fault;
use crate::limits::{MAX_LEVELS, MAX_SCENARIOS};
use crate::streams::{Key, curves_digest, file_digest};
use crate::values::{Table, as_list, optional, plain_text, text};

pub(crate) const KIND: Kind = Kind {
    name: "file",
    keys: &[
        "curves",
        "truth",
        "truth_column",
        "level_order",
        "channels",
        "share",
        "max_k",
        "ordered",
        "baseline",
        "window",
        "basis_size",
    ],
    whole_lists: &["level_order", "channels"],
    account: "The curves and their levels are read from files. Each replicate draws a share of \
        every level, without replacement. The replicates overlap, so a standard error over these \
        subsamples is not one over new experiments: it says how well the mean for this file is \
        known, and is smaller.",
    read,
};

const TRUTH_SUFFIX: &str = ".truth.csv";
/// A file's levels are often amounts, with few curves at each, and so no groups to ask for.
const USUAL_MAX_K: usize = 12;

/// Replaces each pattern under `curves` by the files that it matches, in the order of their names.
pub(crate) fn expand_patterns(table: &mut Table, directory: &Path) -> Result<(), OptionError> {
    let Some(given) = table.get_mut("curves") else {
        return Ok(());
    };
    let mut names = Vec::new();
    for item in as_list(given) {
        match item.as_str() {
            Some(name) if name.contains(['*', '?', '[']) && !directory.join(name).is_file() => {
                names.extend(matches(name, directory)?.into_iter().map(Value::from));
            }
            _ => names.push(item.clone()),
        }
    }
    if names != as_list(given) {
        *given = names.into();
    }
    Ok(())
}

fn matches(pattern: &str, directory: &Path) -> Result<Vec<String>, OptionError> {
    let directory = std::path::absolute(directory).map_err(curves_fault)?;
    let escaped = PathBuf::from(glob::Pattern::escape(&directory.to_string_lossy()));
    let options = glob::MatchOptions {
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let found = glob::glob_with(&escaped.join(pattern).to_string_lossy(), options)
        .map_err(|cause| curves_fault(format!("`{pattern}` is not a pattern: {}", cause.msg)))?;
    let mut names = Vec::new();
    for path in found {
        let path = path.map_err(curves_fault)?;
        let relative = path
            .strip_prefix(&directory)
            .ok()
            .filter(|_| Path::new(pattern).is_relative());
        let name = relative.unwrap_or(&path).to_string_lossy();
        if path.is_file() && !name.to_lowercase().ends_with(TRUTH_SUFFIX) {
            names.push(name.into_owned());
        }
        if names.len() > MAX_SCENARIOS {
            return Err(curves_fault(format!(
                "`{pattern}` matches over {MAX_SCENARIOS} files; narrow it"
            )));
        }
    }
    if names.is_empty() {
        let message = format!(
            "`{pattern}` matches no file of curves, starting from {}",
            directory.display()
        );
        return Err(curves_fault(message));
    }
    Ok(names)
}

fn read(mut table: Table, context: &mut Context<'_>) -> Result<Resolved, OptionError> {
    // Files are known by their contents, so their names stay out of the fingerprint.
    let names = ["curves", "truth", "truth_column", "level_order", "channels"];
    let names = names.map(|key| table.shift_remove_entry(key));
    let mut naming = Settings::new(names.into_iter().flatten().collect());
    let curves = optional(&mut naming, "curves", "a path or a pattern", text)?;
    let truth = TruthKeys::new(&mut naming)?;
    let names = |value: &Value| as_list(value).iter().map(text).collect::<Option<Vec<_>>>();
    let channels = optional(
        &mut naming,
        "channels",
        "a column, or a list of channels",
        names,
    )?
    .unwrap_or_default();
    let curves = curves
        .ok_or_else(|| curves_fault("this kind needs `curves`, such as curves = \"sets/*.csv\""))?;
    context.reads_files = true;
    let file = context.cached(
        format!("file {curves:?} {truth:?} {channels:?}"),
        |context| Labelled::read(&curves, &truth, &channels, context),
    )?;
    if !file.names.is_empty() && *table.entry("ordered").or_insert(false.into()) == true {
        let message = format!(
            "the levels of {curves} are words, which have no order; list them from lowest to \
             highest in `level_order`, or remove `ordered`"
        );
        return Err(OptionError::new("ordered", message));
    }

    let mut settings = Settings::new(table);
    let share = settings.number("share", 0.8, 0.001..=1.0)?;
    let most_k = settings.count("max_k", USUAL_MAX_K, 2..=MAX_LEVELS)?;
    let mut common = Common::read(&mut settings, None)?;
    common.preparation.baseline = read_span(&mut settings, "baseline")?;
    common.preparation.window = read_span(&mut settings, "window")?;
    refuse_unknown(&settings, KIND.keys)?;
    let levels = distinct_groups(&file.truth).len();
    if levels > most_k && !settings.has("max_k") {
        let remark = format!(
            "Methods are asked for {most_k} clusters, although there are {levels} true levels; \
             `max_k` sets that, up to {MAX_LEVELS}."
        );
        context.remark_on(&curves, &[remark]);
    }
    let source = Subsamples { file, share };
    source.check(&curves, &common, context)?;

    let mut values = values_of(&naming);
    values.insert("n".into(), source.size().into());
    values.insert("k".into(), levels.min(most_k).into());
    values.extend(values_of(&settings));
    let stream = Key::of(&[KIND.name, &source.file.digest, &settings.fingerprint()]);
    Ok(Resolved {
        derived: &["n", "k"],
        most_k: Some(most_k),
        group_names: Arc::clone(&source.file.names),
        ..Resolved::new(Box::new(source), common, stream, values)
    })
}

fn read_span(settings: &mut Settings, key: &'static str) -> Result<Option<Span>, OptionError> {
    let canonical = |value: &Value| Some(value.as_str()?.parse::<Span>().ok()?.to_string());
    let written = optional(
        settings,
        key,
        "a range of times, such as \"0..60\"",
        canonical,
    )?;
    Ok(written.and_then(|written| written.parse().ok()))
}

fn curves_fault(cause: impl std::fmt::Display) -> OptionError {
    OptionError::new("curves", cause.to_string())
}

/// Where a file's levels are.
#[derive(Debug)]
struct TruthKeys {
    file: Option<String>,
    column: Option<String>,
    order: Vec<String>,
}

impl TruthKeys {
    fn new(naming: &mut Settings) -> Result<Self, OptionError> {
        let file = optional(naming, "truth", "a path", text)?;
        let column = optional(naming, "truth_column", "a column's name", text)?;
        let must = "the levels from lowest to highest, as in [\"mild\", \"severe\"]";
        let order: Option<Vec<String>> = optional(naming, "level_order", must, |value| {
            let names: Vec<_> = match value {
                Value::String(names) => names.split(',').map(str::to_owned).collect(),
                _ => value.as_array()?.iter().map(plain_text).collect(),
            };
            (names.len() >= 2).then_some(names)
        })?;
        Ok(Self {
            file,
            column,
            order: order.unwrap_or_default(),
        })
    }

    /// Without a truth file, the levels are a column or the class labels of the curves' own file.
    fn read(
        &self,
        name: &str,
        reading: &Reading,
        context: &mut Context<'_>,
    ) -> Result<KnownLevels, OptionError> {
        let beside = Path::new(name).with_extension(&TRUTH_SUFFIX[1..]);
        let is_within = self.column.is_some() || reading.classes.is_some();
        let is_beside = !is_within || context.directory.join(&beside).is_file();
        let file = self
            .file
            .clone()
            .or(is_beside.then(|| beside.to_string_lossy().into_owned()));
        let remedy = "put the curves' levels there, in columns id and level, or give `truth` or `truth_column`";
        let path = file.map(|file| input(&file, remedy, context)).transpose()?;

        let source = LevelSource::default()
            .file(path.as_deref())
            .column(self.column.as_deref());
        let ids: Vec<_> = reading.curves.iter().map(|curve| &curve.id).collect();
        let source = source.reading(reading).order(&self.order).allow_names(true);
        let known =
            curve_io::known_levels(&ids, source).map_err(|cause| curves_fault(as_keys(&cause)))?;
        let notes: Vec<_> = known.notes.iter().map(as_keys).collect();
        context.remark_on(name, &notes);
        Ok(known)
    }
}

/// A file's curves, and their levels.
struct Labelled {
    channels: Vec<Channel>,
    /// NaN for a curve that has none.
    truth: Vec<f64>,
    /// Empty, unless the levels are words without an order.
    names: Arc<[String]>,
    /// The positions of each level's curves, and then of those that have none.
    strata: Vec<Vec<usize>>,
    digest: String,
}

impl Labelled {
    fn read(
        name: &str,
        truth: &TruthKeys,
        channels: &[String],
        context: &mut Context<'_>,
    ) -> Result<Self, OptionError> {
        input(name, "give a file of curves, or a pattern", context)?;
        let reading = context
            .read_subjects(name, channels)
            .map_err(curves_fault)?;
        let known = truth.read(name, reading.roster(), context)?;
        let levels = known.levels.iter();
        let truth: Vec<_> = levels.map(|level| level.unwrap_or(f64::NAN)).collect();
        let channels = reading.subjects.into_channels();
        let digests: Vec<_> = channels
            .iter()
            .map(|own| curves_digest(&own.curves))
            .collect();

        let mut positions: Vec<usize> = (0..truth.len()).collect();
        positions.sort_by(|&a, &b| truth[a].total_cmp(&truth[b]));
        let strata = positions.chunk_by(|&a, &b| truth[a].total_cmp(&truth[b]).is_eq());
        Ok(Self {
            strata: strata.map(<[usize]>::to_vec).collect(),
            digest: format!("{} {truth:?}", digests.join(" ")),
            channels,
            truth,
            names: known.names.into(),
        })
    }
}

/// The path of an input file, whose digest is recorded.
fn input(name: &str, remedy: &str, context: &mut Context<'_>) -> Result<PathBuf, OptionError> {
    let path = context.directory.join(name);
    if !path.is_file() {
        return Err(curves_fault(not_a_file(&path, remedy)));
    }
    context
        .inputs
        .insert(name.to_owned(), file_digest(&path).map_err(curves_fault)?);
    Ok(path)
}

struct Subsamples {
    file: Arc<Labelled>,
    share: f64,
}

impl Subsamples {
    /// No level is left empty, so that K stays.
    fn taken_from(&self, stratum: &[usize]) -> usize {
        ((self.share * stratum.len() as f64).round() as usize).max(1)
    }

    fn size(&self) -> usize {
        self.file
            .strata
            .iter()
            .map(|stratum| self.taken_from(stratum))
            .sum()
    }

    /// Finds before the run what would go wrong in every replicate.
    fn check(
        &self,
        name: &str,
        common: &Common,
        context: &mut Context<'_>,
    ) -> Result<(), OptionError> {
        if distinct_groups(&self.file.truth).len() < 2 {
            return Err(curves_fault(format!(
                "{name} has fewer than two true levels; check its truth"
            )));
        }
        let preparer = Preparer::new(context.treatment.applied_to(&common.preparation));
        let cache_name = format!(
            "prepared {name:?} {} {:?}",
            self.file.digest,
            preparer.preparation()
        );
        let changes = context.cached(cache_name, |_| {
            let subjects = subjects_of(self.file.channels.clone()).map_err(curves_fault)?;
            let prepared = preparer.prepare_subjects(subjects);
            let prepared =
                prepared.map_err(|cause| curves_fault(format!("{name}: {}", as_keys(&cause))))?;
            Ok(prepared.changes)
        })?;
        context.account_for(name, &changes);
        if self.share < 1.0 && self.size() == self.file.truth.len() {
            let reason =
                format!("`share` takes all of {name}, whose levels have so few curves each.");
            context.without_effect.push(("share".to_owned(), reason));
        }
        Ok(())
    }
}

impl DataSource for Subsamples {
    fn draw(&self, draw: &mut Draw<'_>) -> Result<Sample, Fault> {
        let Labelled {
            channels,
            truth,
            strata,
            ..
        } = &*self.file;
        let mut taken: Vec<usize> = Vec::new();
        for stratum in strata {
            taken.extend(stratum.sample(&mut draw.rng, self.taken_from(stratum)));
        }
        taken.sort_unstable();
        let part = |channel: &Channel| {
            let curves = taken.iter().map(|&curve| channel.curves[curve].clone());
            Channel::new(&channel.name, curves.collect())
        };
        let truth = taken.iter().map(|&curve| truth[curve]).collect();
        Ok(Sample::new(
            Curves::Observed(channels.iter().map(part).collect()),
            truth,
        ))
    }
}
