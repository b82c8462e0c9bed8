//! From a config to a checked study.

use analysis::Build;

use super::config::Config;
use super::custom_metrics::{self, Measurer};
use super::data::{self, Data};
use super::extensions::Extensions;
use super::figures;
use super::manifest::{FORMAT_VERSION, Manifest};
use super::methods::{self, Method, Methods};
use super::metrics;
use super::shard::Shard;
use super::top_level::{TABLES, TopLevel};
use crate::cancel::{Cancel, Watch};
use crate::error::Error;
use crate::external::command::COMMAND;
use crate::external::programs::Programs;
use crate::fault::{Fault, Reach};
use crate::limits::{MAX_CELLS, MAX_ROWS};
use crate::notice::Notice;
use crate::sources::data_set::DataSet;
use crate::sources::drawn::Drawn;
use crate::sources::kind::Resolved;

/// A config that has been checked, with its axes crossed and its files read.
pub struct Study {
    pub(crate) manifest: Manifest,
    /// In the order of the manifest's scenarios.
    pub(crate) scenarios: Vec<Resolved>,
    /// In the order of the manifest's methods.
    pub(crate) methods: Vec<Method>,
    pub(crate) measurers: Vec<Measurer>,
    notices: Vec<Notice>,
}

impl Study {
    pub(super) fn resolve(
        config: &Config,
        extensions: &Extensions,
        program: Build,
    ) -> Result<Self, Error> {
        let mut top = TopLevel::read(&config.root).map_err(config.placing(""))?;
        let Data {
            sources,
            entries,
            scenarios,
            templates,
            mut inputs,
            notices,
            resolved,
        } = data::resolve(config, extensions, top.replicates)?;
        let Methods {
            entries: method_entries,
            methods,
            inputs: scripts,
            notices: method_notices,
        } = methods::resolve(config, extensions, &entries)?;
        inputs.extend(scripts);

        let named = custom_metrics::resolve(config, extensions, &method_entries, &entries)?;
        inputs.extend(named.inputs);
        let metrics = metrics::choose(
            top.listed.as_deref(),
            &named.metrics,
            &method_entries,
            &entries,
        )
        .map_err(config.placing(""))?;
        let all_ordered = scenarios.iter().all(|scenario| scenario.ordered);
        let precision = top
            .precision(&metrics, all_ordered)
            .map_err(config.placing(""))?;

        let mut recorded = top.resolved(&metrics);
        recorded.insert("data".into(), resolved);
        for &key in &TABLES[1..] {
            recorded.extend(
                config
                    .root
                    .get(key)
                    .map(|value| (key.to_owned(), value.clone())),
            );
        }
        let kinds = method_entries
            .iter()
            .map(|entry| &entry.kind)
            .chain(sources.iter().map(|entry| &entry.kind));
        let uses_paths = !inputs.is_empty() || !named.measurers.is_empty() || { kinds }
            .any(|kind| kind == COMMAND);
        let manifest = Manifest {
            format_version: FORMAT_VERSION,
            program,
            platform: format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS),
            config: recorded.into(),
            config_directory: config.directory.canonicalize().ok().filter(|_| uses_paths),
            inputs,
            seed: top.seed,
            metrics,
            precision,
            shard: None,
            sources,
            scenarios: entries,
            methods: method_entries,
            templates,
            remarks: remarks(&notices),
        };
        refuse_edited_inputs(config, &manifest)?;
        refuse_too_many_rows(config, &manifest)?;
        let figure_notices = figures::check(config, &manifest)?;

