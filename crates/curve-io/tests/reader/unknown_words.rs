//! Random curves in every layout, under random titles and headings: none may be misread.

use curve_io::{Curve, read_curves};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::{file_with, typed};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Rows,
    Columns,
    LongById,
    LongByTime,
    Pairs,
    PairsUnderNames,
    Plate,
    Restarts,
    Blocks,
}

/// What is written around the numbers.
#[derive(Clone, Debug)]
struct Dress {
    /// The headings of the ids, the times and the values.
    words: [String; 3],
    titles: Vec<String>,
    has_units_row: bool,
    has_gap_under_titles: bool,
    /// A blank line comes after every so many lines of the table.
    blank_every: Option<usize>,
    separator: &'static str,
}

fn dress() -> impl Strategy<Value = Dress> {
    let word = |known: &'static [&'static str], unknown: &'static str| prop_oneof![1 => select(known).prop_map(String::from), 3 => unknown];
    let words = [
        word(&["Well", "Sample"], "Q[aeiou][b-m]{3}"),
        word(&["Time", "Time [s]", "Cycle"], "Z[aou][b-m]{3}"),
        word(&["Value", "RFU"], "K[aeiou][b-m]{3}"),
    ];
    let titles = vec(
        "[A-Z][a-z]{3,7}( [a-z]{2,6}){0,2}(:?\\|([1-9][0-9]{0,2}|[a-z]{4}))?",
        0..4,
    );
    let blank_every = select(&[None, None, None, Some(1), Some(7)][..]);
    (
        words,
        titles,
        any::<bool>(),
        any::<bool>(),
        blank_every,
        select(&[",", ";", "\t"][..]),
    )
        .prop_map(
            |(words, titles, has_units_row, has_gap_under_titles, blank_every, separator)| Dress {
                words,
                titles,
                has_units_row,
                has_gap_under_titles,
                blank_every,
                separator,
            },
        )
}

/// Smooth curves with a little noise. Where the form allows, each may come a moment after the last.
fn curves(form: Form) -> impl Strategy<Value = Vec<Curve>> {
    let shapes = vec((0.5..9.0_f64, 0.2..3.0_f64, vec(-0.02..0.02_f64, 24)), 12);
    let grid = (
        select(&[0.0, 1.0, 20.0, 400.0][..]),
        select(&[0.5, 1.0, 10.0, 30.0][..]),
        6..24_usize,
    );
    let scale = select(&[0.1, 1.0, 1000.0][..]);
    (
        shapes,
        2..=4_usize,
        grid,
        scale,
        0..5_usize,
        any::<bool>(),
        any::<bool>(),
    )
        .prop_map(
            move |(
                shapes,
                rows,
                (start, step, points),
                scale,
                naming,
                oscillates,
                has_own_times,
            )| {
                let has_own_times =
                    has_own_times && !matches!(form, Form::Rows | Form::Columns | Form::Plate);
                let round = |number: f64| (number * 1e4).round() / 1e4;
                let curve = |(index, (height, rate, noise)): (usize, &(f64, f64, Vec<f64>))| {
                    let id = match (form, naming) {
                        (Form::Restarts, _) => (index + 1).to_string(),
                        (Form::Plate, _) | (_, 0) => {
                            format!("{}{}", ["A", "B", "C", "D"][index / 3], index % 3 + 1)
                        }
                        (Form::Rows | Form::Columns | Form::LongById | Form::LongByTime, 4) => {
                            (index + 1).to_string()
                        }
                        (_, 1) => format!("tube {}", index + 1),
                        (_, 2) => format!("s{}", index + 1),
                        _ => "ash birch cedar elm fir gum hazel ivy larch maple oak pine"
                            .split(' ')
                            .nth(index)
                            .unwrap()
                            .to_owned(),
                    };
                    let delay = if has_own_times {
                        index as f64 * step / 20.0
                    } else {
                        0.0
                    };
                    let value = |point: usize| {
                        let phase = rate * 2.0 * point as f64 / points as f64;
                        let shape = if oscillates {
                            phase.sin()
                        } else {
                            1.0 - (-phase).exp()
                        };
                        round(scale * (height * shape + noise[point]))
                    };
                    Curve {
                        id,
                        times: (0..points)
                            .map(|point| round(start + delay + step * point as f64))
                            .collect(),
                        values: (0..points).map(value).collect(),
                    }
                };
                shapes
                    .iter()
                    .take(3 * rows)
                    .enumerate()
                    .map(curve)
                    .collect()
            },
        )
}

fn line(cells: impl IntoIterator<Item = impl ToString>) -> String {
    cells
        .into_iter()
        .map(|cell| cell.to_string())
        .collect::<Vec<_>>()
        .join("|")
}

