//! Fits levels to one file of curves, and gives the curves of another file theirs.
//!
//! `cargo run --release --example fit_and_predict curves.csv new-curves.csv`

use std::path::PathBuf;

use analysis::{Model, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let files: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [known, new] = files.as_slice() else {
        return Err("give a file of curves to fit, and one to predict".into());
    };
    let read = |file| curve_io::read_curves(std::slice::from_ref(file), &Default::default());

    let mut options = Options::default();
    options.k = 2..=5;
    let fit = analysis::fit(read(known)?.curves, &options)?;
    eprintln!("{}", fit.search.choice.reason);
    for warning in &fit.warnings {
        eprintln!("Warning: {warning}");
    }

    // `save` and `load` do the same through a file.
    let model = Model::from_json(&fit.model().to_json())?;
    let prediction = model.predict(read(new)?.curves)?;
    for (id, level) in prediction.ids.iter().zip(&prediction.levels) {
        println!("{id}: level {} of {}", level + 1, model.k());
    }
    Ok(())
}
