//! Ward's hierarchy, by chains of nearest neighbours: time in n², and memory in n.

use crate::kernels::{Buffer, LANES, Points, buffer, squared_distance, vectorised};

/// The merges that join some points into one cluster, cheapest first.
#[derive(Debug)]
pub(crate) struct Tree {
    merges: Vec<Merge>,
}

#[derive(Debug)]
struct Merge {
    /// One point of each of the two clusters.
    members: [usize; 2],
    /// The rise in the sum of squares.
    cost: f64,
}

/// The clusters that are left, packed so that a search never passes over merged ones.
struct Clusters {
    /// One after another.
    centres: Vec<f64>,
    /// One over each size.
    lightness: Vec<f64>,
    members: Vec<usize>,
    screen: Screen,
}

impl Clusters {
    fn new(points: &Points) -> Self {
        let count = points.count();
        Self {
            centres: points.rows(0, count).to_vec(),
            lightness: vec![1.0; count],
            members: (0..count).collect(),
            screen: Screen::new(points),
        }
    }

    #[inline(always)]
    fn centre(&self, cluster: usize) -> &[f64] {
        let dimension = self.screen.centres.dimension();
        &self.centres[cluster * dimension..][..dimension]
    }

    #[inline(always)]
    fn cost(&self, a: usize, b: usize) -> f64 {
        squared_distance(self.centre(a), self.centre(b)) / (self.lightness[a] + self.lightness[b])
    }

    /// The first of the cheapest clusters to merge with, and the cost.
    fn nearest(&mut self, from: usize) -> (usize, f64) {
        let most = self.screen.price(from);
        let mut best = (from, f64::INFINITY);
        let costs = &self.screen.costs[..self.members.len().next_multiple_of(LANES)];
        vectorised!(
            for (block, costs) in costs.as_chunks::<LANES>().0.iter().enumerate() {
                if !costs.iter().fold(false, |any, &cost| any | (cost <= most)) {
                    continue;
                }
                for (other, &rough) in (block * LANES..).zip(costs) {
                    let cost = if rough <= most {
                        self.cost(from, other)
                    } else {
                        f64::INFINITY
                    };
                    if cost < best.1 {
                        best = (other, cost);
                    }
                }
            }
        );
        best
    }

    /// The union takes the place `kept`, and the last cluster moves to the place `freed`.
    fn merge(&mut self, kept: usize, freed: usize) {
        let share = self.lightness[kept] / (self.lightness[kept] + self.lightness[freed]);
        let pairs = self.centre(kept).iter().zip(self.centre(freed));
        let centre: Vec<f64> = pairs.map(|(a, b)| a + share * (b - a)).collect();
        self.lightness[kept] = share * self.lightness[freed];
        self.screen.set(kept, &centre, self.lightness[kept]);
        self.centres[kept * centre.len()..][..centre.len()].copy_from_slice(&centre);

        let last = self.centres.len() - centre.len();
        self.centres.copy_within(last.., freed * centre.len());
        self.centres.truncate(last);
        self.lightness.swap_remove(freed);
        self.members.swap_remove(freed);
        self.screen.swap_remove(freed);
    }
}

/// The clusters in single precision, which prices merges at twice the speed.
struct Screen {
    centres: Points<f32>,
    scale: f64,
    lightness: Vec<f32>,
    costs: Buffer<f32>,
}

impl Screen {
    fn new(points: &Points) -> Self {
        let (centres, scale) = points.to_single();
        Self {
            lightness: vec![1.0; centres.count()],
            costs: buffer(0.0, centres.stride()),
            centres,
            scale,
        }
    }

    fn set(&mut self, cluster: usize, centre: &[f64], lightness: f64) {
        let rough: Vec<f32> = centre.iter().map(|x| (x * self.scale) as f32).collect();
        self.centres.set_row(cluster, &rough);
        self.lightness[cluster] = lightness as f32;
    }

    fn swap_remove(&mut self, cluster: usize) {
        self.centres.swap_remove(cluster);
        self.lightness.swap_remove(cluster);
    }

