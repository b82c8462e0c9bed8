//! Our side of `scripts/bench/aligning.py`: `time_aligners RUNS METHOD CURVES SEED...`, where the file
//! has a curve's values in each line, and the seeds are the numbers of the curves to start from.
//!
//! Clusters them so many times, and prints the labels, the shifts, and each centre on a line.

use std::error::Error;
use std::hint::black_box;

use alignment::{Aligner, Dtw, Limits, Measure, Registration, Series, ShapeBased, kmeans, polish};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, runs, method, path, seeds @ ..] = &arguments[..] else {
        return Err("give a number of runs, a method, a file of curves, and seeds".into());
    };
    let seeds: Vec<usize> = seeds
        .iter()
        .map(|seed| seed.parse())
        .collect::<Result<_, _>>()?;
    let text = std::fs::read_to_string(path)?;
    let values: Vec<f64> = text
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()?;
    let points = values.len() / text.lines().count();
    let series = Series::new(values, 1, points);
    let (shift, stretch) = (0.3 * (points - 1) as f64, 1.0);

    let mut solution = None;
    for _ in 0..runs.parse()? {
        let aligner: Box<dyn Aligner> = match &method[..] {
            "kshape" => Box::new(ShapeBased::new(&series)),
            "dtw" => Box::new(Dtw::new(series.clone(), points)),
            "dtw-band" => Box::new(Dtw::new(series.clone(), points / 10)),
            "shift" => Box::new(Registration::new(
                &series,
                Measure::L2,
                Limits { shift, stretch },
            )),
            "affine" => Box::new(Registration::new(
                &series,
                Measure::Shape,
                Limits {
                    shift,
                    stretch: 1.5,
                },
            )),
            _ => return Err("the methods are kshape, dtw, dtw-band, shift and affine".into()),
        };
        solution = black_box(kmeans(&*aligner, &seeds).map(|found| polish(&*aligner, found)));
    }
    let solution = solution.ok_or("too few curves differ")?;
    let print = |numbers: Vec<f64>| {
        println!(
            "{}",
            Vec::from_iter(numbers.iter().map(f64::to_string)).join(" ")
        )
    };
    print(
        solution
            .members
            .iter()
            .map(|own| own.cluster as f64)
            .collect(),
    );
    print(
        solution
            .members
            .iter()
            .map(|own| own.found.warp.shift)
            .collect(),
    );
    solution
        .centres
        .into_iter()
        .for_each(|centre| print(centre.values));
    Ok(())
}
