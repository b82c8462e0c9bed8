//! Computes the rows that a study lacks.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rayon::prelude::*;

use super::planner::plan;
use super::recheck::Recheck;
use super::worker::{Progress, Shared, Worker};
use crate::cancel::{Cancel, Watch};
use crate::design::custom_metrics::Code;
use crate::design::methods::{Callee, Engine};
use crate::design::study::Study;
use crate::error::Error;
use crate::external::programs::Programs;
use crate::notice::Notice;
use crate::store::folder::Folder;
use crate::store::ledger::{Contents, Ledger};
use crate::store::results::Results;
use crate::store::verdict::Verdict;

/// How long after a program's end a signal may come and still be taken for its cause.
const SIGNAL_DELAY: Duration = Duration::from_secs(1);

/// Runs a study in a folder. [`Run`] has the other choices.
pub fn run(
    study: &Study,
    folder: &Folder,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Results, Error> {
    Run::new(study).folder(folder).on_progress(report).finish()
}

/// One run of a study, on the current rayon pool. The results are the same on any number of
/// threads. The [crate's page](crate) has an example.
#[must_use]
pub struct Run<'a> {
    study: &'a Study,
    folder: Option<&'a Folder>,
    cancel: Cancel,
    retry_failed: bool,
    on_progress: &'a (dyn Fn(Progress) + Sync),
    on_notice: &'a (dyn Fn(&Notice) + Sync),
}

impl<'a> Run<'a> {
    /// A run that keeps its rows in memory, and nowhere else.
    pub fn new(study: &'a Study) -> Self {
        Self {
            study,
            folder: None,
            cancel: Cancel::new(),
            retry_failed: false,
            on_progress: &|_| {},
            on_notice: &|_| {},
        }
    }

    /// Starts from the rows in a folder, and saves each new one there as it is finished.
    pub fn folder(self, folder: &'a Folder) -> Self {
        Self {
            folder: Some(folder),
            ..self
        }
    }

    /// Stops with [`Error::Interrupted`] once this is cancelled.
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Whether the folder's failed rows are tried again.
    pub fn retry_failed(self, retry_failed: bool) -> Self {
        Self {
            retry_failed,
            ..self
        }
    }

    /// Calls this, from any thread, whenever rows are finished.
    pub fn on_progress(self, on_progress: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self {
            on_progress,
            ..self
        }
    }

    /// Calls this with each reason why stored rows are computed again, or kept from another build.
    pub fn on_notice(self, on_notice: &'a (dyn Fn(&Notice) + Sync)) -> Self {
        Self { on_notice, ..self }
    }

    /// Computes what is missing. Any programs that it starts have ended when it returns.
    pub fn finish(self) -> Result<Results, Error> {
        let watch = Watch::begin(self.cancel.clone());
        let methods = Programs::new(&watch, usize::MAX);
        // A sweep starts a generator for each scenario, and is soon done with it.
        let generators = Programs::new(&watch, rayon::current_num_threads());
        let opened = self.open_ledger(&Recheck {
            study: self.study,
            methods: &methods,
            generators: &generators,
            watch: &watch,
        });
        let ledger = opened.map_err(|error| {
            if watch.must_stop() {
                Error::Interrupted
            } else {
                error
            }
        })?;

        let mut manifest = self.study.manifest.clone();
        let mut shared = Shared {
            ledger,
            progress: Progress::default(),
            redrawn: 0,
            held_back: None,
        };
        let mut covered = vec![0; manifest.scenarios.len()];
        loop {
            let data_sets = plan(&manifest, &mut covered, &mut shared);
            (self.on_progress)(shared.progress);
            let worker = Worker {
                study: self.study,
                methods: &methods,
                generators: &generators,
                watch: &watch,
                shared: Mutex::new(shared),
                report: self.on_progress,
            };
            // Handing out data sets one at a time keeps threads level, and the journal in order.
            let queue = data_sets.into_iter().par_bridge();
            queue.try_for_each(|(scenario, replicate)| worker.run(scenario, replicate))?;
            shared = worker
                .shared
                .into_inner()
                .unwrap_or_else(PoisonError::into_inner);

            let mut results = Results {
                manifest,
                contents: shared.ledger.contents,
            };
            let is_unfinished = results.add_batch_where_imprecise();
            Results {
                manifest,
                contents: shared.ledger.contents,
            } = results;
            if !is_unfinished {
                break;
            }
            self.folder
                .iter()
                .try_for_each(|folder| folder.begin(&manifest))?;
        }
        if let data_sets @ 1.. = shared.redrawn {
            (self.on_notice)(&Notice::Redrawn { data_sets });
        }
        self.save_held_back(&mut shared, &watch)?;
        Ok(Results {
            manifest,
            contents: shared.ledger.contents,
        })
    }