    /// Prices the merges with one cluster. Returns the price up to which rounding leaves a merge in
    /// the running.
    fn price(&mut self, from: usize) -> f32 {
        let costs = &mut self.costs[..self.centres.stride()];
        self.centres
            .squared_distances(self.centres.row(from), costs);
        let own = self.lightness[from];
        let least = vectorised!({
            for (cost, lightness) in costs.iter_mut().zip(&self.lightness) {
                *cost /= own + lightness;
            }
            costs[from] = f32::INFINITY;
            costs[self.lightness.len()..].fill(f32::INFINITY);
            // Numbers that are not negative have the order of their bits, which compare faster.
            let bits = costs.iter().map(|cost| cost.to_bits());
            f32::from_bits(bits.fold(u32::MAX, u32::min))
        });
        // In the unit ball, rounding the centres moves a distance by under ε, and so the root of
        // a cost by under ε/√own. The arithmetic adds a share of half an ε for each step.
        let growth = 1.0 + (self.centres.dimension() + 16) as f32 * f32::EPSILON;
        (growth * least.sqrt() + 3.0 * f32::EPSILON / own.sqrt()).powi(2)
    }
}

impl Tree {
    pub(crate) fn new(points: &Points) -> Self {
        let mut clusters = Clusters::new(points);
        let mut merges = Vec::with_capacity(points.count());
        // Each cluster in the chain is the nearest to the one before it.
        let mut chain: Vec<usize> = Vec::new();
        while clusters.members.len() > 1 {
            let tip = chain.pop().unwrap_or(0);
            let (nearest, cost) = clusters.nearest(tip);
            // Only a tie, or rounding, can lead further back than one link.
            let Some(link) = chain.iter().rposition(|&earlier| earlier == nearest) else {
                chain.extend([tip, nearest]);
                continue;
            };
            chain.truncate(link);
            merges.push(Merge {
                members: [clusters.members[tip], clusters.members[nearest]],
                cost,
            });
            let freed = tip.max(nearest);
            clusters.merge(tip.min(nearest), freed);
            if let Some(moved) = chain.iter_mut().find(|at| **at == clusters.members.len()) {
                *moved = freed;
            }
        }
        merges.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        Self { merges }
    }

    /// Each point's cluster among `k`, numbered by first appearance. There must be `k` points.
    pub(crate) fn cut(&self, k: usize) -> Vec<usize> {
        let count = self.merges.len() + 1;
        let mut parents: Vec<usize> = (0..count).collect();
        for merge in &self.merges[..count - k] {
            let [a, b] = merge.members.map(|member| root(&mut parents, member));
            parents[a.max(b)] = a.min(b);
        }
        // A parent comes before its children, and so has its label by then.
        let mut labels = vec![0; count];
        let mut used = 0;
        for (point, &parent) in parents.iter().enumerate() {
            labels[point] = if parent == point {
                used
            } else {
                labels[parent]
            };
            used += usize::from(parent == point);
        }
        labels
    }
}

fn root(parents: &mut [usize], mut point: usize) -> usize {
    while parents[point] != point {
        parents[point] = parents[parents[point]];
        point = parents[point];
    }
    point
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn finds_the_cheapest_merge_even_where_single_precision_sees_little() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for offset in [0.0, 1e4, 1e6, 1e9] {
            let rows = (0..5 * 70).map(|_| offset + rng.random::<f64>()).collect();
            let mut clusters = Clusters::new(&Points::new(rows, 5));
            for count in (2..=70).rev() {
                for from in 0..count {
                    let others = (0..count).filter(|&other| other != from);
                    let costs = others.map(|other| (other, clusters.cost(from, other)));
                    let cheapest = costs.min_by(|a, b| a.1.total_cmp(&b.1));
                    assert_eq!(Some(clusters.nearest(from)), cheapest, "{offset}");
                }
                let freed = rng.random_range(1..count);
                clusters.merge(rng.random_range(0..freed), freed);
            }
        }
    }
}
