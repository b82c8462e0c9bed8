use report::*;

use crate::studies::*;
use crate::support::*;

#[test]
fn lines_and_bars_stand_at_their_ranks() {
    let chart = Ranks::new("", series(3).into_iter().zip([3.0, 1.0, 2.0]));
    let drawing = drawn(chart.group([2, 0]).group([1]));
    let [one, two, three] = ["1", "2", "3"].map(|tick| drawing.places_of(tick)[0].0);
    assert!((drawing.strokes(BLUE)[0][0].0 - three).abs() <= 1);
    assert!((drawing.strokes(ORANGE)[0][0].0 - one).abs() <= 1);
    let bars = drawing.strokes(INK);
    assert_eq!(bars.len(), 1);
    assert!((bars[0][0].0 - two).abs() <= 5 && (bars[0][1].0 - three).abs() <= 5);
}

#[test]
fn overlapping_groups_get_bars_of_their_own() {
    let chart = Ranks::new("", series(3).into_iter().zip([1.0, 2.0, 3.0]));
    let bars = drawn(chart.group([0, 1]).group([1, 2])).strokes(INK);
    assert_ne!(bars[0][0].1, bars[1][0].1);
}

#[test]
fn the_critical_difference_is_to_scale() {
    let chart = Ranks::new("", series(3).into_iter().zip([1.0, 2.0, 3.0]));
    let drawing = drawn(chart.critical_difference(1.0));
    let end = drawing.strokes(INK)[0].last().unwrap().0;
    assert!((end - drawing.places_of("2")[0].0).abs() <= 1);
}

#[test]
fn tied_and_unranked_methods_are_all_named_at_any_width() {
    for width in [85.0, 170.0] {
        let ranks = [f64::NAN].into_iter().chain([5.0; 9]);
        let chart = Ranks::new("Mean rank", series(10).into_iter().zip(ranks));
        let drawing = Drawing::of(&Figure::new(chart, Size::wide(width).unwrap()));
        drawing.assert_labels_are_clear();
        assert_eq!(drawing.places_of("5.00").len(), 9);
        assert!(drawing.0.contains("Not ranked: K-Models."));
    }
}
