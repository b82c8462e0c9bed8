use std::path::PathBuf;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::error::Result;
use crate::{console, output};

// The paper's case study has 1026 spots at 8 concentrations. Every other number is our own.
const SPOTS: usize = 1026;
const CONCENTRATIONS: usize = 8;
/// When the antibody starts and stops flowing, in seconds.
const INJECTION: (f64, f64) = (200.0, 600.0);
/// `k_on·C + k_off` and `k_off`, per second.
const ASSOCIATION_RATE: f64 = 0.012;
const DISSOCIATION_RATE: f64 = 1e-4;

/// Print synthetic example curves, as CSV
///
/// biosensor: 1026 spots that hold antigen at 8 two-fold concentrations. Antibody binds by
/// one-to-one kinetics and dims each spot, with spot-to-spot variation, drift and noise.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  kmodels example biosensor > curves.csv && kmodels fit curves.csv")]
pub(crate) struct Example {
    /// Which example
    #[arg(value_parser = ["biosensor"])]
    name: String,
    /// Also write each spot's concentration rank to this file
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,
}

impl Example {
    pub(crate) fn run(self) -> Result {
        let ids: Vec<_> = (1..=SPOTS)
            .map(|spot| format!("synthetic_{spot:04}"))
            .collect();
        let ranks: Vec<_> = (0..SPOTS)
            .map(|spot| spot * CONCENTRATIONS / SPOTS)
            .collect();
        if let Some(path) = &self.truth {
            let levels = ranks.iter().map(|&rank| (rank + 1) as f64);
            output::save(path, |out| output::write_truth(out, &ids, levels))?;
        }
        console::note(format!("These {SPOTS} {} curves are synthetic.", self.name));
        let times: Vec<f64> = (0..=400).map(|step| 2.0 * f64::from(step)).collect();
        let mut rng = ChaCha8Rng::seed_from_u64(2026);
        let curves = ranks.iter().map(|&rank| spot(rank, &times, &mut rng));
        console::stream(|out| output::write_curves(out, &times, ids.iter().cloned().zip(curves)))
    }
}

/// The change in a spot's reflected light, in per cent.
fn spot(rank: usize, times: &[f64], rng: &mut ChaCha8Rng) -> Vec<f64> {
    let mut normal = || rng.sample::<f64, _>(StandardNormal);
    // The surface fills up with antigen: half full at the sixth concentration.
    let concentration = 2f64.powi(rank as i32 - 5);
    let capacity = 10.0 * concentration / (1.0 + concentration) * (0.1 * normal()).exp();
    let rate = ASSOCIATION_RATE * (0.08 * normal()).exp();
    let offset = 0.03 * normal();
    let drift = 1e-4 * normal();
    let signal = |&time: &f64| {
        let bound = 1.0 - (-rate * (time.clamp(INJECTION.0, INJECTION.1) - INJECTION.0)).exp();
        let remaining = (-DISSOCIATION_RATE * (time - INJECTION.1).max(0.0)).exp();
        let value = offset + drift * time - capacity * bound * remaining + 0.04 * normal();
        (value * 1e4).round() / 1e4
    };
    times.iter().map(signal).collect()
}