        // A sweep says the same thing for each of its combinations.
        let mut distinct = Vec::new();
        for notice in notices
            .into_iter()
            .chain(method_notices)
            .chain(figure_notices)
            .chain(window_for_raw_methods(config, &manifest, &methods))
        {
            if !distinct.contains(&notice) {
                distinct.push(notice);
            }
        }
        Ok(Self {
            manifest,
            scenarios,
            methods,
            measurers: named.measurers,
            notices: distinct,
        })
    }

    /// Narrows the study to one shard.
    pub fn set_shard(&mut self, shard: Shard) -> Result<(), Error> {
        if self.manifest.precision.is_some() {
            return Err(Error::Input(
                "`target_mcse` cannot be split into shards, as no shard sees the standard errors; \
                 remove it and set `replicates`"
                    .into(),
            ));
        }
        self.manifest.shard = Some(shard);
        Ok(())
    }

    /// What the study is.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// What the user should know about the config, such as keys that change nothing.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The data set that the methods get for a scenario's position and a replicate, from 1.
    pub fn data_set(&self, scenario: usize, replicate: usize) -> Result<DataSet, Error> {
        DataSet::of(self.drawn(scenario, replicate)?)
            .map_err(|fault| self.explain(&fault, scenario, replicate))
    }

    /// The same with every curve that was drawn, whether it can be smoothed or not.
    #[doc(hidden)]
    pub fn drawn(&self, scenario: usize, replicate: usize) -> Result<Drawn, Error> {
        let generators = Programs::new(&Watch::begin(Cancel::new()), 1);
        self.draw(&generators, scenario, replicate)
            .map_err(|fault| self.explain(&fault, scenario, replicate))
    }

    pub(crate) fn method_seed(&self, scenario: usize, replicate: usize, method: usize) -> u64 {
        let (scenario, method) = (self.scenarios[scenario].stream, self.methods[method].stream);
        crate::streams::method_seed(self.manifest.seed, scenario, replicate, method)
    }

    pub(crate) fn draw(
        &self,
        generators: &Programs,
        scenario: usize,
        replicate: usize,
    ) -> Result<Drawn, Fault> {
        Drawn::new(
            &self.scenarios[scenario],
            self.manifest.seed,
            replicate,
            generators,
        )
    }

    /// Why there is no such data set.
    pub(crate) fn explain(&self, fault: &Fault, scenario: usize, replicate: usize) -> Error {
        let message = format!("{}: {fault}", self.place(scenario, replicate));
        if fault.reach == Reach::Study {
            Error::Input(message)
        } else {
            Error::Running(message)
        }
    }

    /// A data set, as messages name it.
    pub(crate) fn place(&self, scenario: usize, replicate: usize) -> String {
        format!(
            "replicate {replicate} of {}",
            self.manifest.scenario_names()[scenario]
        )
    }
}

/// What was left out or assumed of the study's files, each once.
fn remarks(notices: &[Notice]) -> Vec<String> {
    let mut remarks = Vec::new();
    for notice in notices {
        if let Notice::Reading { text } = notice
            && !remarks.contains(text)
        {
            remarks.push(text.clone());
        }
    }
    remarks
}

fn window_for_raw_methods(
    config: &Config,
    manifest: &Manifest,
    methods: &[Method],
) -> Option<Notice> {
    let raw = methods.iter().position(Method::is_raw)?;
    let mut scenarios = (0..manifest.scenarios.len()).filter(|&at| !manifest.is_synthetic(at));
    scenarios.find(|&at| manifest.scenarios[at].values.contains_key("window"))?;
    Some(Notice::WithoutEffect {
        place: config.place("data.window"),
        reason: format!(
            "`window` has no effect on {}, which gets the curves raw, at all their times.",
            manifest.methods[raw].name
        ),
    })
}

/// A manifest is run to repeat a study, which other inputs would not do.
fn refuse_edited_inputs(config: &Config, manifest: &Manifest) -> Result<(), Error> {
    let Some(recorded) = &config.manifest else {
        return Ok(());
    };
    match recorded
        .provenance()
        .edited_inputs(&manifest.provenance())
        .next()
    {
        Some(name) => Err(config.fault(
            "",
            format!(
                "{name} has changed since this study; restore it, or run the study's own config"
            ),
        )),
        None => Ok(()),
    }
}

fn refuse_too_many_rows(config: &Config, manifest: &Manifest) -> Result<(), Error> {
    let replicates = match manifest.precision {
        Some(precision) => precision.max_replicates,
        None => manifest.scenarios[0].replicates,
    };
    let rows = replicates as u64 * (manifest.scenarios.len() * manifest.methods.len()) as u64;
    let most = MAX_ROWS.min(MAX_CELLS / manifest.metrics.len());
    if rows > most as u64 {
        let problem = format!("the study could have {rows} rows, above the limit of {most}");
        return Err(config.fault(
            "replicates",
            format!("{problem}; lower `replicates` or split it"),
        ));
    }
    Ok(())
}
