//! Against tslearn and aeon. `scripts/reference/alignment.py` makes the values.

use alignment::{Aligner, Dtw, Series, ShapeBased, kmeans};
use serde::Deserialize;

#[derive(Deserialize)]
struct Reference {
    points: usize,
    seeds: Vec<usize>,
    dtw: Vec<Case>,
    kshape: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    curves: Vec<Vec<f64>>,
    #[serde(default)]
    radius: usize,
    /// From the first curve.
    distances: Vec<f64>,
    /// Of all the curves, starting from the first.
    #[serde(default)]
    barycentre: Vec<f64>,
    labels: Vec<usize>,
    centres: Vec<Vec<f64>>,
}

fn reference() -> Reference {
    serde_json::from_str(include_str!("reference/peers.json")).unwrap()
}

fn assert_near(ours: &[f64], theirs: &[f64], tolerance: f64) {
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().zip(theirs) {
        assert!((ours - theirs).abs() < tolerance, "{ours} against {theirs}");
    }
}

impl Case {
    fn series(&self, points: usize) -> Series {
        Series::new(self.curves.concat(), self.curves[0].len() / points, points)
    }

    fn check(&self, aligner: &dyn Aligner, seeds: &[usize], of_centres: f64) {
        let matches = aligner.matches(&aligner.centre_at(0));
        let distances: Vec<_> = matches.iter().map(|own| own.loss.sqrt()).collect();
        assert_near(&distances, &self.distances, 1e-12);

        let solution = kmeans(aligner, seeds).unwrap();
        let labels: Vec<_> = solution.members.iter().map(|own| own.cluster).collect();
        assert_eq!(labels, self.labels);
        for (ours, theirs) in solution.centres.iter().zip(&self.centres) {
            assert_near(&ours.values, theirs, of_centres);
        }
    }
}

#[test]
fn dtw_its_barycentres_and_its_kmeans_are_those_of_tslearn() {
    let reference = reference();
    for case in &reference.dtw {
        let dtw = Dtw::new(case.series(reference.points), case.radius);
        case.check(&dtw, &reference.seeds, 1e-10);
        let start = [dtw.centre_at(0)];
        let barycentre = dtw.average(&start[0], &dtw.assign(&start, &[]));
        assert_near(&barycentre.values, &case.barycentre, 1e-10);
    }
}

#[test]
fn the_shape_based_distance_is_that_of_aeon_and_kshape_that_of_tslearn() {
    let reference = reference();
    for case in &reference.kshape {
        let shapes = ShapeBased::new(&case.series(reference.points));
        case.check(&shapes, &reference.seeds, 1e-8);
    }
}
