//! `model.json`: all that predicting needs. Functions are orthonormal coordinates in the basis.

use std::fmt::Display;
use std::path::Path;

use clusterers::{Classified, Classifier, Clustering, Dataset, Guide, Rule, Timing};
use curve_io::{Curve, Subjects};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::aligned::Observed;
use crate::amounts::{Amounts, Calibration};
use crate::error::{Error, ErrorKind};
use crate::levels::inertia;
use crate::new_curves::NewCurves;
use crate::note::Note;
use crate::options::Options;
use crate::program::Build;
use crate::recipe::Recipe;
use crate::selection::input_order;
use crate::warning::Warning;

const FORMAT_VERSION: u64 = 3;
const MAX_BYTES: u64 = 1 << 26;

/// Fitted levels, as a rule that gives new curves theirs.
#[derive(Debug, Clone, PartialEq)]
pub struct Model(Stored);

/// The file's fields. Only [`Model::from_json`] reads them, so that every model has been checked.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Stored {
    format_version: u64,
    program: Build,
    method: String,
    options: Map<String, Value>,
    k: usize,
    #[serde(flatten)]
    recipe: Recipe,
    #[serde(flatten)]
    classifier: Classifier,
    #[serde(flatten)]
    effect: Option<StoredEffect>,
    /// The adaptive method's verdict and `auto`'s, for the record.
    adaptation: Value,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    route: Value,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    calibration: Option<Calibration>,
}

impl Stored {
    fn guide(&self) -> Option<&Guide> {
        self.classifier
            .guide()
            .or(self.calibration.as_ref()?.guide.as_ref())
    }
}

/// μ₀, β, each ς_k and each μ_k: not needed to predict, but they are the model.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct StoredEffect {
    mean: Vec<f64>,
    direction: Vec<f64>,
    amplitudes: Vec<f64>,
    deviations: Vec<Vec<f64>>,
}

/// The levels of new curves, in their order.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// Each curve's id.
    pub ids: Vec<String>,
    /// Each curve's level, from 0.
    pub levels: Vec<usize>,
    /// Each curve's score.
    pub scores: Vec<f64>,
    /// For a mixture, each curve's probability of each level.
    pub memberships: Option<Vec<Vec<f64>>>,
    /// For a method that aligns curves, each curve's timing.
    pub timings: Option<Vec<Timing>>,
    /// The share of the time range that each curve was seen on, if any was completed.
    pub seen: Option<Vec<f64>>,
    /// Their amounts, if the model was fitted with known samples.
    pub amounts: Option<Amounts>,
    /// The curves that have no level, and are in none of the above: their positions in the input,
    /// and their ids.
    pub left_out: Vec<(usize, String)>,
    /// Signs that the curves are not like the fitted ones.
    pub warnings: Vec<Warning>,
    /// What was done to them unasked.
    pub notes: Vec<Note>,
}

impl Prediction {
    /// Every curve's id in input order, with its position among those that have a level.
    pub fn input_order(&self) -> impl Iterator<Item = (&str, Option<usize>)> {
        input_order(&self.ids, &self.left_out)
    }
}

impl Model {
    /// The name of a model's file in a fit's folder.
    pub const FILE: &str = "model.json";

    pub(crate) fn new(
        options: &Options,
        recipe: &Recipe,
        clustering: &Clustering,
        amounts: Option<&Amounts>,
    ) -> Self {
        let classifier = clustering
            .classifier()
            .expect("every fit has scores and a rule");
        let effect = clustering.effect.as_ref().map(|effect| StoredEffect {
            mean: effect.mean.clone(),
            direction: effect.direction.clone(),
            amplitudes: effect.amplitudes.clone(),
            deviations: effect.deviations.clone(),
        });
        // The earliest format that holds it, so that the most programs can read it.
        let fits_format_1 =
            effect.is_some() && matches!(classifier.rule(), Rule::Cuts(_) | Rule::Nearest(_));
        let fits_format_2 = recipe.is_plain()
            && recipe.blank.is_empty()
            && amounts.is_none()
            && clustering.alignment.is_none();
        Self(Stored {
            format_version: match (fits_format_2, fits_format_1) {
                (true, true) => 1,
                (true, false) => 2,
                (false, _) => FORMAT_VERSION,
            },
            program: options.program.clone(),
            method: options.method.kind().to_owned(),
            options: options.method.options().clone(),
            k: clustering.k,
            recipe: recipe.clone(),
            classifier,
            effect,
            adaptation: serde_json::json!(clustering.adaptation),
            route: serde_json::json!(clustering.route),
            calibration: amounts.map(|amounts| amounts.calibration.clone()),
        })
    }

    /// The number of levels.
    pub fn k(&self) -> usize {
        self.0.k
    }

    /// What is done to a curve before it is scored.
    pub fn recipe(&self) -> &Recipe {
        &self.0.recipe
    }

    /// How its scores stand for amounts, if it was fitted with known samples.
    pub fn calibration(&self) -> Option<&Calibration> {
        self.0.calibration.as_ref()
    }

