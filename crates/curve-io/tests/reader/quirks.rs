//! Small files with made-up values, each in a form that a real instrument writes.

use curve_io::{ErrorKind, read_curves};

use crate::support::{fixture, typed};

#[test]
fn every_quirk_gives_its_answer() {
    let answers = std::fs::read_to_string(fixture("quirks/answers.tsv")).unwrap();
    assert_eq!(answers.lines().count(), 23);
    let mut faults = Vec::new();
    for line in answers.lines().skip(1) {
        let cells: Vec<&str> = line.split('\t').collect();
        let paths = [fixture("quirks").join(cells[0])];
        let found = read_curves(&paths, &typed(cells[1])).map(|reading| {
            assert_eq!(reading.warnings, [], "{line}");
            let curve = &reading.curves[0];
            let last = curve.times.len() - 1;
            let ends = [
                curve.times[0],
                curve.times[last],
                curve.values[0],
                curve.values[last],
            ];
            format!(
                "{}\t{}\t{}\t{}",
                reading.curves.len(),
                last + 1,
                curve.id,
                ends.map(|end| end.to_string()).join("\t")
            )
        });
        if found.as_deref().ok() != Some(&cells[2..].join("\t")) {
            faults.push(format!("{line}: {found:?}"));
        }
        if let Some(flag) = cells[1].split_whitespace().next() {
            let error = read_curves(&paths, &typed(""))
                .map(|reading| reading.notes)
                .unwrap_err();
            assert!(
                error.kind() == ErrorKind::Ambiguous && error.to_string().contains(flag),
                "{error}"
            );
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
