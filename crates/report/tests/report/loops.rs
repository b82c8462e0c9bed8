use report::*;

use crate::studies::*;
use crate::support::*;

#[test]
fn the_first_axis_changes_slowest() {
    let scenarios = [
        (["2", "1"], Some(0.3)),
        (["1", "1"], Some(0.1)),
        (["2", "2"], Some(0.4)),
        (["1", "2"], Some(0.2)),
    ];
    let drawing = drawn(NestedLoop::new(lone_series(["a", "b"], &scenarios)));
    let steps = &drawing.strokes(BLUE)[0];
    assert_eq!(steps.len(), 8);
    assert!(steps.is_sorted_by_key(|&(x, y)| (x, -y)), "{steps:?}");
    assert_eq!(drawing.anchored("start"), ["a: 1, 2", "b: 1, 2"]);
}

#[test]
fn a_missing_result_leaves_a_gap() {
    let scenarios = [(["1"], Some(0.1)), (["2"], None), (["3"], Some(0.1))];
    let steps = drawn(NestedLoop::new(lone_series(["a"], &scenarios))).strokes(BLUE);
    assert_eq!(steps.len(), 2);
    assert!(steps[1][0].0 - steps[0][1].0 > 500);
}

#[test]
fn five_axes_fit_a_column_and_a_page_and_name_every_method() {
    for (methods, width) in [(2, 85.0), (4, 170.0), (10, 85.0), (10, 170.0)] {
        let chart = NestedLoop::new(Design::crossed(5).means(methods));
        let figure = Figure::new(chart, Size::wide(width).unwrap());
        assert!(figure.fits());
        let drawing = Drawing::of(&figure);
        drawing.assert_labels_are_clear();
        let text = drawing.texts().concat().replace(' ', "");
        assert!(
            METHODS[..methods]
                .iter()
                .all(|name| text.contains(&name.replace(' ', "")))
        );
    }
}
