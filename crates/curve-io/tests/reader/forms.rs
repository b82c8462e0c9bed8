//! One data set, saved in every form by `tests/files/make_forms.py`.

use std::sync::Arc;

use curve_io::{read_curves, read_levels};

use crate::support::{fixture, options};

#[test]
fn every_form_gives_the_same_curves() {
    let curves = |path| read_curves(&[path], &options("")).unwrap().curves;
    let expected = curves(fixture("forms/rows.csv"));
    assert_eq!(
        (
            expected.len(),
            expected[11].id.as_str(),
            expected[11].times[23]
        ),
        (12, "C4", 690.0)
    );
    let forms: Vec<_> = std::fs::read_dir(fixture("forms"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert_eq!(forms.len(), 17);
    for path in forms {
        let found = curves(path.clone());
        assert_eq!(found, expected, "{}", path.display());
        assert!(
            found
                .iter()
                .all(|curve| Arc::ptr_eq(&curve.times, &found[0].times))
        );
    }
    let truth = read_levels(&fixture("forms.truth.csv")).unwrap().rows;
    for (curve, (id, level)) in expected.iter().zip(truth) {
        assert_eq!((&curve.id, (curve.values[23] / 2.0).round()), (&id, level));
    }
}
