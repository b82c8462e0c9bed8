use std::collections::HashSet;

use report::*;

use crate::studies::*;
use crate::support::*;

fn along(values: &[&str]) -> Drawing {
    let scenarios = Vec::from_iter(values.iter().map(|&value| ([value], Some(0.5))));
    drawn(Panels::new(lone_series(["x"], &scenarios)))
}

fn gaps(drawing: &Drawing) -> Vec<i32> {
    drawing
        .dots(BLUE)
        .windows(2)
        .map(|pair| pair[1].0 - pair[0].0)
        .collect()
}

#[test]
fn a_result_lies_in_the_row_and_column_that_name_it() {
    let scenarios = [
        (["1", "50", "a"], Some(0.1)),
        (["1", "100", "b"], Some(0.9)),
        (["1", "9", "b"], None),
    ];
    let chart = Panels::new(lone_series(["q", "n", "shape"], &scenarios));
    let drawing = drawn(chart.rows("shape").unwrap().columns("n").unwrap());
    let [least, middle, greatest, upper, lower] =
        ["n = 9", "n = 50", "n = 100", "shape = a", "shape = b"].map(|heading| {
            let places = drawing.places_of(heading);
            assert_eq!(places.len(), 1, "{heading}");
            places[0]
        });
    assert!(least.0 < middle.0 && middle.0 < greatest.0);
    let dots = drawing.dots(BLUE);
    assert!((dots[0].0 - middle.0).abs() <= 2 && (dots[1].0 - greatest.0).abs() <= 2);
    let boundary = upper.1.midpoint(lower.1);
    assert!(dots[0].1 < boundary && boundary < dots[1].1);
    assert_eq!(drawing.places_of("not in the design").len(), 3);
}

#[test]
fn numbers_are_sorted_and_to_scale() {
    let drawing = along(&["4", "1", "2", "5"]);
    let gaps = gaps(&drawing);
    assert!(
        (gaps[1] - 2 * gaps[0]).abs() <= 2 && (gaps[2] - gaps[0]).abs() <= 1,
        "{gaps:?}"
    );
    assert!(!drawing.0.contains("log scale"));
}

#[test]
fn the_scale_is_logarithmic_when_the_values_are() {
    let drawing = along(&["0.001", "0.01", "1"]);
    let gaps = gaps(&drawing);
    assert!((gaps[1] - 2 * gaps[0]).abs() <= 2, "{gaps:?}");
    assert!(drawing.0.contains("x (log scale)"));
    assert!(along(&["0", "1e-4", "0.01", "1"]).0.contains("log scale"));
    for linear in [
        ["0", "0.1", "0.2", "0.4"],
        ["-1", "1", "10", "100"],
        ["10", "20", "30", "40"],
    ] {
        assert!(!along(&linear).0.contains("log scale"), "{linear:?}");
    }
}

#[test]
fn a_line_breaks_at_a_missing_result_but_not_at_a_value_outside_its_design() {
    let mut scenarios = Vec::from_iter(["1", "2", "4", "5"].map(|x| ([x, "a"], Some(0.5))));
    scenarios.push((["3", "b"], None));
    let lines = |scenarios: &[_]| {
        drawn(Panels::new(lone_series(["x", "set"], scenarios)))
            .strokes(BLUE)
            .len()
    };
    assert_eq!(lines(&scenarios), 1);
    for missing in [None, Some(f64::NAN)] {
        assert_eq!(
            lines(&[&scenarios[..], &[(["3", "a"], missing)]].concat()),
            2
        );
    }
}

#[test]
fn categories_keep_their_order_and_are_not_joined() {
    let drawing = along(&["sine", "bump", "7"]);
    assert_eq!(drawing.anchored("middle"), ["sine", "bump", "7", "x"]);
    assert!(drawing.strokes(BLUE).is_empty());
}

#[test]
fn an_interval_spans_its_ends() {
    let mut sweep = Sweep::new("", ["x"], [Series::new("", 0)]);
    sweep.add(["a"], [Some(Estimate::new(0.5).within(0.0, 1.0))]);
    let drawing = drawn(Panels::new(sweep));
    let (grid, interval) = (drawing.strokes(GRID), &drawing.strokes(BLUE)[0]);
    assert_eq!([interval[0].1, interval[1].1], [grid[0][0].1, grid[5][0].1]);
}

#[test]
fn a_scenario_added_again_is_filled_in() {
    let twice = lone_series(
        ["x"],
        &[(["a"], Some(0.1)), (["a"], Some(0.7)), (["a"], None)],
    );
    let once = lone_series(["x"], &[(["a"], Some(0.7))]);
    assert_eq!(drawn(Panels::new(twice)).0, drawn(Panels::new(once)).0);
}

