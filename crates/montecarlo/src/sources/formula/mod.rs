//! Curves from a formula in the config.

mod distributions;
mod functions;
mod group;
mod node;
mod syntax;
mod true_means;
mod values;
mod written;

use std::sync::Arc;

use clusterers::{OptionError, Settings};
use curve_io::{Channel, Curve};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use self::group::{Definition, Group};
use self::true_means::TrueMeans;
use self::written::{Channels, Written};
use super::groups;
use super::kind::{Common, Context, Kind, Resolved, dotted, refuse_unknown, values_of};
use super::means::Means;
use super::observation::USUAL_POINTS;
use super::observation::schedule::{even_times, jittered};
use super::observation::warp::Warping;
use super::source::{Curves, DataSource, Draw, Sample, synthetic_id};
use crate::fault::Fault;
use crate::limits::{MAX_CURVES, MAX_LEVELS};
use crate::streams::Key;
use crate::values::{Table, take_inner, text};

pub(crate) const KIND: Kind = Kind {
    name: "formula",
    keys: &[
        "curve",
        "mean",
        "groups",
        "constants",
        "draws",
        "n",
        "times",
        "imbalance",
        "ordered",
        "basis_size",
    ],
    whole_lists: &["groups", "mean"],
    account: "Each synthetic curve is its group's formula in the time t. The draws are made once \
        for each curve, and a distribution within the formula is drawn anew at each time.",
    read,
};

fn read(mut table: Table, context: &mut Context<'_>) -> Result<Resolved, OptionError> {
    let constants = take_inner(&mut table, "constants");
    let draws = take_inner(&mut table, "draws");
    let curve = table.shift_remove("curve");
    let mean = table.shift_remove("mean");
    let listed = table.shift_remove("groups");
    let written_times = table.shift_remove("times").unwrap_or("0..1".into());

    let mut settings = Settings::new(table);
    let n = settings.count("n", 200, 2..=MAX_CURVES)?;
    let imbalance = settings.number("imbalance", 1.0, 1.0..=1e6)?;
    let mut common = Common::read(&mut settings, Some(USUAL_POINTS))?;
    refuse_unknown(&settings, KIND.keys)?;
    // A formula has a value at any time, so it keeps to the schedule itself.
    let points = common.observation.points.take().unwrap_or(USUAL_POINTS);
    let jitter = std::mem::take(&mut common.observation.jitter);
    let warping = common.observation.warping.take();
    groups::check_size(n, "points", points)?;
    let range = read_range(&written_times)?;
    let times = even_times(range, points);

    let mut shared = Definition::default();
    shared.extend(("constants", &constants), ("draws", &draws))?;
    shared.curve = curve
        .as_ref()
        .map(|curve| Channels::new("curve".into(), curve))
        .transpose()?;
    shared.mean = mean
        .map(|mean| Channels::new("mean".into(), &mean))
        .transpose()?;
    let definitions = read_groups(listed.as_ref(), &shared)?;
    let (channels, compiled) = compile(
        &definitions,
        (jitter == 0.0 && warping.is_none()).then_some(&times),
    )?;
    groups::check_size(n, "points", points * channels.len())?;
    let means = TrueMeans::of(&definitions, &channels, range, points)?;
    note_unused(
        &definitions,
        compiled.iter().chain(&means.formulas),
        context,
    );
    let k = compiled.len();
    if k > n {
        return Err(OptionError::new(
            "n",
            format!("`n` ({n}) is below the number of groups ({k}); raise it"),
        ));
    }

    let mut parts = vec![
        KIND.name.to_owned(),
        format!("{range:?}"),
        settings.fingerprint(),
    ];
    parts.extend(compiled.iter().map(|group| group.identity.clone()));
    let mut values = Table::new();
    values.extend(
        shared
            .curve
            .map(|curve| ("curve".to_owned(), curve.joined(one_line).into())),
    );
    values.extend(dotted("constants", &constants).chain(dotted("draws", &draws)));
    values.insert("times".into(), written_times);
    values.insert("k".into(), k.into());
    values.extend(values_of(&settings));
    let source = Formula {
        sizes: groups::sizes(n, k, imbalance),
        groups: compiled,
        channels,
        times,
        jitter,
        warping,
        means: means.values,
    };
    Ok(Resolved {
        version: means
            .formulas
            .into_iter()
            .map(|mean| mean.identity)
            .collect(),
        derived: &["k"],
        ..Resolved::new(Box::new(source), common, Key::of(&parts), values)
    })
}

