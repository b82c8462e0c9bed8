//! Prepares new curves as a model's own were prepared.

use curve_io::{Channel, Curve, Subjects};
use fda_core::{Completion, CurveSet, Posterior};

use crate::blank;
use crate::change::{Change, ChangeKind};
use crate::dates;
use crate::error::{Error, ErrorKind};
use crate::gaps;
use crate::note::Note;
use crate::recipe::{ChannelRecipe, Recipe, Treatment, shares_seen};
use crate::selection;
use crate::smoothing::{self, extent, on_samples, seen_within};
use crate::warning::Warning;
use crate::words::{counted, from_to, some_of};

/// A model that completed no curve has nothing to complete new ones from. So many whole new curves
/// can show what the rest lack.
const FEWEST_TO_LEARN_FROM: usize = 10;

/// New curves that are ready to be scored.
pub(crate) struct NewCurves {
    pub(crate) ids: Vec<String>,
    pub(crate) curves: CurveSet,
    /// By channel, less any baseline.
    pub(crate) observed: Vec<Vec<Curve>>,
    pub(crate) posteriors: Vec<Option<Posterior>>,
    pub(crate) seen: Option<Vec<f64>>,
    pub(crate) left_out: Vec<(usize, String)>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) notes: Vec<Note>,
}

impl NewCurves {
    /// Unless `may_leave_out`, a curve that cannot be prepared is an error.
    pub(crate) fn new(
        recipe: &Recipe,
        subjects: Subjects,
        may_leave_out: bool,
    ) -> Result<Self, Error> {
        let mut recipes = recipe.channels().into_owned();
        let mut channels = subjects.into_channels();
        let other_dates = dates::place_new_curves(recipe.dates, &mut channels);
        let mut channels = in_models_order(channels, &recipes)?;
        let mut is_kept = vec![true; channels[0].len()];
        let (mut warnings, mut changes) = (Vec::from_iter(other_dates), Vec::new());
        let mut blanks = Vec::new();
        for (own, curves) in recipes.iter().zip(&mut channels) {
            let range = own.basis().range();
            warnings.extend(far_longer(curves, range).map(|warning| warning.within(&own.name)));
            let subtracted = smoothing::check_shapes(curves)
                .and_then(|()| blank::subtract(curves, &recipe.blank, range));
            blanks = subtracted.map_err(Error::within(&own.name))?;
            let usable = usable(own, curves, recipe.crops, may_leave_out);
            let usable = usable.map_err(Error::within(&own.name))?;
            let ids = selection::left_out(curves, &usable)
                .into_iter()
                .map(|(_, id)| id);
            let change = Change::of(ChangeKind::ShortOfModel { range }, ids.collect());
            changes.extend(change.map(|change| change.within(&own.name)));
            is_kept
                .iter_mut()
                .zip(usable)
                .for_each(|(kept, usable)| *kept &= usable);
        }
        let left_out = selection::left_out(&channels[0], &is_kept);

        let (mut sets, mut posteriors) = (Vec::new(), Vec::new());
        for (own, curves) in recipes.iter_mut().zip(&mut channels) {
            selection::retain(curves, &is_kept);
            let prepared = smoothing::subtract_baseline(curves, recipe.baseline)
                .and_then(|()| treat(own, curves));
            let (set, posterior) = prepared.map_err(Error::within(&own.name))?;
            sets.push(set);
            posteriors.push(posterior);
            let gaps = gaps::of(curves, own.coverage(), own.basis().range());
            changes.extend(gaps.into_iter().map(|change| change.within(&own.name)));
        }
        warnings.extend(changes.iter().filter_map(Change::warning));
        let blanks = (!blanks.is_empty()).then_some(Note::Blank(blanks));
        Ok(Self {
            curves: recipe.join(sets)?,
            posteriors,
            seen: shares_seen(recipes.iter().zip(channels.iter().map(Vec::as_slice))),
            ids: channels[0].iter().map(|curve| curve.id.clone()).collect(),
            observed: channels,
            left_out,
            warnings,
            notes: (blanks
                .into_iter()
                .chain(changes.iter().filter_map(Change::note)))
            .collect(),
        })
    }
}

