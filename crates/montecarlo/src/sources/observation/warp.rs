//! Distortions of each curve's time, which make curves differ in phase.

use std::f64::consts::PI;

use clusterers::{OptionError, Settings};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

const KEYS: [&str; 2] = ["warp.kind", "warp.sd"];
const KINDS: [(&str, Kind); 3] = [
    ("shift", Kind::Shift),
    ("affine", Kind::Affine),
    ("smooth", Kind::Smooth),
];
/// The number of cosines in the logarithm of a smooth warp's speed.
const TERMS: usize = 3;
/// That speed is summed over this many steps.
const STEPS: usize = 200;

#[derive(Clone, Copy)]
enum Kind {
    Shift,
    Affine,
    Smooth,
}

/// How a scenario's curves are warped.
#[derive(Clone, Copy)]
pub(crate) struct Warping {
    kind: Kind,
    /// As a share of the time range.
    sd: f64,
}

/// One subject's warp, with the time range mapped to [0, 1].
pub(crate) enum Warp {
    Affine {
        shift: f64,
        stretch: f64,
    },
    /// Its values at even times.
    Smooth(Vec<f64>),
}

impl Warping {
    pub(super) fn read(settings: &mut Settings) -> Result<Option<Self>, OptionError> {
        if !KEYS.iter().any(|key| settings.has(key)) {
            return Ok(None);
        }
        let kind = settings.choice("warp.kind", &KINDS)?;
        let must = "a share of the time range, from 0 to 0.5";
        let sd = settings.read("warp.sd", f64::NAN, must, |value| {
            value.as_f64().filter(|sd| (0.0..=0.5).contains(sd))
        })?;
        if sd.is_nan() {
            let message = "`warp` needs an `sd`, as in { kind = \"shift\", sd = 0.05 }";
            return Err(OptionError::new("warp", message.to_owned()));
        }
        Ok((sd > 0.0).then_some(Self { kind, sd }))
    }

    pub(crate) fn draw(self, rng: &mut ChaCha8Rng) -> Warp {
        let mut normal = || self.sd * rng.sample::<f64, _>(StandardNormal);
        match self.kind {
            Kind::Shift => Warp::Affine {
                shift: normal(),
                stretch: 1.0,
            },
            Kind::Affine => Warp::Affine {
                shift: normal(),
                stretch: normal().exp(),
            },
            Kind::Smooth => smooth(std::array::from_fn(|_| normal())),
        }
    }
}

/// The speed is an exponential, so time never runs back, and both ends stay.
fn smooth(weights: [f64; TERMS]) -> Warp {
    // A small weight w on the jth cosine moves times by w·sin(jπu)/(jπ), whose mean square is
    // w²/(2j²π²). This scale makes those add up to the weights' variance.
    let scale = PI * (2.0 / (1..=TERMS).map(|j| 1.0 / (j * j) as f64).sum::<f64>()).sqrt();
    let mut reached = vec![0.0];
    for step in 0..STEPS {
        let phase = PI * (step as f64 + 0.5) / STEPS as f64;
        let terms = (1..)
            .zip(weights)
            .map(|(j, weight)| weight * (f64::from(j) * phase).cos());
        reached.push(reached[step] + (scale * terms.sum::<f64>()).exp());
    }
    Warp::Smooth(reached.iter().map(|own| own / reached[STEPS]).collect())
}

impl Warp {
    /// The times of the unwarped curve whose values a curve has at `times`. They stay within
    /// `range`, so a curve that is moved past an end keeps the value there.
    pub(crate) fn source_times(&self, times: &[f64], (start, end): (f64, f64)) -> Vec<f64> {
        let source = |time: &f64| {
            let share = ((time - start) / (end - start)).clamp(0.0, 1.0);
            let share = match self {
                Self::Affine { shift, stretch } => 0.5 + (share - 0.5 - shift) / stretch,
                Self::Smooth(values) => {
                    let step = ((share * STEPS as f64) as usize).min(STEPS - 1);
                    values[step]
                        + (share * STEPS as f64 - step as f64) * (values[step + 1] - values[step])
                }
            };
            (start + share * (end - start)).max(start).min(end)
        };
        times.iter().map(source).collect()
    }
}