fn one_line(formula: &Written) -> String {
    formula
        .text
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

fn read_range(value: &Value) -> Result<(f64, f64), OptionError> {
    let fault = || {
        OptionError::invalid(
            "times",
            "a rising range in quotes, such as \"0..2*pi\"",
            value,
        )
    };
    let written = text(value).ok_or_else(fault)?;
    let (start, end) = written.split_once("..").ok_or_else(fault)?;
    let bound = |text: &str| {
        Written {
            key: "times".into(),
            text: text.into(),
        }
        .constant()
    };
    let (start, end) = (bound(start)?, bound(end)?);
    if start < end && (end - start).is_finite() {
        Ok((start, end))
    } else {
        Err(fault())
    }
}

fn read_groups(
    listed: Option<&Value>,
    shared: &Definition,
) -> Result<Vec<Definition>, OptionError> {
    let tables = listed
        .and_then(Value::as_array)
        .filter(|list| (1..=MAX_LEVELS).contains(&list.len()));
    let tables: Option<Vec<_>> =
        tables.and_then(|list| list.iter().map(Value::as_object).collect());
    let tables = tables.ok_or_else(|| {
        let message = format!(
            "`groups` must list 1 to {MAX_LEVELS} tables of constants, as in [{{ b = 0 }}, {{ b = 1 }}]"
        );
        OptionError::new("groups", message)
    })?;
    let mut definitions = Vec::new();
    for (index, table) in tables.into_iter().enumerate() {
        let path = format!("groups.{index}");
        let draws_path = format!("{path}.draws");
        let mut definition = shared.clone();
        let mut constants = table.clone();
        if let Some(curve) = constants.shift_remove("curve") {
            // A shared mean is that of the shared curve.
            definition.mean.take_if(|_| shared.curve.is_some());
            definition.curve = Some(Channels::new(format!("{path}.curve"), &curve)?);
        }
        // A number under this name is a constant like any other.
        if constants.get("mean").is_some_and(|mean| !mean.is_number())
            && let Some(mean) = constants.shift_remove("mean")
        {
            definition.mean = Some(Channels::new(format!("{path}.mean"), &mean)?);
        }
        let draws = match constants.shift_remove("draws") {
            Some(Value::Object(draws)) => draws,
            Some(other) => return Err(OptionError::invalid(&draws_path, "a table", other)),
            None => Table::new(),
        };
        definition.extend((&path, &constants), (&draws_path, &draws))?;
        definitions.push(definition);
    }
    Ok(definitions)
}

/// The channels' names, and the groups. Also tries each group's formula once, so that what would
/// fail for every curve is found now.
fn compile(
    definitions: &[Definition],
    common_times: Option<&Arc<[f64]>>,
) -> Result<(Vec<String>, Vec<Group>), OptionError> {
    let names = definitions[0]
        .curve
        .as_ref()
        .map(Channels::names)
        .unwrap_or_default();
    let mut compiled = Vec::new();
    for (number, definition) in (1..).zip(definitions) {
        let curve = definition.curve.as_ref().ok_or_else(|| {
            let message =
                format!("group {number} has no `curve`; give one, such as curve = \"b * sin(t)\"");
            OptionError::new("groups", message)
        })?;
        let curve = &curve.in_order_of(&names).ok_or_else(|| {
            let message = format!(
                "group {number} has other channels than group 1; give each `curve` the same names"
            );
            OptionError::new(curve.key(), message)
        })?;
        let in_group =
            |error: OptionError| OptionError::new(&error.key, format!("group {number}: {error}"));
        let times = common_times.map(|times| &times[..]);
        let group = match Group::compile(definition, curve, times) {
            // The first group's mistake is nearly always every group's.
            Err(error) if number == 1 => return Err(error),
            group => group.map_err(in_group)?,
        };
        if let Some(times) = times
            && let Err(problem) = group.draw(times, &mut ChaCha8Rng::seed_from_u64(0), |_, _| {})
        {
            return Err(OptionError::new(
                curve.key(),
                format!("a trial curve of group {number} {problem}"),
            ));
        }
        compiled.push(group);
    }
    Ok((names.into_iter().map(str::to_owned).collect(), compiled))
}

fn note_unused<'a>(
    definitions: &[Definition],
    compiled: impl Iterator<Item = &'a Group> + Clone,
    context: &mut Context<'_>,
) {
    for key in definitions.iter().flat_map(Definition::keys) {
        if !compiled.clone().any(|group| group.used.contains(key)) {
            let name = key.rsplit('.').next().unwrap_or(key);
            let reason = format!("`{name}` has no effect, since no curve's formula uses it.");
            context.without_effect.push((key.clone(), reason));
        }
    }
}

struct Formula {
    groups: Vec<Group>,
    channels: Vec<String>,
    sizes: Vec<usize>,
    times: Arc<[f64]>,
    jitter: f64,
    warping: Option<Warping>,
    means: Result<Arc<Means>, String>,
}

impl DataSource for Formula {
    fn draw(&self, draw: &mut Draw<'_>) -> Result<Sample, Fault> {
        let rng = &mut draw.rng;
        let members = groups::shuffled(&self.sizes, rng);
        let empty = |name| Channel::new(name, Vec::with_capacity(members.len()));
        let mut channels: Vec<_> = self.channels.iter().map(empty).collect();
        for (position, &group) in members.iter().enumerate() {
            let times = jittered(&self.times, self.jitter, rng);
            let range = (times[0], times[times.len() - 1]);
            let warped = self
                .warping
                .map(|warping| warping.draw(rng).source_times(&times, range));
            let take = |channel: usize, values| {
                channels[channel].curves.push(Curve {
                    id: synthetic_id(position),
                    times: Arc::clone(&times),
                    values,
                });
            };
            self.groups[group]
                .draw(warped.as_deref().unwrap_or(&times), rng, take)
                .map_err(|problem| {
                    Fault::of_study(format!(
                        "curve {}, of group {}, {problem}",
                        position + 1,
                        group + 1
                    ))
                })?;
        }
        let mut sample = Sample::new(Curves::Observed(channels), groups::truth(&members));
        sample.means.clone_from(&self.means);
        Ok(sample)
    }
}
