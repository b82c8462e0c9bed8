//! A study's rows, by scenario, method and replicate.

use std::borrow::Cow;
use std::path::Path;

use super::estimates::{MeansSketch, SKETCHED_REPLICATES};
use super::layout::{self, REPLICATES_FILE};
use super::ledger::Contents;
use super::loader::RowLoader;
use super::partition::Partition;
use super::reading;
use super::rows::{Row, places};
use crate::design::manifest::{MANIFEST_FILE, Manifest};
use crate::error::Error;
use crate::sources::example::Example;
use crate::sources::groups;

/// A study's rows. Scenarios and methods are given by their positions in the manifest, and
/// replicates count from 1.
#[derive(Debug)]
pub struct Results {
    pub(crate) manifest: Manifest,
    pub(crate) contents: Contents,
}

/// A replicate on which a method failed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Failure<'a> {
    /// The scenario's position.
    pub scenario: usize,
    /// The method's position.
    pub method: usize,
    /// The replicate, from 1.
    pub replicate: usize,
    /// The reason.
    pub message: &'a str,
}

/// A row, and where it belongs.
pub(super) struct Located<'a> {
    pub(super) scenario: usize,
    pub(super) method: usize,
    pub(super) replicate: usize,
    pub(super) row: Row<'a>,
}

