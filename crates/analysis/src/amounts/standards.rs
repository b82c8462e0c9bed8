//! The known amounts of the curves that are fitted.

use clusterers::{Clustering, CurveSet, Dataset, FitError, Guidance, Guide};

use super::calibration::{Amounts, Calibration};
use super::known::{Known, KnownScale};
use super::scale::Scale;
use crate::error::{Error, ErrorKind};
use crate::note::Note;
use crate::numbers::distinct;
use crate::options::Options;
use crate::prepare::Prepared;
use crate::words::counted;

pub(crate) struct Standards<'a> {
    pub(super) known: &'a Known,
    pub(super) scale: Scale,
    /// For each prepared curve.
    amounts: Vec<Option<f64>>,
}

impl<'a> Standards<'a> {
    /// There are none unless the options give some.
    pub(crate) fn of(options: &'a Options, prepared: &Prepared) -> Result<Option<Self>, Error> {
        options
            .known
            .as_ref()
            .map(|known| Self::new(known, prepared))
            .transpose()
    }

    fn new(known: &'a Known, prepared: &Prepared) -> Result<Self, Error> {
        let fault = |message: String| Err(Error::new(ErrorKind::Option, message));
        let subjects = prepared.curves.count() + prepared.left_out.len();
        if known.values.len() != subjects {
            let values = counted(known.values.len(), "known or unknown value");
            return fault(format!(
                "there are {values} for {subjects} curves; give one for each"
            ));
        }
        let is_kept = |position: &usize| {
            (prepared.left_out)
                .binary_search_by_key(position, |(at, _)| *at)
                .is_err()
        };
        let amounts: Vec<_> = (0..subjects)
            .filter(is_kept)
            .map(|at| known.values[at])
            .collect();
        let count = amounts.iter().flatten().count();
        let values = distinct(amounts.iter().flatten().copied());
        if count > Guide::MAX_STANDARDS {
            let most = Guide::MAX_STANDARDS;
            return fault(format!(
                "{count} curves are known, and the limit is {most}; give --known fewer, and the rest as --truth"
            ));
        }
        if values.len() < 2 || !values.iter().all(|value| value.is_finite()) {
            let (curves, values) = (counted(count, "curve"), counted(values.len(), "value"));
            return fault(format!(
                "--known gives {curves} with {values}; it needs two different, finite ones, such as a positive and a negative control"
            ));
        }
        let asked = match known.scale {
            KnownScale::Auto if !known.words.is_empty() => KnownScale::Linear,
            KnownScale::Log if !known.words.is_empty() => {
                return fault("words have no logarithm; leave out --known-scale log".into());
            }
            asked => asked,
        };
        Ok(Self {
            known,
            scale: Scale::choose(asked, &values)?,
            amounts,
        })
    }

    /// The curves, with the scores of any standards.
    pub(crate) fn reveal<'c>(
        standards: Option<&Self>,
        curves: &'c CurveSet,
    ) -> Result<Dataset<'c>, FitError> {
        let data = Dataset::new(curves);
        let Some(Self { scale, amounts, .. }) = standards else {
            return Ok(data);
        };
        data.with_known(&Vec::from_iter(
            amounts.iter().map(|own| Some(scale.score((*own)?))),
        ))
    }

    /// The number of levels that are words, if they are.
    pub(crate) fn words(&self) -> Option<usize> {
        let count = distinct(self.amounts.iter().flatten().copied()).len();
        (!self.known.words.is_empty()).then_some(count)
    }

    /// Every curve's amount, whether or not the levels follow them.
    pub(crate) fn estimate(
        &self,
        data: &Dataset<'_>,
        levels: &Clustering,
        prepared: &Prepared,
        notes: &mut Vec<Note>,
    ) -> Result<Amounts, FitError> {
        notes.push(Note::Calibrated {
            standards: self.amounts.iter().flatten().count(),
            is_log_scale: self.scale != Scale::Linear,
            sets_levels: levels.guidance.is_some(),
        });
        let mut own = None;
        let guide = match &levels.guidance {
            Some(guidance) => &guidance.guide,
            None => &*own.insert(Guidance::of(data)?.guide.clone()),
        };
        let calibration = Calibration::new(self, guide);
        let mut amounts =
            calibration.apply(guide, &prepared.curves, &prepared.posteriors, &self.amounts);
        amounts.calibration.guide = own;
        Ok(amounts)
    }
}
