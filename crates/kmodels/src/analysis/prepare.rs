//! From observed curves to smooth ones on a common time range.

use std::sync::Arc;

use curve_io::Curve;
use fda_core::{Basis, BasisKind, CurveSet, Extent, Samples, Space, smooth};
use montecarlo::{format_number, quantile};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::console::{self, counted, significant, some_of};
use crate::failure::{Failure, Outcome};

/// The most observed curves that are kept for drawing.
pub(super) const MOST_DRAWN: usize = 200;

/// A range of times, written `A..B`. Either end may be left out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Span {
    start: Option<f64>,
    end: Option<f64>,
}

impl Span {
    fn bounds(self) -> (f64, f64) {
        (
            self.start.unwrap_or(f64::NEG_INFINITY),
            self.end.unwrap_or(f64::INFINITY),
        )
    }

    fn contains(self, time: f64) -> bool {
        (self.bounds().0..=self.bounds().1).contains(&time)
    }
}

impl std::str::FromStr for Span {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let advice = "write two times, the smaller first, as in 0..120";
        let bound = |text: &str| match text.trim() {
            "" => Ok(None),
            text => text
                .parse()
                .ok()
                .filter(|time: &f64| time.is_finite())
                .map(Some)
                .ok_or(advice),
        };
        let (start, end) = text.split_once("..").ok_or(advice)?;
        let span = Self {
            start: bound(start)?,
            end: bound(end)?,
        };
        if span.bounds().0 <= span.bounds().1 {
            Ok(span)
        } else {
            Err(advice)
        }
    }
}

impl std::fmt::Display for Span {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [start, end] =
            [self.start, self.end].map(|end| end.map(format_number).unwrap_or_default());
        write!(formatter, "{start}..{end}")
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Preparing curves")]
pub(crate) struct PrepareFlags {
    /// Subtract each curve's mean over these times
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    baseline: Option<Span>,
    /// Use only these times
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    window: Option<Span>,
    /// Fourier suits curves that repeat over the time range
    #[arg(long, value_parser = ["bspline", "fourier"], default_value = "bspline")]
    basis: String,
    /// The number of basis functions [default: one per time, up to 40]
    #[arg(long, value_name = "N")]
    basis_size: Option<usize>,
    /// The roughness penalty, such as 1e-8 [default: chosen by GCV]
    #[arg(long, value_name = "LAMBDA")]
    smoothing: Option<f64>,
}

/// What is done to a curve before it is scored: the same in `fit` and in `predict`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    pub(crate) baseline: Option<Span>,
    pub(crate) basis: Basis,
    pub(crate) smoothing: f64,
}

impl Recipe {
    /// Prepares new curves, all of which must cover the model's time range.
    pub(crate) fn apply(&self, mut curves: Vec<Curve>) -> Outcome<(Vec<String>, CurveSet)> {
        let range = self.basis.range();
        let short: Vec<_> = curves
            .iter()
            .filter(|curve| !extent(curve).is_some_and(|e| e.covers(range)))
            .collect();
        if let Some(example) = short.first() {
            let own = extent(example).map_or("has no range".into(), |e| {
                format!("runs {}", from_to(e.range()))
            });
            return Err(Failure::input(format!(
                "the model's time range, {}, is not covered by {} ({}); {:.60} {own}. Check the unit of \
                 time, or fit again with a narrower --window",
                from_to(range),
                counted(short.len(), "curve"),
                some_of(&short.iter().map(|curve| &curve.id).collect::<Vec<_>>()),
                example.id,
            )));
        }
        let longer = |own: &(f64, f64)| own.1 - own.0 > 2.0 * (range.1 - range.0);
        if let Some(own) = curves
            .iter()
            .filter_map(extent)
            .map(|extent| extent.range())
            .find(longer)
        {
            console::note(format!(
                "Warning: these curves run {}, and the model uses only the times {}. Unless that is \
                 its --window, check that both have the same unit of time.",
                from_to(own),
                from_to(range),
            ));
        }
        subtract_baseline(&mut curves, self.baseline)?;
        let smoothed = smooth_all(&curves, self.basis, Some(self.smoothing))?;
        Ok((
            curves.into_iter().map(|curve| curve.id).collect(),
            smoothed.curves,
        ))
    }
}

