//! The `[data]` and `[reading]` tables.

use clusterers::scores::MOST_PERMUTED;
use clusterers::{OptionError, Settings};
use curve_io::ReadOptions;
use serde_json::Value;

use super::source::Source;
use super::{Inputs, MAX_CURVES, MAX_NUISANCE, Table, cross, text};
use crate::generator::plain_text;
use crate::streams::{Key, file_digest};
use crate::template::{BUILT_IN, Template};
use crate::{Error, Scenario, ScenarioEntry, Spacing};

const MAX_SCENARIOS: usize = 1000;
/// Keeps a data set, with its working copies, under a gigabyte.
const MAX_COORDINATES: usize = 20_000_000;

pub(super) struct Data {
    pub(super) scenarios: Vec<ScenarioEntry>,
    pub(super) templates: Vec<Template>,
    /// The table with its defaults filled in.
    pub(super) resolved: Table,
}

pub(super) fn resolve(
    source: &Source,
    replicates: usize,
    inputs: &mut Inputs,
) -> Result<Data, Error> {
    let Some(Value::Object(table)) = source.root.get("data") else {
        return Err(source.fault(
            "data",
            "a config needs a [data] table with `q`, such as q = 0.05",
        ));
    };
    let reading = read_flags(source)?;
    let placed = source.placing("data");
    let mut data = Data {
        scenarios: vec![],
        templates: vec![],
        resolved: Table::new(),
    };
    for mut combination in cross(table, MAX_SCENARIOS).map_err(&placed)? {
        // A file is known by its contents, so its name stays out of the fingerprint.
        let mut naming = Settings::new(combination.clone());
        let name = naming.read("template", BUILT_IN.into(), "\"biosensor\" or a file", text);
        let name = name.map_err(&placed)?;
        combination.shift_remove("template");
        let mut settings = Settings::new(combination);
        let mut scenario = read_scenario(&mut settings, name).map_err(&placed)?;

        let template = template_for(&scenario, source, &reading, &mut data.templates, inputs)?;
        scenario.variance_ratio = settings
            .number("variance_ratio", template.variance_ratio, 1e-6..=1e12)
            .map_err(&placed)?;
        let key = Key::of(&[&template.origin, &settings.fingerprint()]);
        if data.scenarios.iter().any(|entry| entry.key == key) {
            return Err(source.fault(
                "data.template",
                "two templates have the same contents; keep one",
            ));
        }
        data.scenarios.push(ScenarioEntry {
            key,
            data: scenario,
            replicates,
        });
    }

    if let Ok(Value::Object(defaults)) = serde_json::to_value(&data.scenarios[0].data) {
        data.resolved = defaults;
    }
    // A file's own ratio may differ from one scenario to the next, so it stays unsaid.
    if !data
        .scenarios
        .iter()
        .all(|entry| entry.data.has_built_in_template())
    {
        data.resolved.shift_remove("variance_ratio");
    }
    // Axes keep the config's order, which is the order of the rows.
    data.resolved.retain(|key, _| !table.contains_key(key));
    data.resolved = table.clone().into_iter().chain(data.resolved).collect();
    Ok(data)
}