    /// Nothing is written until the programs that are needed have shown that they can start.
    fn open_ledger(&self, recheck: &Recheck<'_>) -> Result<Ledger, Error> {
        let manifest = &self.study.manifest;
        let Some(folder) = self.folder else {
            let contents = Contents::new(manifest);
            self.try_out(&contents, recheck.methods, recheck.generators)?;
            return Ok(Ledger::in_memory(contents));
        };
        let mut stored = folder.stored(manifest)?;
        let missing = stored.contents.rows.missing(manifest);
        for input in stored.edited.iter().filter(|_| missing > 0).cloned() {
            (self.on_notice)(&Notice::Edited { input });
        }
        if let Some(build) = stored
            .other_build
            .take()
            .filter(|_| missing < manifest.row_count())
        {
            let recheck = manifest.recheck();
            (self.on_notice)(&Notice::OtherBuild { build, recheck });
        }
        if self.retry_failed {
            stored.contents.rows.forget_failures();
        }
        self.try_out(&stored.contents, recheck.methods, recheck.generators)?;
        let verdicts = recheck.run(&mut stored.contents)?;
        let mut ledger = folder.resume(manifest, stored)?;
        verdicts
            .iter()
            .try_for_each(|&verdict| ledger.save_verdict(verdict))?;
        // The results keep the other verdicts, as their doubts.
        let changes = verdicts
            .into_iter()
            .filter(|verdict| !matches!(verdict, Verdict::Unrepeatable(_)));
        manifest.notices_of(changes).iter().for_each(self.on_notice);
        Ok(ledger)
    }

    /// Starts each command that has work to do once, with the first of its options.
    fn try_out(
        &self,
        contents: &Contents,
        methods: &Programs,
        generators: &Programs,
    ) -> Result<(), Error> {
        let Study { manifest, .. } = self.study;
        let places = |scenario, method| {
            manifest
                .replicates(scenario)
                .map(move |replicate| manifest.place(scenario, method, replicate))
        };
        let needs_answer = |place| {
            contents
                .rows
                .get(place)
                .is_none_or(|row| !row.is_whole() && row.labels_at().is_none())
        };
        let mut needed = Vec::new();
        for (index, method) in self.study.methods.iter().enumerate() {
            if let Engine::Outside(Callee::Program(launch), _) = &method.engine
                && (0..manifest.scenarios.len())
                    .flat_map(|scenario| places(scenario, index))
                    .any(needs_answer)
            {
                needed.push((launch.as_ref(), methods));
            }
        }
        for (index, scenario) in self.study.scenarios.iter().enumerate() {
            if let Some(launch) = &scenario.launch
                && (0..manifest.methods.len())
                    .flat_map(|method| places(index, method))
                    .any(|place| !contents.rows.has(place))
            {
                needed.push((launch, generators));
            }
        }
        let is_unfinished = || contents.rows.missing(manifest) > 0;
        for measurer in &self.study.measurers {
            if let Code::Program(launch) = &measurer.code
                && is_unfinished()
            {
                needed.push((launch, methods));
            }
        }
        needed.dedup_by_key(|(launch, _)| &launch.shown);
        let faults: Vec<_> = needed
            .par_iter()
            .filter_map(|(launch, programs)| programs.try_out(launch).err())
            .collect();
        faults
            .first()
            .map_or(Ok(()), |fault| Err(Error::Input(fault.to_string())))
    }

    /// A program that ended by itself has failed. One that ended of the signal that is about to
    /// reach us has not, and its row is left for the next run.
    fn save_held_back(&self, shared: &mut Shared, watch: &Watch) -> Result<(), Error> {
        let Some((batch, latest)) = shared.held_back.take().filter(|_| self.folder.is_some())
        else {
            return Ok(());
        };
        while !watch.must_stop() {
            if latest.elapsed() > SIGNAL_DELAY {
                return shared.ledger.save(batch);
            }
            std::thread::sleep(SIGNAL_DELAY / 100);
        }
        Err(Error::Interrupted)
    }
}