#[test]
fn boxes_too_close_for_their_scale_are_evenly_spaced_with_a_note() {
    let has_note = |values: [&str; 4]| {
        let design = Design {
            axes: vec!["n"],
            scenarios: values.map(|value| strings(&[value])).into(),
        };
        drawn(Panels::new(design.boxes(4)))
            .0
            .contains("not to scale")
    };
    assert!(has_note(["1", "500", "501", "1000"]));
    assert!(!has_note(["20", "50", "100", "500"]));
}

#[test]
fn usual_studies_fit_a_column_and_a_page_with_readable_text() {
    for design in [Design::crossed(1), Design::crossed(3), Design::named_sets()] {
        for (methods, width) in [(2, 85.0), (2, 170.0), (10, 85.0), (10, 170.0)] {
            let size = Size::wide(width).unwrap();
            let boxes = Figure::new(Panels::new(design.boxes(methods)), size);
            let means = Figure::new(Panels::new(design.means(methods)), size);
            assert_eq!(
                Drawing::of(&means).dots(BLUE).len(),
                1 + design.scenarios.len()
            );
            for figure in [boxes, means] {
                let drawing = Drawing::of(&figure);
                assert!(
                    figure.fits(),
                    "{:?}, {methods}: {:?}",
                    design.axes,
                    figure.millimetres()
                );
                assert!(!drawing.0.contains('…') && drawing.smallest_type() > 6.9);
                drawing.assert_labels_are_clear();
            }
        }
    }
}

#[test]
fn long_names_turn_the_chart_sideways() {
    let drawing = drawn(Panels::new(Design::named_sets().boxes(2)));
    assert!(
        drawing
            .anchored("end")
            .contains(&"growth_tetracycline_strains23".to_owned())
    );
}

#[test]
fn a_grid_too_large_for_a_page_says_so() {
    assert!(!Figure::new(Panels::new(Design::crossed(5).boxes(10)), Size::default()).fits());
}

#[test]
fn a_series_looks_the_same_in_any_company() {
    let mut sweep = Sweep::new("", ["x"], [Series::new("k-means", 1)]);
    sweep.add(["a"], [tukey([0.1, 0.2, 0.3, 0.4, 0.5], &[])]);
    let drawing = drawn(Panels::new(sweep));
    assert_eq!(
        (drawing.blocks(ORANGE).len(), drawing.blocks(BLUE).len()),
        (2, 0)
    );
}

#[test]
fn ten_series_differ_without_their_colours() {
    let silhouette = |index| {
        let mut sweep = Sweep::new("", ["x"], [Series::new("", index)]);
        sweep.add(["a"], [Some(Estimate::new(0.5))]);
        let svg = drawn(Panels::new(sweep)).0;
        String::from_iter(svg.split('#').skip(1).map(|after| &after[6..]))
    };
    assert_eq!(HashSet::<_>::from_iter((0..10).map(silhouette)).len(), 10);
}

#[test]
fn a_ramp_darkens_steadily_in_any_hue_and_is_named_once() {
    for index in 0..10 {
        let values = (0..11).map(|power| format!("1e{power}"));
        let sweep = Sweep::<Estimate>::new("", ["x"], Series::ramp("PAM, λ", index, values));
        let drawing = drawn(Panels::new(sweep));
        assert_eq!(drawing.places_of("PAM, λ").len(), 1);
        let grey = |shape: &str| {
            let part = |at: usize| f64::from(u8::from_str_radix(&shape[at..at + 2], 16).unwrap());
            0.3 * part(0) + 0.59 * part(2) + 0.11 * part(4)
        };
        let shapes = drawing.0.split("<path fill=\"#").skip(1);
        let blocks = shapes.filter(|shape| shape.lines().next().unwrap().contains("v20H"));
        let greys = Vec::from_iter(blocks.map(grey));
        assert_eq!(greys.len(), 11);
        assert!(
            greys.windows(2).all(|pair| pair[0] > pair[1] + 12.0),
            "{greys:?}"
        );
    }
}

#[test]
fn an_unknown_or_busy_axis_is_refused() {
    let chart = || Panels::new(Design::crossed(2).means(1));
    let unknown = chart().rows("noise").unwrap_err();
    assert_eq!(unknown.kind(), ErrorKind::Axis);
    assert!(
        unknown
            .to_string()
            .ends_with("no axis `noise`; choose from q, n")
    );
    assert_eq!(
        chart().x("q").unwrap().columns("q").unwrap_err().kind(),
        ErrorKind::Axis
    );
}