/// Reads every key but `variance_ratio`, whose default is the template's.
fn read_scenario(settings: &mut Settings, template: String) -> Result<Scenario, OptionError> {
    let spacings = [("even", Spacing::Even), ("geometric", Spacing::Geometric)];
    let scenario = Scenario {
        template,
        q: settings.number("q", f64::NAN, 1e-12..=1e6)?,
        n: settings.count("n", 200, 2..=MAX_CURVES)?,
        k: settings.count("k", 4, 2..=MOST_PERMUTED)?,
        variance_ratio: f64::NAN,
        separation: settings.number("separation", 6.0, 0.001..=1e6)?,
        spacing: settings.choice("spacing", &spacings)?,
        imbalance: settings.number("imbalance", 1.0, 1.0..=1e6)?,
        nuisance: settings.count("nuisance", 0, 0..=MAX_NUISANCE)?,
        noise: settings.number("noise", 0.0, 0.0..=1e6)?,
        basis_size: settings.count("basis_size", 20, 4..=200)?,
    };
    settings.refuse_unknown(&["template", "variance_ratio"])?;
    let Scenario {
        q,
        n,
        k,
        basis_size,
        ..
    } = scenario;
    if n * basis_size > MAX_COORDINATES {
        let message = format!("`n` times `basis_size` is above {MAX_COORDINATES}; lower either");
        return Err(OptionError::new("n", message));
    }
    if q.is_nan() {
        return Err(OptionError::new(
            "q",
            "[data] needs `q`, such as q = 0.05".into(),
        ));
    }
    if k > n {
        let message = format!("`k` ({k}) is above `n` ({n}); every level needs a curve");
        return Err(OptionError::new(
            if settings.has("k") { "k" } else { "n" },
            message,
        ));
    }
    Ok(scenario)
}

fn template_for<'a>(
    scenario: &Scenario,
    source: &Source,
    reading: &ReadOptions,
    known: &'a mut Vec<Template>,
    inputs: &mut Inputs,
) -> Result<&'a Template, Error> {
    let (name, size) = (&scenario.template, scenario.basis_size);
    if let Some(index) = known
        .iter()
        .position(|template| template.serves(name, size))
    {
        return Ok(&known[index]);
    }
    let fault = |cause: &dyn std::fmt::Display| source.fault("data.template", cause);
    let recorded = (source.manifest.as_ref()).and_then(|manifest| {
        Some((
            manifest,
            manifest.templates.iter().find(|t| t.serves(name, size))?,
        ))
    });
    let template = if let Some((manifest, template)) = recorded {
        // A manifest repeats its own data, whatever has become of the file.
        inputs.extend(
            manifest
                .inputs
                .get(name)
                .map(|digest| (name.clone(), digest.clone())),
        );
        template.clone()
    } else if name == BUILT_IN {
        Template::biosensor(size).map_err(|cause| fault(&cause))?
    } else {
        let path = source.directory.join(name);
        if !path.is_file() {
            let path = path.display();
            return Err(fault(&format!(
                "{path} is not a file; give a file of curves, or \"biosensor\""
            )));
        }
        let template = Template::from_file(name, &path, reading, size).map_err(|e| fault(&e))?;
        inputs.insert(name.clone(), file_digest(&path)?);
        template
    };
    known.push(template);
    Ok(&known[known.len() - 1])
}

/// The flags with which template files are read.
fn read_flags(source: &Source) -> Result<ReadOptions, Error> {
    let table = match source.root.get("reading") {
        None => return Ok(ReadOptions::default()),
        Some(Value::Object(table)) => table,
        Some(_) => return Err(source.fault("reading", "`reading` must be a table: [reading]")),
    };
    let read = |settings: &mut Settings| {
        let mut options = ReadOptions::default();
        let mut word = |key| {
            settings.read(key, None, "a name or a number", |value| {
                (value.is_string() || value.is_number()).then(|| Some(plain_text(value)))
            })
        };
        (options.sheet, options.block) = (word("sheet")?, word("block")?);
        (options.time, options.value) = (word("time")?, word("value")?);
        let layout = word("layout")?.map(|name| name.parse()).transpose();
        options.layout = layout.map_err(|cause| OptionError::new("layout", cause))?;
        options.id = settings.read("id", vec![], "a name or a list of names", |value| {
            Some(value.as_array().map_or(vec![plain_text(value)], |ids| {
                ids.iter().map(plain_text).collect()
            }))
        })?;
        options.skip = Some(settings.count("skip", 0, 0..=1_000_000)?).filter(|&skip| skip > 0);
        settings.refuse_unknown(&[]).map(|()| options)
    };
    read(&mut Settings::new(table.clone())).map_err(source.placing("reading"))
}