impl Results {
    /// Reads whatever rows a folder's `replicates.csv` holds.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let manifest = Manifest::read(folder)?;
        let contents = reading::read_tables(folder, &manifest)?;
        Ok(Self { manifest, contents })
    }

    /// Reads a folder that must hold all its rows, with their run times and labels where they
    /// are known.
    pub fn read_whole(folder: &Path) -> Result<Self, Error> {
        let mut results = Self::read(folder)?;
        if let missing @ 1.. = results.missing_rows() {
            let path = folder.join(REPLICATES_FILE);
            let problem = format!("{} lacks {missing} of its rows", path.display());
            return Err(Error::Input(format!(
                "{problem}; run the study again in that folder"
            )));
        }
        results.annotate_from_journal(folder)?;
        Ok(results)
    }

    /// The journal may have moved on since the tables were written, so a row must agree with it.
    fn annotate_from_journal(&mut self, folder: &Path) -> Result<(), Error> {
        let RowLoader {
            contents: journalled,
            provenance,
            ..
        } = RowLoader::journal(&self.manifest, layout::journal(folder, false))?;
        if provenance.is_none_or(|provenance| provenance.seed != self.manifest.seed) {
            return Ok(());
        }
        let rows = &mut self.contents.rows;
        for place in places(&self.manifest) {
            if let Some(known) = journalled.rows.get(place)
                && rows.get(place).is_some_and(|row| row.agrees_with(&known))
            {
                rows.annotate(place, &known);
            }
        }
        self.contents
            .receipts
            .update_from(&journalled.receipts, &self.manifest);
        self.contents.unrepeatable = journalled.unrepeatable;
        self.contents.examples = journalled.examples;
        self.contents.journal = journalled.journal;
        Ok(())
    }

    /// The rows so far of a study that is running in a folder or was stopped, if there is one.
    /// Those of any shards under `shards/` count too. Nothing is locked or written.
    pub fn read_partial(folder: &Path) -> Result<Option<Self>, Error> {
        let unfinished = layout::unfinished(folder);
        if !unfinished.join(MANIFEST_FILE).is_file() {
            return Ok(None);
        }
        let manifest = Manifest::read(&unfinished)?;
        let fresh = layout::fresh_mark(folder).exists();
        let of_this_study = |journal| {
            let loader = RowLoader::journal(&manifest, journal)?;
            let fits = loader.provenance.is_some_and(|mut found| {
                found.shard = manifest.shard;
                found.conflict(&manifest.provenance()).is_none()
            });
            Ok::<_, Error>(if fits {
                loader.contents
            } else {
                Contents::new(&manifest)
            })
        };
        let mut contents = of_this_study(layout::journal(folder, fresh))?;
        for shard in std::fs::read_dir(folder.join("shards"))
            .into_iter()
            .flatten()
            .flatten()
        {
            let part = of_this_study(layout::journal(&shard.path(), false))?;
            contents.rows.fill_from(&part.rows);
            contents.receipts.update_from(&part.receipts, &manifest);
            contents.examples.extend(part.examples);
        }
        Ok(Some(Self { manifest, contents }))
    }

    /// What the study is.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// How many of its rows are not there yet.
    pub fn missing_rows(&self) -> usize {
        self.contents.rows.missing(&self.manifest)
    }

    /// What a method did on one replicate, if that row is there.
    pub fn row(&self, scenario: usize, method: usize, replicate: usize) -> Option<Row<'_>> {
        let place = self.manifest.place(scenario, method, replicate);
        self.contents
            .rows
            .get(place)
            .filter(|_| replicate <= self.manifest.scenarios[scenario].replicates)
    }

    /// A method's rows in a scenario, each with its replicate.
    pub fn rows(&self, scenario: usize, method: usize) -> impl Iterator<Item = (usize, Row<'_>)> {
        let replicates = self.manifest.replicates(scenario);
        replicates
            .filter_map(move |replicate| Some((replicate, self.row(scenario, method, replicate)?)))
    }

    /// In the order of `replicates.csv`.
    pub(super) fn all_rows(&self) -> impl Iterator<Item = Located<'_>> {
        (0..self.manifest.scenarios.len()).flat_map(move |scenario| {
            self.manifest
                .replicates(scenario)
                .flat_map(move |replicate| {
                    (0..self.manifest.methods.len()).filter_map(move |method| {
                        let row = self.row(scenario, method, replicate)?;
                        Some(Located {
                            scenario,
                            method,
                            replicate,
                            row,
                        })
                    })
                })
        })
    }

    /// A row's labels of all curves that were drawn, if its folder kept them. A [`Replay`](crate::Replay) gets them in any case.
    pub fn partition(&self, scenario: usize, method: usize, replicate: usize) -> Option<Partition> {
        self.contents
            .labelled_record(self.manifest.place(scenario, method, replicate))?
            .partition
    }

    /// The estimated and true means of a method's first replicates, if its folder kept them.
    #[doc(hidden)]
    pub fn sketches(&self, scenario: usize, method: usize) -> Vec<MeansSketch> {
        let sketch = |replicate| {
            let place = self.manifest.place(scenario, method, replicate);
            self.contents.labelled_record(place)?.sketch.unpack()
        };
        let replicates = self.manifest.replicates(scenario);
        replicates
            .take_while(|&replicate| replicate <= SKETCHED_REPLICATES)
            .filter_map(sketch)
            .collect()
    }

    /// Whether each row has its own run time. Rows that came without their journal have their mean.
    #[doc(hidden)]
    pub fn has_own_times(&self) -> bool {
        let shares_one = |(scenario, method)| {
            let times = self
                .rows(scenario, method)
                .filter_map(|(_, row)| row.seconds());
            matches!(Vec::from_iter(times.take(3))[..], [a, b, c] if a == b && b == c)
        };
        self.contents.journal.is_some() && !self.cells().any(shares_one)
    }

    /// Some curves of a scenario's first replicate, unless its folder came without them.
    pub fn example(&self, scenario: usize) -> Option<Cow<'_, Example>> {
        let entry = &self.manifest.scenarios[scenario];
        if !entry.is_self_contained() {
            return self.contents.examples.get(&entry.key).map(Cow::Borrowed);
        }
        let simulated = self.manifest.generator(scenario).ok()?.generate(1).ok()?;
        let truth = groups::truth(&simulated.levels);
        Some(Cow::Owned(Example::of_smooth(&simulated.curves, &truth)))
    }

    /// Every scenario and method, in the order of the tables.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let methods = self.manifest.methods.len();
        (0..self.manifest.scenarios.len())
            .flat_map(move |scenario| (0..methods).map(move |method| (scenario, method)))
    }

    /// Every failure, by scenario, method and replicate.
    pub fn failures(&self) -> impl Iterator<Item = Failure<'_>> {
        self.cells().flat_map(move |(scenario, method)| {
            self.rows(scenario, method)
                .filter_map(move |(replicate, row)| {
                    Some(Failure {
                        scenario,
                        method,
                        replicate,
                        message: row.failure()?,
                    })
                })
        })
    }
}
