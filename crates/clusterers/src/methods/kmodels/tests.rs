use std::sync::Arc;

use fda_core::{Basis, BasisKind, CurveSet, Space};

use super::*;

#[derive(serde::Deserialize)]
struct Transcription {
    coefficients: Vec<Vec<f64>>,
    lambda: f64,
    start: Vec<usize>,
    first: Vec<f64>,
    labels: Vec<usize>,
    direction: Vec<f64>,
}

#[test]
fn agrees_with_a_transcription_of_algorithm_one_from_the_same_start() {
    let cases = include_str!("../../../tests/reference/algorithm_one.json");
    let space =
        Arc::new(Space::new(Basis::new(BasisKind::BSpline, -1.0, 4.0, 9).unwrap()).unwrap());
    for case in serde_json::from_str::<Vec<Transcription>>(cases).unwrap() {
        let coordinates = case
            .coefficients
            .iter()
            .flat_map(|a| space.coordinates(a))
            .collect();
        let curves = CurveSet::from_coordinates(space.clone(), coordinates).unwrap();
        let data = Dataset::new(&curves);
        let options = KModels::default().with_lambda(case.lambda).unwrap();

        let mut run = Run::new(&options, &data, 3);
        run.direction = space.coordinates(&case.first);
        run.score();
        run.labels = case.start;
        count_sizes(&run.labels, &mut run.sizes);
        run.converge(&mut ChaCha8Rng::seed_from_u64(0)).unwrap();

        assert_eq!(run.labels, case.labels);
        let largest_gap = |other: &[f64]| {
            let gaps = space.coefficients(&run.direction).into_iter().zip(other);
            gaps.map(|(ours, theirs)| (ours - theirs).abs())
                .fold(0.0, f64::max)
        };
        assert!(largest_gap(&case.direction) < 1e-10);
        assert!(
            largest_gap(&case.first) > 1e-4,
            "the penalty must have moved β"
        );
    }
}
