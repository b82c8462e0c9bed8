//! The amounts, and how well the standards are estimated from one another.

use analysis::numbers::spread;
use analysis::words::format_number;
use analysis::{Amount, Amounts, Calibration};
use report::{Chart, Colour, Line, Lines, Plate, Stroke};

use super::parts::{Captioned, frame, panel, sampling_note};
use crate::fit::amounts::label;
use crate::fit::presentation::Presentation;

const MAX_INTERVALS: usize = 400;
const SHADES: usize = 7;
/// A larger plate has no room for text in its wells.
const MAX_LABELLED_WELLS: usize = 96;
const PLAIN: Colour = Colour::Series(0);
const FLAGGED: Colour = Colour::Series(1);
const STANDARD: Colour = Colour::Series(2);

/// Where an amount is drawn. A logarithmic axis has no place for zero.
fn height(calibration: &Calibration, amount: f64) -> f64 {
    match calibration.is_log_scale() {
        true => amount.max(calibration.score(0.0).exp()),
        false => amount,
    }
}

fn note_on_zero(calibration: &Calibration) -> &'static str {
    match height(calibration, 0.0) > 0.0 {
        true => " Zero is drawn one dilution below the lowest standard.",
        false => "",
    }
}

/// A dot for the estimate, on a line for the interval.
fn marks(calibration: &Calibration, x: f64, amount: &Amount, colour: Colour) -> [Line; 2] {
    let line = |amounts: &[f64], stroke| Line {
        points: amounts
            .iter()
            .map(|&own| (x, height(calibration, own)))
            .collect(),
        colour,
        stroke,
    };
    [
        line(&[amount.estimate], Stroke::Points),
        line(&[amount.lower, amount.upper], Stroke::Thin),
    ]
}

fn legend_of(lines: &[Line], names: &[(&str, Colour)]) -> Vec<(String, Colour)> {
    let is_used = |(_, colour): &&(&str, Colour)| lines.iter().any(|line| line.colour == *colour);
    names
        .iter()
        .filter(is_used)
        .map(|&(name, colour)| (name.to_owned(), colour))
        .collect()
}

pub(super) fn calibration(shown: &Presentation) -> Option<Captioned> {
    let Amounts {
        calibration, each, ..
    } = shown.fit.amounts.as_ref()?;
    let (mut lines, mut equal) = (Vec::new(), Vec::new());
    for (amount, known) in each.iter().filter_map(|own| Some((own, own.known?))) {
        let x = height(calibration, known);
        lines.extend(marks(
            calibration,
            x,
            amount,
            if amount.flags.is_empty() {
                PLAIN
            } else {
                FLAGGED
            },
        ));
        equal.push((x, x));
    }
    equal.sort_by(|a, b| a.0.total_cmp(&b.0));
    lines.push(Line {
        points: vec![equal[0], equal[equal.len() - 1]],
        colour: Colour::Neutral,
        stroke: Stroke::Dashed,
    });
    let chart = Lines {
        frame: frame(
            &label(calibration, "Known"),
            &label(calibration, "Estimated"),
        ),
        legend: legend_of(
            &lines,
            &[
                ("Standard", PLAIN),
                ("Disagrees", FLAGGED),
                ("Equal", Colour::Neutral),
            ],
        ),
        panels: vec![panel(lines)],
    };
    Some(Captioned {
        caption: format!(
            "Each standard as the others estimate it, with its 95% interval. Within a series of five or more \
             amounts, its replicates are left out with it. A standard that lies beyond all the others is \
             harder to estimate than an unknown is.{}",
            note_on_zero(calibration)
        ),
        chart: if calibration.is_log_scale() {
            Chart::LinesOnLogAxes(chart)
        } else {
            chart.into()
        },
    })
}

pub(super) fn estimates(shown: &Presentation) -> Option<Captioned> {
    let Amounts {
        calibration, each, ..
    } = shown.fit.amounts.as_ref()?;
    let mut ascending = Vec::from_iter(each);
    ascending.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
    let drawn = spread(each.len(), MAX_INTERVALS).flat_map(|rank| {
        let colour = match (ascending[rank].known, ascending[rank].flags.is_empty()) {
            (_, false) => FLAGGED,
            (Some(_), _) => STANDARD,
            (None, _) => PLAIN,
        };
        marks(calibration, (rank + 1) as f64, ascending[rank], colour)
    });
    let lines = Vec::from_iter(drawn);
    let chart = Lines {
        frame: frame(
            "Curves, from the lowest estimate to the highest",
            &label(calibration, "Estimated"),
        ),
        legend: legend_of(
            &lines,
            &[
                ("Unknown", PLAIN),
                ("Standard", STANDARD),
                ("Flagged", FLAGGED),
            ],
        ),
        panels: vec![panel(lines)],
    };
    Some(Captioned {
        caption: format!(
            "Every estimate, with its 95% interval.{}{}",
            note_on_zero(calibration),
            sampling_note(shown, each.len().min(MAX_INTERVALS))
        ),
        chart: if calibration.is_log_scale() {
            Chart::LinesOnLogY(chart)
        } else {
            chart.into()
        },
    })
}

pub(super) fn plate(shown: &Presentation) -> Option<Captioned> {
    let Amounts {
        calibration, each, ..
    } = shown.fit.amounts.as_ref()?;
    let (ids, positions): (Vec<_>, Vec<_>) = shown.fit.input_order().unzip();
    let layout = curve_io::place_on_plate(&ids)?;
    let known = each
        .iter()
        .filter_map(|own| Some(calibration.score(own.known?)));
    let (low, high) = (known.clone().reduce(f64::min)?, known.reduce(f64::max)?);
    let step = (high - low) / (SHADES - 1) as f64;
    let shade = |index: usize| Colour::Level { index, of: SHADES };
    let key = |index: usize| {
        (
            two_digits(calibration.amount(low + step * index as f64)),
            shade(index),
        )
    };
    let has_labels = layout.rows * layout.columns <= MAX_LABELLED_WELLS;
    let flagged = (!has_labels).then(|| ("Flagged".to_owned(), FLAGGED));
    let mut plate = Plate::new((0..SHADES).map(key).chain(flagged))
        .title(label(calibration, "Estimated"))
        .at_least(layout.rows * layout.columns)
        .empty_name("No estimate");
    for (&(row, column), curve) in layout.wells.iter().zip(positions) {
        let Some(amount) = curve.map(|curve| &each[curve]) else {
            continue;
        };
        let index = ((calibration.score(amount.estimate) - low) / step).round() as usize;
        let (colour, mark) = match (amount.flags.is_empty(), has_labels) {
            (false, false) => (FLAGGED, ""),
            (is_sound, _) => (
                shade(index.min(SHADES - 1)),
                if is_sound { "" } else { "*" },
            ),
        };
        plate
            .fill(row, column, colour, two_digits(amount.estimate) + mark)
            .ok()?;
    }
    Some(Captioned {
        caption: format!(
            "Each well's estimate.{}",
            if has_labels {
                " One with a star is flagged."
            } else {
                ""
            }
        ),
        chart: plate.into(),
    })
}

/// Short enough for a well.
fn two_digits(amount: f64) -> String {
    let short = format!("{amount:.1e}");
    let plain = format_number(short.parse().unwrap_or(amount));
    if plain.len() <= short.len() {
        plain
    } else {
        short
    }
}
