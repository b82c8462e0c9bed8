//! Runs a study, while Python's thread answers for its functions.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use montecarlo::{Cancel, Folder, Notice, Progress, Run, Study, StudyBuilder};
use pyo3::prelude::*;
use serde_json::json;

use crate::errors::{bad_input, raise};
use crate::functions::{Functions, Message};
use crate::options::table;
use crate::spelling::sentences;
use crate::stopping::Stopping;
use crate::work::{self, Inbox};

/// A config's file, or else its JSON, and changes to it by dotted key.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Design {
    file: Option<PathBuf>,
    config: Option<String>,
    changes: String,
    /// Whether each generator is to be given a `[[data]]` table.
    lacks_data: bool,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Running {
    folder: Option<PathBuf>,
    shard: Option<String>,
    fresh: bool,
    retry_failed: bool,
    threads: Option<usize>,
}

#[derive(IntoPyObject)]
pub(crate) struct Outcome {
    /// The rows for which a method ran.
    computed: usize,
    /// Without a folder: the manifest, the tables and the report, by their files' names.
    texts: Vec<(&'static str, Vec<u8>)>,
    warnings: Vec<String>,
}

#[derive(Clone, Default)]
struct Latest(Arc<Mutex<Progress>>);

impl Latest {
    fn get(&self) -> Progress {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn set(&self, progress: Progress) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }
}

/// Does what `kmodels sim` does. `on_progress` gets the rows done and the rows to do.
#[pyfunction]
pub(crate) fn simulate(
    py: Python<'_>,
    design: Design,
    functions: Functions,
    running: Running,
    on_progress: Option<Bound<'_, PyAny>>,
) -> PyResult<Outcome> {
    let latest = Latest::default();
    let mut shown = Progress::default();
    let show_progress = || {
        let progress = latest.get();
        if let Some(on_progress) = on_progress.as_ref().filter(|_| progress != shown) {
            shown = progress;
            on_progress.call1((progress.done, progress.total))?;
        }
        Ok(())
    };
    let (threads, latest) = (running.threads, latest.clone());
    let run = move |study, cancel| running.run(study, cancel, &latest);
    attend(py, (design, functions), threads, run, show_progress)
}

/// Computes one row, and gives each curve's cluster from 1, or 0. `cells` are those of its line in
/// replicates.csv, by their columns.
#[pyfunction]
pub(crate) fn run_row(
    py: Python<'_>,
    design: Design,
    functions: Functions,
    cells: HashMap<String, String>,
) -> PyResult<Vec<usize>> {
    let run = move |study: Study, cancel| {
        let manifest = study.manifest();
        let cell = |column: &str| {
            cells
                .get(column)
                .map_or("", |cell| curve_io::unguard_cell(cell))
        };
        let columns = manifest.columns();
        let scenario = (manifest.scenarios.iter()).position(|entry| {
            columns
                .iter()
                .all(|column| entry.value(column) == cell(column))
        });
        let method = manifest
            .methods
            .iter()
            .position(|method| method.name == cell("method"));
        let (Some(scenario), Ok(replicate), Some(method)) =
            (scenario, cell("replicate").parse(), method)
        else {
            return Err(bad_input(
                "the config no longer has this row; run `simulate` again",
            ));
        };
        let labels = study
            .run_row(scenario, replicate, method, cancel)
            .map_err(bad_input)?;
        Ok(labels.into_iter().map(usize::from).collect())
    };
    attend(py, (design, functions), Some(1), run, || Ok(()))
}

/// Builds a study and gives it to `run`. Meanwhile Python's thread answers for its functions, calls
/// `tick`, and listens for Ctrl-C.
fn attend<T: Send + 'static>(
    py: Python<'_>,
    (design, functions): (Design, Functions),
    threads: Option<usize>,
    run: impl FnOnce(Study, Cancel) -> PyResult<T> + Send + 'static,
    mut tick: impl FnMut() -> PyResult<()>,
) -> PyResult<T> {
    let (sender, mut inbox) = Inbox::new();
    let kinds = functions.generators();
    let builder = functions.add_to(design.builder(&kinds)?, &sender);

    Stopping::wait_for_all(py)?;
    let (cancel, stopping) = (Cancel::new(), Stopping::default());
    let (own_cancel, alive) = (cancel.clone(), stopping.token());
    let work = move || run(build(builder, &kinds)?, own_cancel);
    work::start(threads, work, move |outcome| {
        drop(alive);
        let _ = sender.send(Message::Done(outcome));
    })?;
    loop {
        let attended = match inbox.wait_briefly(py) {
            Some(Message::Done(outcome)) => return tick().and(outcome),
            Some(Message::Call(call)) => call(py),
            None => Ok(()),
        };
        if let Err(error) = attended
            .and_then(|()| tick())
            .and_then(|()| py.check_signals())
        {
            cancel.cancel();
            drop(inbox);
            stopping.wait_briefly(py);
            return Err(error);
        }
    }
}

impl Design {
    fn builder(self, generators: &[String]) -> PyResult<StudyBuilder> {
        let mut builder = Study::builder().program(kmodels::program());
        if let Some(file) = self.file {
            builder = builder.config_file(file);
        }
        if let Some(config) = self.config {
            builder = builder.config(table(&config)?, ".");
        }
        for kind in generators.iter().filter(|_| self.lacks_data) {
            builder = builder.data(json!({ "kind": kind }));
        }
        for (path, value) in table(&self.changes)? {
            builder = builder.set(&path, value);
        }
        Ok(builder)
    }
}

fn build(builder: StudyBuilder, generators: &[String]) -> PyResult<Study> {
    let study = builder.build().map_err(raise)?;
    let sources = &study.manifest().sources;
    let is_unused = |kind: &&String| sources.iter().all(|source| source.kind != **kind);
    match generators.iter().find(is_unused) {
        Some(kind) => Err(bad_input(format!(
            "nothing draws from the generator `{kind}`; give a data table kind = \"{kind}\""
        ))),
        None => Ok(study),
    }
}

impl Running {
    fn run(&self, mut study: Study, cancel: Cancel, latest: &Latest) -> PyResult<Outcome> {
        if let Some(shard) = &self.shard {
            let shard = shard.parse().map_err(bad_input)?;
            study.set_shard(shard).map_err(raise)?;
        }
        let open = |path: &PathBuf| Folder::open(path, self.fresh).map_err(raise);
        let folder = self.folder.as_ref().map(open).transpose()?;
        let notices = Mutex::new(study.notices().to_vec());
        let keep = |notice: &Notice| {
            notices
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(notice.clone())
        };
        let show = |progress| latest.set(progress);
        let mut run = Run::new(&study)
            .on_notice(&keep)
            .retry_failed(self.retry_failed)
            .cancel(cancel)
            .on_progress(&show);
        if let Some(folder) = &folder {
            run = run.folder(folder);
        }
        let results = run.finish().map_err(raise)?;
        let texts = match folder.zip(self.folder.as_ref()) {
            Some((folder, path)) => {
                kmodels::study::publish(&results, folder, path).map(|()| Vec::new())
            }
            None => kmodels::study::texts(&results),
        };

        let progress = latest.get();
        let mut notices = notices.into_inner().unwrap_or_else(PoisonError::into_inner);
        // That an edit is computed again is what its author expects.
        notices.retain(|notice| !matches!(notice, Notice::Edited { .. }));
        Ok(Outcome {
            computed: progress.done - progress.rescored,
            texts: texts.map_err(raise)?,
            warnings: [
                sentences(kmodels::study::warnings(&results)),
                sentences(notices),
            ]
            .concat(),
        })
    }
}