/// Each channel's curves. Several channels go by their names.
fn in_models_order(
    mut channels: Vec<Channel>,
    recipes: &[ChannelRecipe],
) -> Result<Vec<Vec<Curve>>, Error> {
    let position = |channel: &Channel| recipes.iter().position(|own| own.name == channel.name);
    let are_named_alike = recipes.len() == 1 || channels.iter().all(|own| position(own).is_some());
    if channels.len() == recipes.len() && are_named_alike {
        channels.sort_by_key(position);
        return Ok(channels.into_iter().map(|channel| channel.curves).collect());
    }
    let describe = |names: Vec<&String>| match names.len() {
        1 => "one channel".to_owned(),
        _ => format!("the channels {}", some_of(&names)),
    };
    let message = format!(
        "the model has {}, and these curves have {}; read them with the --channels that it was \
         fitted with",
        describe(recipes.iter().map(|own| &own.name).collect()),
        describe(channels.iter().map(|own| &own.name).collect()),
    );
    Err(Error::new(ErrorKind::Curves, message))
}

fn covers(curve: &Curve, range: (f64, f64)) -> bool {
    extent(curve).is_some_and(|own| own.covers(range))
}

/// For each curve, whether it can be prepared. If none can, they are likely in another unit of time.
fn usable(
    recipe: &ChannelRecipe,
    curves: &[Curve],
    crops: bool,
    may_leave_out: bool,
) -> Result<Vec<bool>, Error> {
    let range = recipe.basis().range();
    let covering: Vec<bool> = curves.iter().map(|curve| covers(curve, range)).collect();
    let can_learn = covering.iter().filter(|&&covers| covers).count() >= FEWEST_TO_LEARN_FROM;
    let usable = match recipe.coverage().is_some() || (can_learn && !crops) {
        true => curves
            .iter()
            .map(|curve| seen_within(curve, range).is_some())
            .collect(),
        false => covering,
    };
    let short = selection::left_out(curves, &usable);
    let Some(&(first, _)) = short
        .first()
        .filter(|_| !may_leave_out || short.len() == curves.len())
    else {
        return Ok(usable);
    };
    let its_times = match extent(&curves[first]) {
        Some(extent) => format!("runs {}", from_to(extent.range())),
        None => "has no range".to_owned(),
    };
    let ids: Vec<_> = short.iter().map(|(_, id)| id).collect();
    let message = format!(
        "the model's time range, {}, is not covered by {} ({}); {:.60} {its_times}. Check the unit \
         of time, or fit again with --partial complete or a narrower --window",
        from_to(range),
        counted(ids.len(), "curve"),
        some_of(&ids),
        ids[0],
    );
    Err(Error::new(ErrorKind::Times, message))
}

fn far_longer(curves: &[Curve], model: (f64, f64)) -> Option<Warning> {
    let mut ranges = curves
        .iter()
        .filter_map(|curve| Some(extent(curve)?.range()));
    let curves = ranges.find(|(start, end)| end - start > 2.0 * (model.1 - model.0))?;
    Some(Warning::LongerThanModel { curves, model })
}

/// If the curves have to be completed from one another, the recipe becomes that completion.
fn treat(
    recipe: &mut ChannelRecipe,
    curves: &[Curve],
) -> Result<(CurveSet, Option<Posterior>), Error> {
    let basis = *recipe.basis();
    let penalty = match &recipe.treatment {
        Treatment::Smoothing { penalty, .. } => Some(*penalty),
        Treatment::Completion(completion) => {
            return on_samples(curves, &basis, |all| {
                let posterior = completion.posterior(all)?;
                Ok((posterior.mean()?, Some(posterior)))
            });
        }
    };
    let smoother = smoothing::smoother(basis)?;
    if curves.iter().all(|curve| covers(curve, basis.range())) {
        let smoothed = on_samples(curves, &basis, |all| smoother.smooth(all, penalty))?;
        return Ok((smoothed.curves, None));
    }
    let completed = on_samples(curves, &basis, |all| {
        Completion::fit(&smoother, all, penalty)
    })?;
    recipe.treatment = Treatment::Completion(Box::new(completed.completion));
    Ok((completed.curves, Some(completed.posterior)))
}