/// The lines of the table, with `|` between their cells.
fn table(form: Form, curves: &[Curve], dress: &Dress) -> Vec<String> {
    let [id, time, value] = &dress.words;
    let points = 0..curves[0].times.len();
    let each = |cell: &dyn Fn(&Curve) -> String| line(curves.iter().map(cell));
    let pair =
        |curve: &Curve, point: usize| format!("{}|{}", curve.times[point], curve.values[point]);
    let long = |curve: &Curve, point: usize| format!("{}|{}", curve.id, pair(curve, point));
    let units = |units: String| dress.has_units_row.then_some(units);
    let mut lines = Vec::new();
    match form {
        Form::Rows => {
            lines.extend(units(format!("Kind|{}", line(points.map(|_| value)))));
            lines.push(format!("{id}|{}", line(curves[0].times.iter())));
            lines.extend(
                curves
                    .iter()
                    .map(|curve| format!("{}|{}", curve.id, line(&curve.values))),
            );
        }
        Form::Columns => {
            lines.push(format!("{time}|{}", each(&|curve| curve.id.clone())));
            lines.extend(units(format!("zz|{}", each(&|_| "qq".into()))));
            lines.extend(points.map(|point| {
                format!(
                    "{}|{}",
                    curves[0].times[point],
                    each(&|curve| curve.values[point].to_string())
                )
            }));
        }
        Form::LongById | Form::LongByTime => {
            lines.push(line(&dress.words));
            lines.extend(units("|zz|qq".into()));
            if form == Form::LongById {
                lines.extend(
                    curves
                        .iter()
                        .flat_map(|curve| points.clone().map(|point| long(curve, point))),
                );
            } else {
                lines.extend(
                    points.flat_map(|point| curves.iter().map(move |curve| long(curve, point))),
                );
            }
        }
        Form::Pairs | Form::PairsUnderNames => {
            if form == Form::Pairs {
                lines.push(each(&|curve| format!("{time}|{}", curve.id)));
            } else {
                lines.push(each(&|curve| format!("{}|", curve.id)));
                lines.push(each(&|_| format!("{time}|{value}")));
            }
            lines.extend(units(each(&|_| "zz|qq".into())));
            lines.extend(points.map(|point| each(&|curve| pair(curve, point))));
        }
        Form::Plate => {
            for point in points {
                lines.push(format!("{time}: {}", curves[0].times[point]));
                lines.push("|1|2|3".into());
                let row = |wells: &[Curve]| {
                    format!(
                        "{}|{}",
                        &wells[0].id[..1],
                        line(wells.iter().map(|well| well.values[point]))
                    )
                };
                lines.extend(curves.chunks(3).map(row));
            }
        }
        Form::Restarts | Form::Blocks => {
            for (index, curve) in curves.iter().enumerate() {
                lines.extend((form == Form::Blocks).then(|| curve.id.clone()));
                if form == Form::Blocks || index == 0 {
                    lines.push(format!("{time}|{value}"));
                    lines.extend(units("zz|qq".into()));
                }
                lines.extend(points.clone().map(|point| pair(curve, point)));
            }
        }
    }
    lines
}

fn text(form: Form, curves: &[Curve], dress: &Dress) -> String {
    let mut text: String = dress
        .titles
        .iter()
        .map(|title| format!("{title}\n"))
        .collect();
    text.extend(dress.has_gap_under_titles.then_some('\n'));
    for (line, count) in table(form, curves, dress).iter().zip(1_usize..) {
        let is_spaced = dress
            .blank_every
            .is_some_and(|every| count.is_multiple_of(every));
        text += line;
        text += if is_spaced { "\n\n" } else { "\n" };
    }
    text.replace('|', dress.separator)
}

/// The flags of each reading that a message offers.
fn offers(message: &str) -> Vec<String> {
    let offer = |rest: &str| format!("--layout {}", rest.split(['(', ';', ',']).next().unwrap());
    message.split("--layout ").skip(1).map(offer).collect()
}

fn cases() -> impl Strategy<Value = (Form, Vec<Curve>, Dress)> {
    use Form::*;
    let forms = select(
        &[
            Rows,
            Columns,
            LongById,
            LongByTime,
            Pairs,
            PairsUnderNames,
            Plate,
            Restarts,
            Blocks,
        ][..],
    );
    forms.prop_flat_map(|form| (Just(form), curves(form), dress()))
}

/// What went wrong with a file, if anything did.
fn fault(text: &str, curves: &[Curve]) -> Option<String> {
    let file = file_with(text);
    let read = |flags: &str| read_curves(&[file.path().into()], &typed(flags));
    match read("") {
        Ok(reading) => (reading.curves != curves).then(|| format!("misread: {:?}", reading.notes)),
        Err(error) => {
            let readings: Result<Vec<_>, _> = offers(&error.to_string())
                .iter()
                .map(|flags| read(flags))
                .collect();
            let has_way_in = readings
                .is_ok_and(|readings| readings.iter().any(|reading| reading.curves == curves));
            (!has_way_in).then(|| format!("no way in: {error}"))
        }
    }
}

#[test]
fn each_is_read_right_or_refused_with_a_flag_that_works() {
    let mut runner = TestRunner::deterministic();
    let cases = cases();
    let mut faults = Vec::new();
    for _ in 0..2000 {
        let (form, curves, dress) = cases.new_tree(&mut runner).unwrap().current();
        let text = text(form, &curves, &dress);
        faults.extend(fault(&text, &curves).map(|fault| format!("{form:?}, {fault}: {text:?}")));
    }
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults.join("\n")
    );
}
