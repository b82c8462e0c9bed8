//! Our side of `make bench`: times each method on the `coordinates.csv` files that are named.
//!
//! Prints a line per file and method: the method, our name, the seconds, and the labels. Each method starts
//! from the bare curves, and pays for its own principal components or distances.

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use clusterers::{
    Clusterer, CurveSet, Dataset, FpcaKMeans, Init, KMeans, KModels, Mixture, Pam, PathKModels,
    Ward,
};
use fda_core::{Basis, BasisKind, Space};

const K: usize = 4;
const REPEATS: usize = 5;

fn main() -> Result<(), Box<dyn Error>> {
    let methods: [(&str, &dyn Clusterer); 7] = [
        ("kmodels", &KModels::default().with_init(Init::Random)),
        ("kmeans", &KMeans::default()),
        ("pam", &Pam::default()),
        ("fpca-kmeans", &FpcaKMeans::default()),
        ("mixture", &Mixture::default()),
        ("ward", &Ward::default()),
        ("kmodels-path", &PathKModels::default()),
    ];
    for (seed, path) in (0..).zip(std::env::args().skip(1)) {
        let curves = read(&path)?;
        for (name, method) in methods {
            let mut fastest = f64::INFINITY;
            let mut labels = Vec::new();
            for _ in 0..REPEATS {
                let started = Instant::now();
                labels = method.cluster(&Dataset::new(&curves), K, seed)?.labels;
                fastest = fastest.min(started.elapsed().as_secs_f64());
            }
            let labels: Vec<_> = labels.iter().map(usize::to_string).collect();
            println!("{name} kmodels {fastest} {}", labels.join(" "));
        }
    }
    Ok(())
}

fn read(path: &str) -> Result<CurveSet, Box<dyn Error>> {
    let text = std::fs::read_to_string(path)?;
    let size = text.lines().next().unwrap_or_default().matches(',').count();
    let cells = text
        .lines()
        .skip(1)
        .flat_map(|line| line.split(',').skip(1));
    let space = Space::new(Basis::new(BasisKind::BSpline, 0.0, 800.0, size)?)?;
    Ok(CurveSet::from_coordinates(
        Arc::new(space),
        cells.map(str::parse).collect::<Result<_, _>>()?,
    )?)
}
