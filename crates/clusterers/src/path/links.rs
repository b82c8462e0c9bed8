//! A number for each link from some curves to the landmarks: its length, or its weight.

use crate::kernels::{LANES, Recycled};

/// A row for each curve. Rows are padded to whole blocks, as the distance kernel writes them.
pub(super) struct Links {
    landmarks: usize,
    entries: Recycled,
}

impl Links {
    /// The numbers are yet to be written.
    pub(super) fn new(curves: usize, landmarks: usize) -> Self {
        Self {
            landmarks,
            entries: Recycled::new(curves * landmarks.next_multiple_of(LANES)),
        }
    }

    pub(super) fn padded_mut(&mut self) -> &mut [f64] {
        &mut self.entries
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        let padded = self
            .entries
            .chunks_exact(self.landmarks.next_multiple_of(LANES));
        padded.map(|row| &row[..self.landmarks])
    }

    #[inline(always)]
    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let padded = self
            .entries
            .chunks_exact_mut(self.landmarks.next_multiple_of(LANES));
        padded.map(|row| &mut row[..self.landmarks])
    }
}
