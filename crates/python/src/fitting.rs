//! Fits and models. A model crosses as the text of its file, so Python can pickle it.

use std::path::PathBuf;

use analysis::{Amount, Amounts, Calibration, Model, Note, Subjects};
use clusterers::Timing;
use curve_io::KnownLevels;
use kmodels::fit::Presentation;
use pyo3::prelude::*;

use crate::charts::Drawing;
use crate::curves::{Packed, unpack};
use crate::errors::{bad_input, raise};
use crate::options;
use crate::reading::{GivenTruth, Origin};
use crate::spelling::{as_arguments, sentences};
use crate::work::compute;

/// For one K on so few values, starting more threads would cost more than they save.
const MAX_VALUES_FOR_ONE_THREAD: usize = 1_000_000;

/// What both kinds of fit are asked for.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Asked {
    method: String,
    method_options: String,
    k: (usize, usize),
    options: String,
    threads: Option<usize>,
    known: Option<GivenTruth>,
    known_scale: String,
}

/// What is said of a fit.
#[derive(Default)]
struct Said {
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl Said {
    /// Reads known levels. A value that goes unused is worth a warning.
    fn levels(
        &mut self,
        GivenTruth(given): &GivenTruth,
        subjects: &Subjects,
        are_standards: bool,
    ) -> PyResult<KnownLevels> {
        let read = given.read(subjects, None, are_standards).map_err(raise)?;
        let place = if given.has_unused(&read) {
            &mut self.warnings
        } else {
            &mut self.notes
        };
        place.extend(sentences(&read.notes));
        Ok(read)
    }
}

impl Asked {
    fn options(&self, subjects: &Subjects, said: &mut Said) -> PyResult<analysis::Options> {
        let mut options =
            options::of_fit(&self.method, &self.method_options, self.k, &self.options)?;
        let scale = (self.known_scale.parse())
            .map_err(|cause| bad_input(format!("`known_scale`: {cause}")))?;
        if let Some(given) = &self.known {
            options
                .known
                .insert(said.levels(given, subjects, true)?.into())
                .scale = scale;
        }
        Ok(options)
    }
}

/// An amount's `estimate`, `lower`, `upper` and `flag`, and the nearest word if levels are words.
type Estimated = (f64, f64, f64, String, Option<String>);

fn estimated(calibration: &Calibration, amount: &Amount) -> Estimated {
    let word = calibration.word(amount.estimate).map(str::to_owned);
    (
        amount.estimate,
        amount.lower,
        amount.upper,
        sentences(&amount.flags).join(" "),
        word,
    )
}

#[derive(IntoPyObject)]
pub(crate) struct Fitted {
    /// The model, the tables and the report, by their files' names.
    texts: Vec<(&'static str, Vec<u8>)>,
    drawings: Vec<(&'static str, Drawing)>,
    choice: String,
    findings: Vec<String>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

/// Does what `kmodels fit` does, and writes its files to any `folder`.
#[pyfunction]
pub(crate) fn fit(
    py: Python<'_>,
    channels: Vec<Packed>,
    asked: Asked,
    truth: Option<GivenTruth>,
    origin: Origin,
    folder: Option<PathBuf>,
) -> PyResult<Fitted> {
    folder
        .iter()
        .try_for_each(|folder| Presentation::refuse_foreign_files(folder))
        .map_err(raise)?;
    let threads = asked.threads;
    let (shown, said) = compute(py, threads, move || {
        let labels: Vec<_> = channels.iter().map(Packed::labels).collect();
        let (subjects, mut said) = (unpack(channels)?, Said::default());
        let options = asked.options(&subjects, &mut said)?;
        let truth = truth
            .map(|truth| said.levels(&truth, &subjects, false))
            .transpose()?;
        let mut fit = analysis::fit_subjects(subjects, &options).map_err(raise)?;
        for (channel, labels) in fit.channels.iter_mut().zip(labels) {
            [channel.time_label, channel.value_label] = labels;
        }
        said.notes.retain(|note| !origin.notes.contains(note));
        let mut shown = Presentation::new(fit);
        shown.source = origin.source;
        shown.reading_notes = [origin.notes, said.notes].concat();
        shown.reading_warnings = [origin.warnings, said.warnings.clone()].concat();
        truth
            .into_iter()
            .try_for_each(|truth| shown.score_input_against(truth.into()))
            .map_err(raise)?;
        Ok((shown, said.warnings))
    })?;
    // After Ctrl-C, nothing is written.
    compute(py, threads, move || {
        folder
            .iter()
            .try_for_each(|folder| shown.write(folder))
            .map_err(raise)?;
        let fit = &shown.fit;
        let check = fit.amounts.iter().map(|amounts| &amounts.calibration.check);
        let doubt = fit.amounts.iter().filter_map(Amounts::doubt);
        Ok(Fitted {
            texts: shown.texts().map_err(raise)?,
            drawings: shown
                .charts()
                .filter_map(|(name, chart)| Some((name, Drawing::of(chart)?)))
                .collect(),
            choice: as_arguments(&fit.search.choice.reason),
            findings: [sentences(check), sentences(&fit.findings)].concat(),
            warnings: [sentences(doubt), said, sentences(&fit.warnings)].concat(),
            notes: [shown.reading_notes.clone(), sentences(&fit.notes)].concat(),
        })
    })
}

/// A timing's numbers, by the names of their columns.
type Timed = Vec<(&'static str, f64)>;

fn timed(timing: &Timing) -> Timed {
    timing.columns().collect()
}

#[derive(IntoPyObject)]
pub(crate) struct Levels {
    model: String,
    labels: Vec<Option<usize>>,
    scores: Vec<f64>,
    seen: Vec<f64>,
    inertia: f64,
    centres: Vec<Vec<f64>>,
    amounts: Vec<Option<Estimated>>,
    timings: Vec<Option<Timed>>,
    channels: Vec<Functions>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

#[derive(IntoPyObject)]
struct Functions {
    times: Vec<f64>,
    means: Vec<Vec<f64>>,
    beta: Option<Vec<f64>>,
}

/// The levels alone, for the estimators.
#[pyfunction]
pub(crate) fn fit_levels(py: Python<'_>, channels: Vec<Packed>, asked: Asked) -> PyResult<Levels> {
    let is_brief = asked.k.0 == asked.k.1
        && channels.iter().map(Packed::value_count).sum::<usize>() <= MAX_VALUES_FOR_ONE_THREAD;
    compute(py, asked.threads.or(is_brief.then_some(1)), move || {
        let (subjects, mut said) = (unpack(channels)?, Said::default());
        let options = asked.options(&subjects, &mut said)?;
        let found = analysis::fit_subject_levels(subjects, &options).map_err(raise)?;
        let amount =
            |own: &Option<Amount>| Some(estimated(found.model.calibration()?, own.as_ref()?));
        Ok(Levels {
            amounts: found.amounts.iter().map(amount).collect(),
            timings: found
                .timings
                .iter()
                .map(|own| own.as_ref().map(timed))
                .collect(),
            model: found.model.to_json(),
            labels: found.labels,
            scores: found.scores,
            seen: found.seen,
            inertia: found.inertia,
            centres: found.centres,
            channels: (found.channels.into_iter())
                .map(|own| Functions {
                    times: own.times,
                    means: own.means,
                    beta: own.beta,
                })
                .collect(),
            warnings: [said.warnings, sentences(&found.warnings)].concat(),
            notes: [said.notes, sentences(&found.notes)].concat(),
        })
    })
}

#[derive(IntoPyObject)]
pub(crate) struct Predicted {
    /// Where each curve is in the lists below, if it has a level.
    positions: Vec<Option<usize>>,
    labels: Vec<usize>,
    scores: Vec<f64>,
    seen: Option<Vec<f64>>,
    memberships: Option<Vec<Vec<f64>>>,
    amounts: Option<Vec<Estimated>>,
    timings: Option<Vec<Timed>>,
    /// What an aligning method did to the curves.
    notes: Vec<String>,
    warnings: Vec<String>,
}

/// Does what `kmodels predict` does.
#[pyfunction]
pub(crate) fn predict(
    py: Python<'_>,
    model: String,
    channels: Vec<Packed>,
    blank: Vec<String>,
) -> PyResult<Predicted> {
    let subjects = py.detach(|| unpack(channels))?;
    compute(py, None, move || {
        let mut model = Model::from_json(&model).map_err(raise)?;
        if !blank.is_empty() {
            model = model.with_blank(blank).map_err(raise)?;
        }
        let found = model.predict_subjects(subjects).map_err(raise)?;
        Ok(Predicted {
            positions: found.input_order().map(|(_, position)| position).collect(),
            amounts: (found.amounts.as_ref()).map(|all| {
                all.each
                    .iter()
                    .map(|own| estimated(&all.calibration, own))
                    .collect()
            }),
            timings: found.timings.map(|all| all.iter().map(timed).collect()),
            notes: sentences(
                found
                    .notes
                    .iter()
                    .filter(|note| matches!(note, Note::Method(_))),
            ),
            seen: found.seen,
            labels: found.levels,
            scores: found.scores,
            memberships: found.memberships,
            warnings: sentences(&found.warnings),
        })
    })
}

/// The sum of some curves' squared distances from the `centres` of their levels.
#[pyfunction]
pub(crate) fn inertia(
    py: Python<'_>,
    model: String,
    channels: Vec<Packed>,
    centres: Vec<Vec<f64>>,
) -> PyResult<f64> {
    compute(py, None, move || {
        let model = Model::from_json(&model).map_err(raise)?;
        model.inertia(unpack(channels)?, &centres).map_err(raise)
    })
}

/// Reads a model's file, or the one in a fit's folder.
#[pyfunction]
pub(crate) fn load_model(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    py.detach(|| Model::load(&path).map(|model| model.to_json()))
        .map_err(raise)
}

/// Writes a model's file, whole or not at all.
#[pyfunction]
pub(crate) fn save_model(py: Python<'_>, model: &str, path: PathBuf) -> PyResult<()> {
    py.detach(|| Model::from_json(model)?.save(&path))
        .map_err(raise)
}
