use report::*;

use crate::support::*;

fn spanning(low: f64, high: f64) -> Drawing {
    Drawing::of(&Figure::lines(one_panel(vec![line(
        [(low, low), (high, high)],
        Stroke::Bold,
    )])))
}

#[test]
fn ticks_are_round_and_short() {
    assert_eq!(
        spanning(0.0, 1.0).anchored("end"),
        ["0.0", "0.2", "0.4", "0.6", "0.8", "1.0"]
    );
    assert_eq!(
        spanning(-21.0, 29.0).anchored("end"),
        ["−20", "−10", "0", "10", "20", "30"]
    );
    assert_eq!(
        spanning(0.0, 5e-9).anchored("end")[..3],
        ["0", "1×10⁻⁹", "2×10⁻⁹"]
    );
    assert_eq!(
        spanning(1e12, 6e12).anchored("end")[..2],
        ["1×10¹²", "2×10¹²"]
    );
    assert_eq!(
        spanning(1.7e9, 1.7e9 + 50.0).anchored("end")[1],
        "1700000010"
    );
}

#[test]
fn every_magnitude_and_constant_data_get_distinct_ticks() {
    for exponent in -12..=15 {
        for (low, high) in [
            (0.0, 1.0),
            (-3.3, 7.1),
            (1.0, 1.0),
            (-2.5, -2.5),
            (1.0, 1.0 + 1e-7),
        ] {
            let scale = 10f64.powi(exponent);
            let drawing = spanning(low * scale, high * scale);
            drawing.assert_labels_are_clear();
            for ticks in [drawing.anchored("end"), drawing.anchored("middle")] {
                assert!(
                    ticks.len() >= 2,
                    "{ticks:?} for {low} to {high} times {scale}"
                );
                assert!(ticks.windows(2).all(|pair| pair[0] != pair[1]), "{ticks:?}");
            }
        }
    }
}

#[test]
fn no_tick_suggests_a_correlation_above_one() {
    for low in [-1.0, 0.0, 0.31, 0.97, 0.9999, 1.0] {
        for high in [1.0, 1.0 + f64::EPSILON] {
            let top = spanning(low, high).anchored("end").pop().unwrap();
            assert_eq!(top.parse(), Ok(1.0), "from {low}");
        }
    }
}

#[test]
fn markers_at_whole_numbers_get_whole_ticks() {
    let chart = one_panel(vec![line(
        [(2.0, 0.5), (3.0, 0.7), (4.0, 0.6)],
        Stroke::Markers,
    )]);
    assert_eq!(
        Drawing::of(&Figure::lines(chart)).anchored("middle"),
        ["2", "3", "4"]
    );
}
