//! Which points are worth trying in another cluster.

use crate::kernels::{Buffer, Points, buffer, smaller, vectorised};

/// Finds, in single precision, every point that might gain by moving.
pub(super) struct Screen {
    points: Points<f32>,
    scale: f64,
    /// The centres that were last measured, and their squared distances to every point.
    centres: Vec<f64>,
    distances: Buffer<f32>,
    /// The same for those that have moved since.
    moved: Vec<usize>,
    moved_centres: Vec<f32>,
    moved_distances: Buffer<f32>,
    /// What each point costs in its own cluster, and the least that it would in another.
    own: Buffer<f32>,
    elsewhere: Buffer<f32>,
    /// 1 for each such point.
    pub(super) flags: Vec<u8>,
}

impl Screen {
    pub(super) fn new(exact: &Points, k: usize) -> Self {
        let (points, scale) = exact.to_single();
        let stride = points.stride();
        let [distances, moved_distances, own, elsewhere] =
            [k * stride, k * stride, stride, stride].map(|length| buffer(0.0, length));
        let centres = vec![f64::NAN; k * points.dimension()];
        let flags = vec![0; stride];
        Self {
            points,
            scale,
            centres,
            distances,
            moved: Vec::new(),
            moved_centres: Vec::new(),
            moved_distances,
            own,
            elsewhere,
            flags,
        }
    }

    /// Towards the end of a run, points pass between few of the clusters.
    fn measure_moved(&mut self, centres: &[f64]) {
        let (dimension, stride) = (self.points.dimension(), self.points.stride());
        self.moved.clear();
        self.moved_centres.clear();
        let pairs = centres
            .chunks_exact(dimension)
            .zip(self.centres.chunks_exact_mut(dimension));
        for (cluster, (centre, known)) in pairs.enumerate() {
            if centre != known {
                known.copy_from_slice(centre);
                self.moved.push(cluster);
                self.moved_centres
                    .extend(centre.iter().map(|x| (x * self.scale) as f32));
            }
        }
        self.points
            .squared_distances(&self.moved_centres, &mut self.moved_distances);
        if self.moved_centres.len() == self.centres.len() {
            std::mem::swap(&mut self.distances, &mut self.moved_distances);
            return;
        }
        for (cluster, row) in self
            .moved
            .iter()
            .zip(self.moved_distances.chunks_exact(stride))
        {
            self.distances[cluster * stride..][..stride].copy_from_slice(row);
        }
    }

    pub(super) fn flag(&mut self, centres: &[f64], labels: &[usize], sizes: &[usize]) {
        self.measure_moved(centres);
        // In the unit ball, rounding moves a squared distance d² by under ε·(2d + (p + 3)·d²/2).
        let floor = 8.0 * f32::EPSILON;
        let growth = 1.0 + (self.points.dimension() + 16) as f32 * f32::EPSILON;
        let own = &mut self.own[..];
        let elsewhere = &mut self.elsewhere[..];
        vectorised!({
            elsewhere.fill(f32::INFINITY);
            let rows = self.distances.chunks_exact(self.points.stride());
            for (cluster, (row, &size)) in rows.zip(sizes).enumerate() {
                let joining = joining_weight(size) as f32;
                let leaving = leaving_weight(size) as f32;
                let costs = own.iter_mut().zip(elsewhere.iter_mut());
                for ((own, elsewhere), (&distance, &label)) in costs.zip(row.iter().zip(labels)) {
                    let member = label == cluster;
                    *own = if member { distance * leaving } else { *own };
                    *elsewhere = smaller(
                        if member {
                            f32::INFINITY
                        } else {
                            distance * joining
                        },
                        *elsewhere,
                    );
                }
            }
            let flags = self.flags[..self.points.count()].iter_mut();
            for (flag, (own, elsewhere)) in flags.zip(own.iter().zip(elsewhere.iter())) {
                *flag = u8::from(*elsewhere < growth * own + floor);
            }
        });
    }
}

/// What a point adds to a cluster's sum of squares, over its squared distance from the centre.
#[inline(always)]
pub(super) fn joining_weight(size: usize) -> f64 {
    size as f64 / (size + 1) as f64
}

/// What a member takes from it by leaving. The last member never leaves.
#[inline(always)]
pub(super) fn leaving_weight(size: usize) -> f64 {
    if size > 1 {
        size as f64 / (size - 1) as f64
    } else {
        0.0
    }
}