/// Curves that are ready to be clustered.
pub(crate) struct Prepared {
    pub(crate) recipe: Recipe,
    pub(crate) ids: Vec<String>,
    pub(crate) curves: CurveSet,
    /// Curves too short to be used: their positions in the input, and their ids.
    pub(super) left_out: Vec<(usize, String)>,
    /// Some of the curves as they were observed, less any baseline.
    pub(super) drawn: Vec<Curve>,
    /// What was read, and what was done to it.
    pub(super) notes: Vec<String>,
    /// Curves and times that had to be left out.
    pub(super) warnings: Vec<String>,
}

impl PrepareFlags {
    pub(crate) fn prepare(&self, curves: Vec<Curve>, mut notes: Vec<String>) -> Outcome<Prepared> {
        let already_told = notes.len();
        let (mut curves, extents, left_out) = self.set_short_curves_aside(curves)?;
        let mut warnings = Vec::new();
        if !left_out.is_empty() {
            let ids: Vec<_> = left_out.iter().map(|(_, id)| id).collect();
            warnings.push(format!(
                "No level for {} with values over under half the time range: {}. If that is an \
                 overflow, a --window that ends before it brings them in; if they are from another \
                 file, check its unit of time.",
                counted(ids.len(), "curve"),
                some_of(&ids),
            ));
        }
        let range = self.range(&curves, &extents, &mut warnings)?;
        subtract_baseline(&mut curves, self.baseline)?;
        notes.extend(
            self.baseline
                .map(|span| format!("Subtracted each curve's mean over the times {span}.")),
        );

        let kind = if self.basis == "fourier" {
            BasisKind::Fourier
        } else {
            BasisKind::BSpline
        };
        let within = |curve: &Curve| {
            curve.times.partition_point(|&t| t <= range.1)
                - curve.times.partition_point(|&t| t < range.0)
        };
        let size = self
            .basis_size
            .unwrap_or(kind.size_for(curves.iter().map(within).max().unwrap_or(0)));
        let basis = Basis::new(kind, range.0, range.1, size).map_err(Failure::input)?;
        let smoothed = smooth_all(&curves, basis, self.smoothing)?;
        notes.push(format!(
            "Smoothed {} {}, with {size} {} and a penalty of {}{}.",
            counted(curves.len(), "curve"),
            from_to(range),
            if kind == BasisKind::Fourier {
                "Fourier functions"
            } else {
                "cubic B-splines"
            },
            significant(smoothed.penalty),
            if self.smoothing.is_none() {
                " chosen by GCV"
            } else {
                ""
            },
        ));
        notes[already_told..].iter().for_each(console::note);
        Ok(Prepared {
            recipe: Recipe {
                baseline: self.baseline,
                basis,
                smoothing: smoothed.penalty,
            },
            drawn: crate::spread(curves.len(), MOST_DRAWN)
                .map(|i| curves[i].clone())
                .collect(),
            ids: curves.into_iter().map(|curve| curve.id).collect(),
            curves: smoothed.curves,
            left_out,
            notes,
            warnings,
        })
    }

    /// The part of a range that lies in the window. It may be reversed, which is to say empty.
    fn clip(&self, (start, end): (f64, f64)) -> (f64, f64) {
        self.window.map_or((start, end), |window| {
            (start.max(window.bounds().0), end.min(window.bounds().1))
        })
    }

