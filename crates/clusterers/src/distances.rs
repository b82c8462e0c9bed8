use crate::kernels::{Buffer, Points, buffer};

/// Up to this many curves the distance matrix is kept (32 MB). Above it, rows are recomputed.
const MOST_STORED: usize = 2000;
/// Rows recomputed at a time.
const BLOCK: usize = 4;

/// The L² distances between all points.
#[derive(Debug)]
pub(crate) struct Distances(Option<Buffer>);

impl Distances {
    pub(crate) fn new(points: &Points) -> Self {
        let count = points.count();
        if count > MOST_STORED {
            return Self::unstored();
        }
        let mut matrix = buffer(0.0, count * points.stride());
        points.distances(points.rows(0, count), &mut matrix);
        Self(Some(matrix))
    }

    pub(crate) fn unstored() -> Self {
        Self(None)
    }

    /// Visits each point's distances to all points, in order.
    #[inline(always)]
    pub(crate) fn for_each_row(&self, points: &Points, mut visit: impl FnMut(usize, &[f64])) {
        let (count, stride) = (points.count(), points.stride());
        let mut scratch = buffer(0.0, if self.0.is_some() { 0 } else { BLOCK * stride });
        for first in (0..count).step_by(BLOCK) {
            let rows = BLOCK.min(count - first);
            let block = match &self.0 {
                Some(matrix) => &matrix[first * stride..],
                None => {
                    points.distances(points.rows(first, rows), &mut scratch);
                    &scratch[..]
                }
            };
            for (offset, row) in block.chunks_exact(stride).take(rows).enumerate() {
                visit(first + offset, row);
            }
        }
    }
}
