//! The relabelling of clusters that correlates best with the truth.
//!
//! This is no assignment problem, since the labels' variance depends on the relabelling. But the
//! best relabelling is the one whose regression of cluster means on labels has the least residual
//! sum of squares, and that sum only grows as clusters are added, which bounds the search.

/// The most clusters that the permuted correlation accepts.
pub const MOST_PERMUTED: usize = 12;

#[derive(Debug, Clone, Copy)]
pub(super) struct Cluster {
    pub(super) size: f64,
    /// The mean true level of its members.
    pub(super) mean: f64,
}

/// A weighted regression of cluster means (y) on positions (x), built up a cluster at a time.
#[derive(Debug, Clone, Copy, Default)]
struct Regression {
    weight: f64,
    mean_x: f64,
    mean_y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Regression {
    fn with(self, cluster: Cluster, position: f64) -> Self {
        let weight = self.weight + cluster.size;
        let (dx, dy) = (position - self.mean_x, cluster.mean - self.mean_y);
        let share = cluster.size / weight;
        let pull = self.weight * share;
        Self {
            weight,
            mean_x: self.mean_x + share * dx,
            mean_y: self.mean_y + share * dy,
            xx: self.xx + pull * dx * dx,
            xy: self.xy + pull * dx * dy,
            yy: self.yy + pull * dy * dy,
        }
    }

    /// The least residual sum of squares among lines that do not fall.
    fn residual(&self) -> f64 {
        if self.xy > 0.0 {
            self.yy - self.xy * self.xy / self.xx
        } else {
            self.yy
        }
    }
}

struct Search<'a> {
    /// Largest first, since those decide the most.
    clusters: Vec<Cluster>,
    positions: &'a [f64],
    slots: Vec<usize>,
    best_slots: Vec<usize>,
    best_residual: f64,
}

impl Search<'_> {
    fn place(&mut self, depth: usize, taken: u32, so_far: Regression) {
        let Some(&cluster) = self.clusters.get(depth) else {
            self.best_residual = so_far.residual();
            self.best_slots.copy_from_slice(&self.slots);
            return;
        };
        // Clusters of one size are best placed in the order of their means.
        let same_size = depth > 0 && self.clusters[depth - 1].size == cluster.size;
        let first = if same_size {
            self.slots[depth - 1] + 1
        } else {
            0
        };
        for slot in (first..self.positions.len()).filter(|slot| taken & 1 << slot == 0) {
            let extended = so_far.with(cluster, self.positions[slot]);
            if extended.residual() < self.best_residual {
                self.slots[depth] = slot;
                self.place(depth + 1, taken | 1 << slot, extended);
            }
        }
    }
}

/// Each cluster's position, out of the ascending `positions`.
pub(super) fn best_positions(clusters: &[Cluster], positions: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..clusters.len()).collect();
    order.sort_by(|&a, &b| clusters[a].mean.total_cmp(&clusters[b].mean));
    let mut ranked: Vec<(usize, usize)> = order.into_iter().enumerate().collect();
    ranked.sort_by(|a, b| clusters[b.1].size.total_cmp(&clusters[a.1].size));

    // Sorting by mean is a good first answer, and so a tight first bound.
    let by_mean = ranked
        .iter()
        .fold(Regression::default(), |fit, &(rank, c)| {
            fit.with(clusters[c], positions[rank])
        });
    let mut search = Search {
        clusters: ranked
            .iter()
            .map(|&(_, cluster)| clusters[cluster])
            .collect(),
        positions,
        slots: vec![0; clusters.len()],
        best_slots: ranked.iter().map(|&(rank, _)| rank).collect(),
        best_residual: by_mean.residual(),
    };
    search.place(0, 0, Regression::default());

    let mut best = vec![0.0; clusters.len()];
    for (&(_, cluster), &slot) in ranked.iter().zip(&search.best_slots) {
        best[cluster] = positions[slot];
    }
    best
}
