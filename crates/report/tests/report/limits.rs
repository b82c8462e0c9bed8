//! Senseless input must not panic, and huge input must not give a huge figure.

use report::*;

use crate::support::*;

#[track_caller]
fn assert_bounded(figure: &Figure) -> Drawing {
    let drawing = Drawing::of(figure);
    assert!(drawing.0.len() < 720_000, "{} bytes", drawing.0.len());
    assert!(drawing.height() < 20_000.0);
    drawing
}

fn noisy_panels(
    [panels, lines, points]: [usize; 3],
    stroke: Stroke,
    point: impl Fn(usize, f64) -> (f64, f64),
) -> Lines {
    let mut noise = Noise(7);
    let mut noisy = |_| {
        line(
            (0..points).map(|index| point(index, noise.uniform())),
            stroke,
        )
    };
    let panel = |_| LinePanel {
        lines: (0..lines).map(&mut noisy).collect(),
        ..LinePanel::default()
    };
    Lines {
        panels: (0..panels).map(panel).collect(),
        ..Lines::default()
    }
}

#[test]
fn twelve_panels_of_three_hundred_noisy_lines_are_all_drawn() {
    let chart = noisy_panels([12, 300, 400], Stroke::Thin, |x, y| (x as f64, y));
    assert_eq!(
        assert_bounded(&Figure::lines(chart)).strokes(BLUE).len(),
        3600
    );
}

#[test]
fn scribbles_and_gaps_stay_small_in_every_stroke() {
    for stroke in [Stroke::Thin, Stroke::Bold, Stroke::Dashed, Stroke::Markers] {
        let scribble = |x: usize, y| ((x * 7919 % 101) as f64, y);
        let gappy = |x: usize, y| (x as f64, if y < 0.4 { f64::NAN } else { y });
        assert_bounded(&Figure::lines(noisy_panels(
            [1, 6000, 50],
            stroke,
            scribble,
        )));
        assert_bounded(&Figure::lines(noisy_panels([6, 100, 500], stroke, gappy)));
    }
}

#[test]
fn too_much_of_everything_is_cut_with_a_note() {
    let words = "many words ".repeat(100);
    let marks = Vec::from_iter((0..500).map(|x| Mark {
        x: f64::from(x),
        label: x.to_string(),
    }));
    let x = Vec::from_iter((0..5000).map(|x| f64::from(x) / 10.0));

    let mut lines = noisy_panels([50, 200, 60], Stroke::Thin, |x, y| (8.0 * x as f64, y));
    lines.legend = vec![(words.clone(), Colour::Neutral); 100];
    for panel in &mut lines.panels {
        let upper = x.iter().map(|x| x.sin()).collect();
        panel.band = Some(Band {
            x: x.clone(),
            lower: vec![0.0; x.len()],
            upper,
            ..Band::default()
        });
        (panel.title, panel.marks) = (words.clone(), marks.clone());
    }
    let stacks = vec![(words.clone(), Colour::Neutral, vec![3; x.len()]); 100];
    let histogram = Histogram {
        frame: frame(&words),
        edges: x.clone(),
        stacks,
        marks,
    };
    let summary = tukey([0.0, 10.0, 30.0, 50.0, 70.0], &x[700..1700]);
    let boxes = [[300, 2, 5], [1, 500, 1], [3, 20, 50]]
        .map(|shape| Figure::boxplots(boxplots(shape, |_| words.clone(), summary.clone())));

    for figure in boxes
        .iter()
        .chain(&[Figure::lines(lines), Figure::histogram(histogram)])
    {
        let drawing = assert_bounded(figure);
        drawing.assert_labels_are_clear();
        assert!(drawing.0.contains("Only the first"));
    }
}

fn odd_number(noise: &mut Noise) -> f64 {
    const ODD: [f64; 9] = [
        f64::NAN,
        f64::INFINITY,
        f64::NEG_INFINITY,
        f64::MAX,
        f64::MIN,
        5e-324,
        1e-279,
        0.0,
        1.0,
    ];
    let ordinary = (noise.uniform() - 0.5) * 10f64.powi(noise.below(20) as i32 - 10);
    ODD.get(noise.below(24)).copied().unwrap_or(ordinary)
}

fn odd_text(noise: &mut Noise) -> String {
    const PIECES: [&str; 8] = [
        " ",
        "=",
        HOSTILE,
        "中文",
        "\u{301}",
        "\n",
        "WWWWWWWWWWWW",
        "β",
    ];
    noise
        .some(6, |noise| PIECES[noise.below(PIECES.len())])
        .concat()
}

fn odd_colour(noise: &mut Noise) -> Colour {
    let [index, of] = [(); 2].map(|()| [0, 1, 2, usize::MAX][noise.below(4)]);
    [Colour::Series(index), Colour::Level { index, of }][noise.below(2)]
}

fn odd_marks(noise: &mut Noise) -> Vec<Mark> {
    noise.some(3, |noise| Mark {
        x: odd_number(noise),
        label: odd_text(noise),
    })
}

