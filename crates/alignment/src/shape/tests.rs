//! The transform against sums over every shift.

use super::*;
use crate::kmeans::kmeans;
use crate::testing::{on_every_arch, walks};

fn product(curve: &[f64], centre: &[f64], points: usize, shift: isize) -> f64 {
    let term = |(at, value): (usize, &f64)| {
        let time = (at % points)
            .checked_add_signed(shift)
            .filter(|&time| time < points)?;
        Some(value * curve[at - at % points + time])
    };
    centre.iter().enumerate().filter_map(term).sum()
}

#[test]
fn distances_and_shifts_are_those_of_plain_sums() {
    for points in 3..70 {
        let shapes = ShapeBased::new(&walks(points as u64, 11, 1 + points % 3, points, false));
        let centre = shapes.centre_at(4);
        for (curve, found) in on_every_arch(|| shapes.matches(&centre)).iter().enumerate() {
            let at = |shift| product(shapes.series.curve(curve), &centre.values, points, shift);
            let best = (1 - points as isize..points as isize)
                .map(at)
                .fold(f64::MIN, f64::max);
            assert!((found.loss.sqrt() - (1.0 - best)).abs() < 1e-12, "{points}");
            assert!(
                (at(found.warp.shift as isize) - best).abs() < 1e-12,
                "{points}"
            );
        }
    }
}

#[test]
fn kmeans_is_the_same_on_every_instruction_set() {
    let shapes = ShapeBased::new(&walks(1, 30, 2, 45, false));
    let solution = on_every_arch(|| kmeans(&shapes, &[0, 1, 2]).unwrap());
    assert_eq!(solution.members, shapes.assign(&solution.centres, &[]));
}

#[test]
fn flat_curves_are_alike_and_unlike_any_other() {
    let values = [[3.0; 4], [0.0; 4], [1.0, 2.0, 4.0, 0.0]].concat();
    let shapes = ShapeBased::new(&Series::new(values, 1, 4));
    let losses = |to| {
        Vec::from_iter(
            shapes
                .matches(&shapes.centre_at(to))
                .iter()
                .map(|own| own.loss),
        )
    };
    assert_eq!([losses(0), losses(2)], [[0.0, 0.0, 1.0], [1.0, 1.0, 0.0]]);
    assert_eq!(kmeans(&shapes, &[0, 1, 2]), None);
}