    /// The same model for curves whose blanks have other ids. It is an error if it was fitted without.
    pub fn with_blank(mut self, ids: Vec<String>) -> Result<Self, Error> {
        if ids.is_empty() != self.0.recipe.blank.is_empty() {
            let message = "new curves need blanks if the fitted ones had them, and only then; give --blank to both or to neither";
            return Err(Error::new(ErrorKind::Option, message));
        }
        self.0.recipe.blank = ids;
        Ok(self)
    }

    /// Gives curves their levels. It is an error if one of them can get none.
    pub fn predict(&self, curves: Vec<Curve>) -> Result<Prediction, Error> {
        self.prediction(NewCurves::new(&self.0.recipe, curves.into(), false)?)
    }

    /// Gives their levels to those subjects that have enough of the model's times.
    pub fn predict_subjects(&self, subjects: Subjects) -> Result<Prediction, Error> {
        self.prediction(NewCurves::new(&self.0.recipe, subjects, true)?)
    }

    /// The sum of new subjects' squared distances from the centres of their levels, of which
    /// there is one for each level. It is an error if a subject can get none.
    #[doc(hidden)]
    pub fn inertia(&self, subjects: Subjects, centres: &[Vec<f64>]) -> Result<f64, Error> {
        let new = NewCurves::new(&self.0.recipe, subjects, false)?;
        let found = self.classify(&new)?;
        Ok(inertia(
            &new.curves,
            &found.labels,
            centres,
            found.timings.as_deref(),
        ))
    }

    fn classify(&self, new: &NewCurves) -> Result<Classified, Error> {
        let aligns = self.0.classifier.rule().aligned().is_some();
        let observed = Observed::new(aligns, new.observed.iter().map(Vec::as_slice));
        let data = observed.with(Dataset::new(&new.curves));
        let data = data.map_err(|cause| Error::new(ErrorKind::Curves, cause))?;
        Ok(self.0.classifier.classify_all(&data))
    }

    fn prediction(&self, mut new: NewCurves) -> Result<Prediction, Error> {
        let found = self.classify(&new)?;
        new.notes.extend(found.notes.into_iter().map(Note::Method));
        let (classifier, smooth) = (&self.0.classifier, new.curves);
        let calibrated = self.0.calibration.clone().zip(self.0.guide());
        let amounts = calibrated
            .map(|(calibration, guide)| calibration.apply(guide, &smooth, &new.posteriors, &[]));
        if let Some(amounts) = &amounts {
            new.warnings.splice(..0, amounts.doubt());
            new.warnings.extend(amounts.warnings(&new.ids));
        }
        Ok(Prediction {
            amounts,
            ids: new.ids,
            levels: found.labels,
            scores: found.scores,
            timings: found.timings,
            memberships: smooth
                .iter()
                .map(|curve| classifier.rule().memberships(curve))
                .collect(),
            seen: new.seen,
            left_out: new.left_out,
            warnings: new.warnings,
            notes: new.notes,
        })
    }

    /// The text of its file.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self.0))
    }

    /// Reads the text of a model's file, of this or any earlier release.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Self::parse(text, &"the text")
    }

    /// Writes its file, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let text = self.to_json();
        curve_io::write_atomically(path, |out| out.write_all(text.as_bytes())).map_err(|cause| {
            Error::new(
                ErrorKind::Writing,
                format!("cannot write {}: {cause}", path.display()),
            )
        })
    }

    /// Reads a model's file, or the one in a fit's folder.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let path = if path.is_dir() {
            &path.join(Self::FILE)
        } else {
            path
        };
        let text = curve_io::read_text(path, MAX_BYTES);
        let text = text.map_err(|cause| Error::new(ErrorKind::Model, cause))?;
        Self::parse(&text, &path.display())
    }

    fn parse(text: &str, name: &dyn Display) -> Result<Self, Error> {
        let damaged = |cause: &dyn Display| {
            let remedy = format!("give the {} that `kmodels fit` wrote", Self::FILE);
            let message = format!("{name} is not a whole kmodels model ({cause}); {remedy}");
            Error::new(ErrorKind::Model, message)
        };
        let value: Value = serde_json::from_str(text).map_err(|cause| damaged(&cause))?;
        if let Some(version) = value["format_version"].as_u64()
            && version > FORMAT_VERSION
        {
            let message =
                format!("{name} has format {version}, from a later kmodels; upgrade to read it");
            return Err(Error::new(ErrorKind::Model, message));
        }
        let stored: Stored = serde_json::from_value(value).map_err(|cause| damaged(&cause))?;
        let dimension = stored.recipe.dimension();
        let can_estimate = || stored.guide().is_some_and(|guide| guide.fits(dimension));
        if !stored.classifier.fits(dimension, stored.k)
            || (stored.calibration.is_some() && !can_estimate())
        {
            return Err(damaged(&"its parts do not fit together"));
        }
        Ok(Self(stored))
    }
}
