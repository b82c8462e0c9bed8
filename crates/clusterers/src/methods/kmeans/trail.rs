//! The partitions that earlier starts passed through. A start that comes to one of them would go
//! the same way from there, and could only repeat a result.

use std::collections::HashSet;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Knows a partition by a hash of 64 bits, whatever the numbers of its clusters.
pub(super) struct Trail {
    /// A random number for each point.
    keys: Vec<u64>,
    /// For each cluster, the exclusive or of its members' keys.
    clusters: Vec<u64>,
    this_start: Vec<u64>,
    earlier: HashSet<u64>,
}

impl Trail {
    pub(super) fn new(points: usize, k: usize) -> Self {
        let keys = ChaCha8Rng::seed_from_u64(0).random_iter();
        Self {
            keys: keys.take(points).collect(),
            clusters: vec![0; k],
            this_start: Vec::new(),
            earlier: HashSet::new(),
        }
    }

    pub(super) fn start(&mut self, labels: &[usize]) {
        self.earlier.extend(self.this_start.drain(..));
        self.clusters.fill(0);
        for (key, &label) in self.keys.iter().zip(labels) {
            self.clusters[label] ^= key;
        }
    }

    #[inline(always)]
    pub(super) fn transfer(&mut self, point: usize, from: usize, to: usize) {
        self.clusters[from] ^= self.keys[point];
        self.clusters[to] ^= self.keys[point];
    }

    /// Records the partition as it is now, and tells whether no earlier start came to it.
    pub(super) fn is_new(&mut self) -> bool {
        // In a plain sum, the bits that one cluster loses and another gains would cancel.
        let scrambled = self
            .clusters
            .iter()
            .map(|keys| keys.wrapping_mul(keys.swap_bytes()));
        let hash = scrambled.fold(0, u64::wrapping_add);
        self.this_start.push(hash);
        !self.earlier.contains(&hash)
    }
}