    /// One curve that stops early must not cut all the others short.
    #[expect(
        clippy::type_complexity,
        reason = "three parallel results for one caller"
    )]
    fn set_short_curves_aside(
        &self,
        curves: Vec<Curve>,
    ) -> Outcome<(Vec<Curve>, Vec<Extent>, Vec<(usize, String)>)> {
        let extents: Vec<Option<Extent>> = curves.par_iter().map(extent).collect();
        let length = |extent: &Extent| {
            Some(self.clip(extent.range())).map_or(0.0, |(start, end)| end - start)
        };
        let usual = quantile(&super::sorted(extents.iter().flatten().map(length)), 0.5);
        if let (Some(window), Some(extent), true) =
            (self.window, extents.iter().flatten().next(), usual <= 0.0)
        {
            let times = from_to(extent.range());
            return Err(Failure::input(format!(
                "--window {window} holds none of the curves' times, which run {times}"
            )));
        }
        let (mut kept, mut kept_extents, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
        for (position, (curve, extent)) in curves.into_iter().zip(extents).enumerate() {
            match extent.filter(|extent| length(extent) >= 0.5 * usual) {
                Some(extent) => {
                    kept.push(curve);
                    kept_extents.push(extent);
                }
                None => left_out.push((position, curve.id)),
            }
        }
        if kept.len() < 2 {
            return Err(Failure::input(format!(
                "levels need two or more curves with two or more values, and there {}; if each file \
                 holds one curve, give all the files",
                if kept.is_empty() { "is none" } else { "is one" },
            )));
        }
        Ok((kept, kept_extents, left_out))
    }

    fn range(
        &self,
        curves: &[Curve],
        extents: &[Extent],
        warnings: &mut Vec<String>,
    ) -> Outcome<(f64, f64)> {
        let whole = extents
            .iter()
            .map(Extent::range)
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let whole = self.clip(whole.unwrap_or_default());
        let short: Vec<_> = (curves.iter().zip(extents))
            .filter_map(|(curve, extent)| (!extent.covers(whole)).then_some(&curve.id))
            .collect();
        if short.is_empty() {
            return Ok(whole);
        }
        let shared = Extent::shared_range(extents).map(|range| self.clip(range));
        let (range, short) = (shared.filter(|(start, end)| start < end), some_of(&short));
        let range = range.ok_or_else(|| {
            Failure::input("the curves have no range of times in common; count each curve's time from its own start")
        })?;
        warnings.push(format!(
            "Only the times that all curves share are used, {} ({:.0}% of the range), because some \
             start late or stop early: {short}.",
            from_to(range),
            100.0 * (range.1 - range.0) / (whole.1 - whole.0),
        ));
        Ok(range)
    }
}

fn samples(curve: &Curve) -> Samples<'_> {
    Samples::new(&curve.times, &curve.values)
}

fn extent(curve: &Curve) -> Option<Extent> {
    Extent::of(samples(curve))
}

fn from_to((start, end): (f64, f64)) -> String {
    format!("from {} to {}", format_number(start), format_number(end))
}

fn subtract_baseline(curves: &mut [Curve], baseline: Option<Span>) -> Outcome {
    let Some(span) = baseline else { return Ok(()) };
    let lacking = curves.par_iter_mut().find_map_first(|curve| {
        let inside = curve
            .times
            .iter()
            .zip(&curve.values)
            .filter(|(t, y)| span.contains(**t) && !y.is_nan());
        let (count, total) = inside.fold((0.0, 0.0), |(count, total), (_, y)| {
            (count + 1.0, total + y)
        });
        curve
            .values
            .iter_mut()
            .for_each(|value| *value -= total / count);
        (count == 0.0).then_some(&curve.id)
    });
    lacking.map_or(Ok(()), |id| {
        Err(Failure::input(format!(
            "{id:.60} has no value in the baseline, {span}; widen --baseline"
        )))
    })
}

fn smooth_all(curves: &[Curve], basis: Basis, penalty: Option<f64>) -> Outcome<fda_core::Smoothed> {
    let all: Vec<_> = curves.iter().map(samples).collect();
    let space = Space::new(basis).map_err(Failure::input)?;
    smooth(Arc::new(space), &all, penalty).map_err(|cause| match cause {
        fda_core::Error::TooFewValues(curve) => Failure::input(format!(
            "{:.60} has under two values {}; it needs more times in that range",
            curves[curve].id,
            from_to(basis.range())
        )),
        fda_core::Error::NotFinite(curve) => Failure::input(format!(
            "{:.60} has values beyond 1e100; use a larger unit",
            curves[curve].id
        )),
        other => Failure::input(other),
    })
}
