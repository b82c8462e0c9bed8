//! A method's labels for one data set, and their packed form.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD as BASE64;

use crate::limits::MAX_CURVES;

/// How a method sorted the curves of one data set.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Partition {
    /// Each curve's cluster, from 1. A curve that was left unassigned has 0.
    pub labels: Vec<u8>,
    /// Whether the clusters' numbers are levels.
    pub ordered: bool,
}

impl Partition {
    pub(crate) fn clusters(&self) -> impl Iterator<Item = u8> {
        clusters(&self.labels)
    }

    /// `o` or `u` for the order, then with colons between them: the number of labels, the smallest,
    /// the bits for each, and the labels less the smallest in base 64.
    pub(super) fn pack(&self) -> String {
        let smallest = self.labels.iter().copied().min().unwrap_or(0);
        let largest = self.labels.iter().copied().max().unwrap_or(0);
        let width = (u8::BITS - (largest - smallest).leading_zeros()) as usize;
        // One spare byte lets the last label spill over like any other.
        let mut bytes = vec![0; self.labels.len() * width / 8 + 2];
        for (index, label) in self.labels.iter().enumerate() {
            let bit = index * width;
            let [low, high] = (u16::from(label - smallest) << (bit % 8)).to_le_bytes();
            bytes[bit / 8] |= low;
            bytes[bit / 8 + 1] |= high;
        }
        bytes.truncate((self.labels.len() * width).div_ceil(8));
        let order = if self.ordered { 'o' } else { 'u' };
        format!(
            "{order}{}:{smallest}:{width}:{}",
            self.labels.len(),
            BASE64.encode(bytes)
        )
    }

    pub(super) fn unpack(text: &str) -> Option<Self> {
        let (order, rest) = text.split_at_checked(1)?;
        let mut fields = rest.split(':');
        let count: usize = fields
            .next()?
            .parse()
            .ok()
            .filter(|&count| count <= MAX_CURVES)?;
        let smallest: u8 = fields.next()?.parse().ok()?;
        let width: usize = fields.next()?.parse().ok().filter(|&width| width <= 8)?;
        let bytes = BASE64
            .decode(fields.next()?)
            .ok()
            .filter(|bytes| bytes.len() == (count * width).div_ceil(8))?;
        let byte = |index: usize| bytes.get(index).copied().unwrap_or(0);
        let label = |index: usize| {
            let bit = index * width;
            let pair = u16::from_le_bytes([byte(bit / 8), byte(bit / 8 + 1)]);
            smallest.checked_add(((pair >> (bit % 8)) & ((1 << width) - 1)) as u8)
        };
        let labels = (0..count).map(label).collect::<Option<_>>()?;
        Some(Self {
            labels,
            ordered: order == "o",
        })
    }
}

/// The clusters that have members, ascending.
pub(crate) fn clusters(labels: &[u8]) -> impl Iterator<Item = u8> {
    let largest = labels.iter().copied().max().unwrap_or(0);
    (1..=largest).filter(|cluster| labels.contains(cluster))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Partition;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn packing_loses_nothing(smallest in 0..2u8, span in 1..200u8, draws: Vec<u8>, ordered: bool) {
            let labels = draws.iter().map(|draw| smallest + draw % span).collect();
            let partition = Partition { labels, ordered };
            prop_assert_eq!(Partition::unpack(&partition.pack()), Some(partition));
        }
    }

    #[test]
    fn four_clusters_take_two_bits_a_curve() {
        let partition = Partition {
            labels: [1, 2, 3, 4].repeat(3),
            ordered: true,
        };
        assert_eq!(partition.pack(), "o12:1:2:5OTk");
    }
}
