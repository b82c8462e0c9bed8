use std::collections::HashSet;

use report::*;

use crate::support::*;

fn strokes_of(line: Line) -> Vec<Vec<(i32, i32)>> {
    Drawing::of(&Figure::lines(one_panel(vec![line]))).strokes(BLUE)
}

#[test]
fn a_missing_value_breaks_the_line() {
    let points = [
        (0.0, 0.0),
        (1.0, 1.0),
        (2.0, f64::NAN),
        (3.0, 1.0),
        (4.0, 0.0),
    ];
    assert_eq!(strokes_of(line(points, Stroke::Bold)).len(), 2);
}

#[test]
fn a_straight_line_needs_only_its_ends() {
    let points = (0..10_000).map(|x| (f64::from(x), f64::from(3 * x)));
    assert_eq!(strokes_of(line(points, Stroke::Thin))[0].len(), 2);
}

#[test]
fn a_line_that_turns_back_keeps_its_corners() {
    let square = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)];
    assert_eq!(strokes_of(line(square, Stroke::Bold))[0].len(), 5);
}

#[test]
fn a_spike_of_one_point_survives_any_thinning() {
    let mut noise = Noise(1);
    for count in [1, 1500] {
        let mut spiked = |_| {
            let height = |x| (f64::from(x), if x == 1234 { 10.0 } else { noise.uniform() });
            line((0..3000).map(height), Stroke::Thin)
        };
        let drawing = Drawing::of(&Figure::lines(one_panel(
            (0..count).map(&mut spiked).collect(),
        )));
        let strokes = drawing.strokes(BLUE);
        assert_eq!(strokes.len(), count);
        assert!(
            strokes
                .iter()
                .all(|points| points.iter().any(|(_, y)| *y < 150))
        );
    }
}

#[test]
fn dashes_leave_gaps() {
    let dashes = strokes_of(line([(0.0, 0.0), (1.0, 0.0)], Stroke::Dashed));
    assert!(dashes.len() > 20);
    assert!(
        dashes
            .windows(2)
            .all(|pair| pair[1][0].0 - pair[0][1].0 > 8)
    );
}

#[test]
fn panels_share_their_axes() {
    let mut chart = one_panel(vec![line([(0.0, 0.0), (1.0, 1.0)], Stroke::Bold)]);
    chart
        .panels
        .extend(one_panel(vec![line([(0.0, 0.0), (4.0, 4.0)], Stroke::Bold)]).panels);
    let strokes = Drawing::of(&Figure::lines(chart)).strokes(BLUE);
    let [short, long] = [0, 1].map(|i| {
        (
            strokes[i][1].0 - strokes[i][0].0,
            strokes[i][1].1 - strokes[i][0].1,
        )
    });
    assert!((4 * short.0 - long.0).abs() <= 4 && (4 * short.1 - long.1).abs() <= 4);
}

#[test]
fn the_png_has_a_smooth_line_over_its_band() {
    let mut chart = one_panel(vec![line([(0.0, 0.0), (1.0, 1.0)], Stroke::Bold)]);
    let (x, colour) = (vec![0.0, 1.0], Colour::Series(1));
    chart.panels[0].band = Some(Band {
        x,
        lower: vec![0.0; 2],
        upper: vec![1.0; 2],
        colour,
    });
    let figure = Figure::lines(chart);
    let (ends, picture) = (&Drawing::of(&figure).strokes(BLUE)[0], Picture::of(&figure));
    let (x, y) = ((ends[0].0 + ends[1].0) / 2, (ends[0].1 + ends[1].1) / 2);
    assert_eq!(picture.colour_at(x, y), BLUE);
    assert_eq!(picture.colour_at(x + 30, y + 30), "#faeccc");
    let shades: HashSet<_> = (0..25).map(|step| picture.colour_at(x + step, y)).collect();
    assert!(shades.len() > 2, "{shades:?}");
}

#[test]
fn sixteen_series_and_seven_levels_have_their_own_colours() {
    let colours = (0..16)
        .map(Colour::Series)
        .chain((0..7).map(|index| Colour::Level { index, of: 7 }));
    let legend = colours
        .map(|colour| ("a name".to_owned(), colour))
        .collect();
    let drawing = Drawing::of(&Figure::lines(Lines {
        legend,
        ..Lines::default()
    }));
    drawing.assert_labels_are_clear();
    let keys = drawing
        .0
        .split(" stroke=\"")
        .skip(1)
        .take(23)
        .map(|rest| &rest[..7]);
    assert_eq!(keys.collect::<HashSet<_>>().len(), 23);
}

#[test]
fn points_are_not_joined_and_a_path_through_them_has_a_head() {
    let points = line(
        [(0.0, 0.0), (1.0, 1.0), (2.0, f64::NAN), (2.0, 0.0)],
        Stroke::Points,
    );
    let path = Line {
        colour: Colour::Neutral,
        ..line([(0.0, 0.5), (2.0, 0.5)], Stroke::Arrow)
    };
    let drawing = Drawing::of(&Figure::lines(one_panel(vec![path, points])));
    let dots = drawing.dots(BLUE);
    assert_eq!((dots.len(), drawing.strokes(BLUE).len()), (3, 0));
    let [tip_x, ..] = drawing.blocks("#4a515a")[0];
    assert!(tip_x > dots[2].0);
}

#[test]
fn a_sample_of_many_points_keeps_a_rare_level() {
    let many = line((0..100_000).map(|x| (f64::from(x), 0.0)), Stroke::Points);
    let rare = Line {
        colour: Colour::Series(1),
        ..line([(0.0, 1.0)], Stroke::Points)
    };
    let drawing = Drawing::of(&Figure::lines(one_panel(vec![many, rare])));
    assert_eq!(drawing.dots(ORANGE).len(), 1);
    assert!(drawing.0.len() < 300_000 && drawing.0.contains("even sample"));
}