fn odd_boxplots(noise: &mut Noise) -> Figure {
    let summary = |noise: &mut Noise| {
        tukey(
            [(); 5].map(|()| odd_number(noise)),
            &noise.some(3, odd_number),
        )
    };
    let group = |noise: &mut Noise| BoxGroup {
        label: odd_text(noise),
        boxes: noise.some(4, summary),
    };
    let panels = noise.some(4, |noise| BoxPanel {
        title: odd_text(noise),
        groups: noise.some(4, group),
    });
    Figure::boxplots(Boxplots {
        frame: frame(&odd_text(noise)),
        series: noise.some(4, odd_text),
        panels,
    })
}

fn odd_lines(noise: &mut Noise) -> Figure {
    let line = |noise: &mut Noise| Line {
        points: noise.some(5, |noise| (odd_number(noise), odd_number(noise))),
        colour: odd_colour(noise),
        stroke: [Stroke::Thin, Stroke::Bold, Stroke::Dashed, Stroke::Markers][noise.below(4)],
    };
    let panels = noise.some(4, |noise| {
        let [x, lower, upper] = [(); 3].map(|()| noise.some(8, odd_number));
        let band = Some(Band {
            x,
            lower,
            upper,
            colour: odd_colour(noise),
        });
        LinePanel {
            title: odd_text(noise),
            lines: noise.some(3, line),
            band,
            marks: odd_marks(noise),
        }
    });
    let legend = noise.some(4, |noise| (odd_text(noise), odd_colour(noise)));
    Figure::lines(Lines {
        frame: frame(&odd_text(noise)),
        legend,
        panels,
    })
}

fn odd_sweep<T>(noise: &mut Noise, result: fn(&mut Noise) -> T) -> Sweep<T> {
    let mut series = noise.some(7, |noise| Series::new(odd_text(noise), noise.below(40)));
    series.extend(Series::ramp(
        &odd_text(noise),
        usize::MAX,
        noise.some(4, odd_text),
    ));
    let count = series.len();
    let axes = noise.some(4, |noise| {
        let values = match noise.below(2) {
            0 => noise.some(5, odd_text),
            _ => noise.some(6, |noise| format!("{:e}", odd_number(noise))),
        };
        [values, strings(&["0"])].concat()
    });
    let names = Vec::from_iter(axes.iter().map(|_| odd_text(noise)));
    let mut sweep = Sweep::new(odd_text(noise), names, series).title(odd_text(noise));
    for _ in 0..noise.below(12) {
        let values = Vec::from_iter(axes.iter().map(|values| &values[noise.below(values.len())]));
        sweep.add(
            values,
            (0..count).map(|_| (noise.below(5) > 0).then(|| result(noise))),
        );
    }
    sweep
}

fn odd_study_charts(noise: &mut Noise) -> [Chart; 4] {
    let estimate = |noise: &mut Noise| {
        Estimate::new(odd_number(noise)).within(odd_number(noise), odd_number(noise))
    };
    let summary = |noise: &mut Noise| tukey([(); 5].map(|()| odd_number(noise)), &[]).unwrap();
    let ranks = noise.some(8, |noise| {
        (Series::new(odd_text(noise), 0), odd_number(noise))
    });
    let members = 0..ranks.len();
    let ranks = Ranks::new(odd_text(noise), ranks).group(members);
    [
        Panels::new(odd_sweep(noise, estimate)).into(),
        Panels::new(odd_sweep(noise, summary)).into(),
        NestedLoop::new(odd_sweep(noise, estimate)).into(),
        ranks.critical_difference(odd_number(noise)).into(),
    ]
}

#[test]
fn odd_studies_are_drawn_at_any_size() {
    let mut noise = Noise(5);
    for round in 0..120 {
        let size = Size::wide([60.0, 85.0, 170.0][round % 3]).unwrap();
        let size = if round % 4 == 0 {
            size.tall(30.0).unwrap()
        } else {
            size
        };
        for chart in odd_study_charts(&mut noise) {
            let figure = Figure::new(chart, size);
            assert_bounded(&figure).assert_labels_are_clear();
            if round % 20 == 0 {
                figure.png().unwrap();
                figure.pdf().unwrap();
            }
        }
    }
}

fn odd_histogram(noise: &mut Noise) -> Figure {
    let count = |noise: &mut Noise| [0, 1, 50, usize::MAX][noise.below(4)];
    Figure::histogram(Histogram {
        frame: frame(&odd_text(noise)),
        edges: noise.some(6, odd_number),
        stacks: noise.some(4, |noise| {
            (odd_text(noise), odd_colour(noise), noise.some(6, count))
        }),
        marks: odd_marks(noise),
    })
}

#[test]
fn empty_infinite_and_mismatched_input_is_drawn() {
    let mut noise = Noise(11);
    for round in 0..600 {
        for make in [odd_boxplots, odd_lines, odd_histogram] {
            let figure = make(&mut noise);
            assert_bounded(&figure).assert_labels_are_clear();
            if round % 20 == 0 {
                figure.png().unwrap();
            }
        }
    }
}
