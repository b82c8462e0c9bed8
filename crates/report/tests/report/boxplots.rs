use report::*;

use crate::support::*;

fn typical() -> Option<TukeyBox> {
    tukey([0.5, 0.7, 0.8, 0.9, 1.0], &[0.3])
}

fn draw(shape: [usize; 3], summary: Option<TukeyBox>) -> Drawing {
    Drawing::of(&Figure::boxplots(boxplots(
        shape,
        |index| format!("q = {index}"),
        summary,
    )))
}

#[test]
fn a_box_spans_its_quartiles() {
    let drawing = draw([1, 1, 1], tukey([0.0, 0.2, 0.5, 0.8, 1.0], &[]));
    let grid = drawing.strokes(GRID);
    let [_, top, _, height] = drawing.blocks(BLUE)[1];
    assert!(
        (top - grid[4][0].1).abs() <= 2,
        "the top is on the line at 0.8"
    );
    assert!(
        (top + height - grid[1][0].1).abs() <= 2,
        "the foot is on the line at 0.2"
    );
}

#[test]
fn a_box_of_zero_height_is_a_line_at_its_value_with_its_colour_and_median() {
    let figure = Figure::boxplots(boxplots([1, 1, 2], |_| String::new(), tukey([1.0; 5], &[])));
    let (drawing, picture) = (Drawing::of(&figure), Picture::of(&figure));
    assert_eq!(picture.width, 2000);
    let level_lines = drawing
        .strokes(GRID)
        .into_iter()
        .filter(|line| line[0].1 == line[1].1);
    let one = level_lines.map(|line| line[0].1).min().unwrap();
    for colour in [BLUE, ORANGE] {
        // The first block is the key in the legend.
        let [left, top, width, height] = drawing.blocks(colour)[1];
        assert_eq!((top, height), (one - 2, 4));
        assert_eq!(picture.colour_at(left + 2, one), colour);
        assert_eq!(picture.colour_at(left + width / 2, one), INK);
    }
}

#[test]
fn a_low_box_and_its_median_stay_within_the_quartiles() {
    for q1 in [0.99, 0.9] {
        let drawing = draw([1, 1, 1], tukey([0.0, q1, 1.0, 1.0, 1.0], &[]));
        let one = drawing.strokes(GRID).last().unwrap()[0].1;
        assert_eq!(drawing.blocks(INK)[0][1], one);
        assert!(drawing.blocks(BLUE)[1][1] >= one);
    }
}

#[test]
fn outliers_on_one_pixel_are_drawn_once() {
    let outliers = [[0.1; 500], [0.2; 500], [0.200_001; 500]].concat();
    assert_eq!(
        draw([1, 1, 1], tukey([0.5, 0.7, 0.8, 0.9, 1.0], &outliers)).count("circle"),
        2
    );
}

#[test]
fn a_box_without_values_is_a_cross_with_a_note() {
    for summary in [None, tukey([f64::NAN; 5], &[])] {
        let drawing = draw([1, 1, 1], summary);
        assert_eq!(drawing.strokes(BLUE).len(), 2);
        assert!(drawing.0.contains("no values"));
    }
}

#[test]
fn sixty_scenarios_grow_in_height_and_keep_every_box() {
    let main = draw([1, 4, 4], typical());
    main.assert_labels_are_clear();
    for shape in [[15, 4, 5], [1, 60, 5], [60, 1, 5], [2, 30, 16]] {
        let drawing = draw(shape, typical());
        drawing.assert_labels_are_clear();
        assert!(drawing.height() > 1.5 * main.height());
        let blocks = drawing.blocks(ORANGE);
        assert_eq!(blocks.len(), 1 + 60, "{shape:?}");
        assert!(
            blocks.iter().all(|[_, _, width, _]| *width >= 12),
            "{shape:?}"
        );
    }
}

#[test]
fn long_labels_stay_apart_and_keep_their_distinct_ends() {
    for stem in [
        "a long label of many words ",
        "one/long/path/without/any/space/in/it/",
    ] {
        for groups in [2, 9, 40] {
            let label = |index| format!("{}end{index}", stem.repeat(3));
            let mut chart = boxplots([2, groups, 3], label, typical());
            chart.frame = frame(&stem.repeat(9));
            chart.series = (0..3).map(label).collect();
            let drawing = Drawing::of(&Figure::boxplots(chart));
            drawing.assert_labels_are_clear();
            let last = format!("end{}", groups - 1);
            assert!(drawing.texts().iter().any(|text| text.ends_with(&last)));
        }
    }
}

#[test]
fn markup_and_control_characters_stay_text() {
    let mut chart = boxplots([1, 1, 1], |_| HOSTILE.into(), typical());
    chart.frame = frame(HOSTILE);
    chart.series = strings(&[HOSTILE]);
    let drawing = Drawing::of(&Figure::boxplots(chart));
    assert_eq!(drawing.count("script"), 0);
    assert!(drawing.texts()[0].starts_with("<script>alert(\"x\")</script> &"));
}

#[test]
fn the_same_chart_gives_the_same_bytes_on_any_thread() {
    let figure = || Figure::boxplots(boxplots([2, 4, 4], |index| index.to_string(), typical()));
    let (first, second) = (figure(), figure());
    let render = |figure: &Figure| (figure.svg().unwrap(), figure.png().unwrap());
    let elsewhere = std::thread::scope(|scope| scope.spawn(|| render(&first)).join().unwrap());
    assert!(elsewhere == render(&second));
}
