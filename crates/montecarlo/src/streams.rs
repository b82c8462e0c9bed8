//! Random streams that depend on what they are for, and on nothing else.

use std::collections::BTreeMap;
use std::path::Path;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::error::Error;

/// The digests of input files, by their names in the config.
pub(crate) type Digests = BTreeMap<String, String>;

/// Names a scenario, or a method with its options, by its values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Key(u64);

impl Key {
    pub(crate) fn of(parts: &[impl AsRef<str>]) -> Self {
        Self(first_word(hash(
            &parts
                .iter()
                .map(|part| part.as_ref().as_bytes())
                .collect::<Vec<_>>(),
        )))
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:016x}", self.0)
    }
}

impl std::str::FromStr for Key {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        u64::from_str_radix(text, 16).map(Self)
    }
}

impl From<Key> for String {
    fn from(key: Key) -> Self {
        key.to_string()
    }
}

impl TryFrom<String> for Key {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

fn hash(parts: &[&[u8]]) -> [u8; 32] {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher
            .update(&(part.len() as u64).to_le_bytes())
            .update(part);
    }
    hasher.finalize().into()
}

fn first_word(bytes: [u8; 32]) -> u64 {
    u64::from_le_bytes(bytes.as_chunks().0[0])
}

fn stream(seed: u64, scenario: Key, replicate: usize, purpose: &[u8]) -> [u8; 32] {
    let [seed, scenario, replicate] = [seed, scenario.0, replicate as u64].map(u64::to_le_bytes);
    hash(&[&seed, &scenario, &replicate, purpose])
}

pub(crate) fn data_stream(seed: u64, scenario: Key, replicate: usize) -> ChaCha8Rng {
    ChaCha8Rng::from_seed(stream(seed, scenario, replicate, b"data"))
}

/// Apart from the data's own stream, so that a source need not know how its curves are observed.
pub(crate) fn observation_stream(seed: u64, scenario: Key, replicate: usize) -> ChaCha8Rng {
    ChaCha8Rng::from_seed(stream(seed, scenario, replicate, b"observation"))
}

/// For the choice of the curves that are known.
pub(crate) fn standards_stream(seed: u64, scenario: Key, replicate: usize) -> ChaCha8Rng {
    ChaCha8Rng::from_seed(stream(seed, scenario, replicate, b"known"))
}

/// For a source with random numbers of its own.
pub(crate) fn source_seed(seed: u64, scenario: Key, replicate: usize) -> u64 {
    first_word(stream(seed, scenario, replicate, b"source"))
}

/// One for all metrics and methods, so that a random metric treats the methods alike.
pub(crate) fn metric_seed(seed: u64, scenario: Key, replicate: usize) -> u64 {
    first_word(stream(seed, scenario, replicate, b"metric"))
}

/// A seed that is small enough for R's `set.seed`.
pub(crate) fn short_seed(seed: u64) -> u32 {
    (seed >> 33) as u32
}

pub(crate) fn method_seed(seed: u64, scenario: Key, replicate: usize, method: Key) -> u64 {
    first_word(stream(seed, scenario, replicate, &method.0.to_le_bytes()))
}

/// The BLAKE3 digest of curves' observed points.
pub(crate) fn curves_digest(curves: &[curve_io::Curve]) -> String {
    let mut hasher = blake3::Hasher::new();
    for curve in curves {
        let points = curve
            .times
            .iter()
            .zip(&curve.values)
            .filter(|(_, value)| !value.is_nan());
        let bytes: Vec<u8> = points
            .flat_map(|(t, y)| [t.to_le_bytes(), y.to_le_bytes()])
            .flatten()
            .collect();
        hasher.update(&hash(&[&bytes]));
    }
    format!("blake3:{}", hasher.finalize())
}

pub(crate) fn digest_of_words(words: &[u32]) -> u64 {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    first_word(hash(&[&bytes]))
}

/// The BLAKE3 digest of a file's contents.
pub(crate) fn file_digest(path: &Path) -> Result<String, Error> {
    let digest = std::fs::File::open(path)
        .and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()))
        .map_err(|cause| Error::reading(path, &cause))?;
    Ok(format!("blake3:{digest}"))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    /// A change here changes every stored study.
    #[test]
    fn streams_are_pinned() {
        let (scenario, method) = (Key::of(&["biosensor", "q=0.025"]), Key::of(&["pam", ""]));
        let normal: f64 = data_stream(2026, scenario, 1).sample(rand_distr::StandardNormal);
        assert_eq!(
            (scenario.0, method_seed(2026, scenario, 1, method), normal),
            (
                10712734903504560160,
                15539868883005621647,
                0.5596284612731318
            )
        );
    }
}
