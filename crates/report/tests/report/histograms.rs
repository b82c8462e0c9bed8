use report::*;

use crate::support::*;

fn histogram(edges: &[f64], counts: [&[usize]; 2]) -> Histogram {
    let stack = |index: usize| (String::new(), Colour::Series(index), counts[index].to_vec());
    Histogram {
        edges: edges.to_vec(),
        stacks: vec![stack(0), stack(1)],
        ..Histogram::default()
    }
}

#[test]
fn stacks_rest_on_each_other_in_proportion() {
    let drawing = Drawing::of(&Figure::histogram(histogram(&[0.0, 1.0], [&[1], &[2]])));
    let (lower, upper) = (drawing.blocks(BLUE)[0], drawing.blocks(ORANGE)[0]);
    assert_eq!(upper[1] + upper[3], lower[1]);
    assert!((upper[3] - 2 * lower[3]).abs() <= 2);
    assert_eq!(drawing.anchored("end"), ["0", "1", "2", "3"]);
}

#[test]
fn a_lone_count_and_a_bin_of_no_width_still_show() {
    let chart = histogram(&[0.0, 1.0, 1.0], [&[100_000], &[0, 1]]);
    let [_, _, width, height] = Drawing::of(&Figure::histogram(chart)).blocks(ORANGE)[0];
    assert!(width >= 4 && height >= 4);
}

#[test]
fn the_labels_of_close_marks_stay_apart() {
    let mut chart = histogram(&[0.0, 1.0], [&[1], &[2]]);
    chart.marks = [0.0, 0.5, 0.501, 0.502, 1.0]
        .map(|x| Mark {
            x,
            label: format!("cut at {x}"),
        })
        .into();
    let drawing = Drawing::of(&Figure::histogram(chart));
    drawing.assert_labels_are_clear();
    assert_eq!(drawing.0.matches("cut at").count(), 5);
}
