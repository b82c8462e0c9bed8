//! One data set, saved in every form by `tests/files/make_forms.py`.

use std::sync::Arc;

use curve_io::{read_curves, read_levels};

use crate::support::{fixture, options, read};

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

#[test]
fn files_read_in_several_parts_keep_their_order() {
    let (curve_count, points) = (1500, 1500);
    let value = |curve: usize, point: usize| (curve * points + point) as f64;
    let mut text: String = (0..curve_count).fold("time".to_owned(), |line, curve| {
        line + &format!(",c{curve}")
    });
    for point in 0..points {
        text += &format!("\n{point}");
        text.extend((0..curve_count).map(|curve| format!(",{}", value(curve, point))));
    }
    let curves = read(text, "").unwrap().curves;
    assert_eq!(curves.len(), curve_count);
    for (position, curve) in curves.iter().enumerate() {
        assert!(
            curve
                .values
                .iter()
                .copied()
                .eq((0..points).map(|point| value(position, point)))
        );
    }
}
