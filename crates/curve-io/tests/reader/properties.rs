//! Seeded property tests: no input causes a panic, and plain files come back exactly.

use std::collections::HashSet;
use std::sync::LazyLock;

use curve_io::{Curve, guard_cell, read_curves, read_levels, unguard_cell};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{file_with, fixture, options, read, spelled};

const CELLS: &[&str] = &[
    "",
    "",
    "",
    "0",
    "1",
    "1",
    "2",
    "2",
    "3",
    "-1.5",
    "1,5",
    "1,234",
    "1e308",
    "-1e308",
    "1e999",
    "NA",
    "id",
    "level",
    "time",
    "Time [s]",
    "value",
    "X",
    "Y",
    "a_X",
    "a_Y",
    "X1",
    "X2",
    "A",
    "B",
    "a",
    "Temp",
    "Cycle",
    "Date",
    "Fit1",
    "Data1",
    "Total",
    "0:20",
    "23:59:59",
    "1e308 d",
    "5 min",
    "2024-01-31",
    "01/02/2024",
    "\"",
    "\"a\"",
    "# ",
    "µ°",
    "'=",
];
const FLAGS: &[&str] = &[
    "",
    "",
    "",
    "",
    "layout=rows",
    "layout=columns",
    "layout=long",
    "layout=pairs",
    "layout=plate",
    "id=1",
    "time=2",
    "time=time",
    "value=3",
    "block=2",
    "skip=1",
    "layout=rows id=2",
    "layout=long time=1 value=2",
];

/// Reads the bytes, and checks the promises that hold for any result.
fn survives(bytes: &[u8], flags: &str) {
    let file = file_with(bytes);
    let _ = read_levels(file.path());
    match read_curves(&[file.path().into()], &options(flags)) {
        Err(error) => assert!(!error.to_string().contains(['\n', '\r'])),
        Ok(reading) => {
            let mut ids = HashSet::new();
            assert!(!reading.curves.is_empty());
            for curve in &reading.curves {
                assert!(!curve.id.is_empty() && ids.insert(&curve.id));
                assert!(
                    curve.times.is_sorted_by(|a, b| a < b)
                        && curve.times.iter().all(|time| time.is_finite())
                );
                assert!(
                    curve.values.len() == curve.times.len()
                        && !curve.values.iter().any(|value| value.is_infinite())
                );
            }
        }
    }
}

static FORMS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let mut paths: Vec<_> = std::fs::read_dir(fixture("forms"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    paths
        .iter()
        .map(|path| std::fs::read(path).unwrap())
        .collect()
});

fn plain_curves() -> impl Strategy<Value = Vec<Curve>> {
    let ids = btree_set(
        "[a-cXY][0-9]{0,2}|[0-9]{1,3}|Temp[0-9]|fit[0-9]|[Ss]ample [A-C1-3]",
        1..6,
    );
    let value = prop_oneof![
        (-3..9).prop_map(f64::from),
        -1e4..1e4,
        (0..9999).prop_map(|milli| f64::from(milli) / 1000.0)
    ];
    (
        ids,
        btree_set(-3..40, 1..7),
        select(&[1.0, 0.25][..]),
        vec(value, 36),
    )
        .prop_map(|(ids, times, step, values)| {
            let times: Vec<f64> = times
                .into_iter()
                .map(|time| f64::from(time) * step)
                .collect();
            let curve = |(id, values): (String, &[f64])| Curve {
                id,
                times: times.clone().into(),
                values: values.to_vec(),
            };
            ids.into_iter()
                .zip(values.chunks(times.len()))
                .map(curve)
                .collect()
        })
}

fn line(first: impl ToString, rest: impl IntoIterator<Item = impl ToString>) -> String {
    rest.into_iter().fold(first.to_string(), |line, cell| {
        line + "," + &cell.to_string()
    }) + "\n"
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes_are_survived(bytes in vec(any::<u8>(), 0..200)) {
        survives(&bytes, "");
    }

    #[test]
    fn any_table_is_survived(
        rows in vec(vec(select(CELLS), 0..6), 0..9),
        separator in select(&[",", ";", "\t", " "][..]),
        flags in select(FLAGS),
    ) {
        let lines: Vec<String> = rows.iter().map(|cells| cells.join(separator)).collect();
        survives(lines.join("\n").as_bytes(), flags);
    }

    #[test]
    fn damaged_files_are_survived(
        form in any::<Index>(),
        edits in vec((any::<Index>(), 0..40_usize, select(CELLS), select(&["", ",", "\t", "\n"][..])), 1..5),
        flags in select(FLAGS),
    ) {
        let mut bytes = form.get(&FORMS).clone();
        for (position, length, cell, separator) in edits {
            let start = position.index(bytes.len());
            let new = [cell, separator].concat();
            // Keeping the length lets damage reach the inside of a workbook.
            let length = if length < 20 { new.len() } else { length };
            bytes.splice(start..bytes.len().min(start + length), new.bytes());
        }
        survives(&bytes, flags);
    }

    #[test]
    fn plain_forms_come_back_exactly(curves in plain_curves()) {
        let times = &curves[0].times;
        let mut rows = line("id", times.iter());
        let mut long = line("id", ["time", "value"]);
        for curve in &curves {
            rows += &line(&curve.id, &curve.values);
            long.extend(times.iter().zip(&curve.values).map(|(time, value)| line(&curve.id, [time, value])));
        }
        let mut columns = line("time", curves.iter().map(|curve| &curve.id));
        for (point, time) in times.iter().enumerate() {
            columns += &line(time, curves.iter().map(|curve| curve.values[point]));
        }
        for text in [rows, long, columns] {
            let found = read(&text, "").map(|reading| spelled(&reading.curves));
            prop_assert_eq!(found.map_err(|error| error.to_string()), Ok(spelled(&curves)), "{}", text);
        }
    }

    #[test]
    fn numbers_keep_every_bit(text in "-?[0-9]{1,10}(\\.[0-9]{0,10})?(e-?[0-9])?") {
        let found = read(format!("id,0,1\na,{text},1\n"), "").unwrap().curves[0].values[0];
        prop_assert_eq!(found.to_bits(), text.parse::<f64>().unwrap().to_bits());
    }

    #[test]
    fn guarding_can_be_undone(text in "['=+@1a.\t-]{0,5}") {
        let guarded = guard_cell(&text);
        prop_assert_eq!(unguard_cell(&guarded), &text);
    }
}
