//! Ward's hierarchy, by chains of nearest neighbours: time in n², and memory in n.

use crate::kernels::{Buffer, Points, buffer, position_of_least, vectorised};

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
    centres: Points,
    /// One over each size.
    lightness: Vec<f64>,
    members: Vec<usize>,
    costs: Buffer,
}

impl Clusters {
    /// The cheapest cluster to merge with. The cost of merging with each is left in `costs`.
    fn nearest(&mut self, from: usize) -> usize {
        self.centres
            .squared_distances(self.centres.row(from), &mut self.costs);
        let costs = &mut self.costs[..self.members.len()];
        let own = self.lightness[from];
        vectorised!({
            for (cost, lightness) in costs.iter_mut().zip(&self.lightness) {
                *cost /= own + lightness;
            }
            costs[from] = f64::INFINITY;
            position_of_least(costs)
        })
    }

    /// The union takes the place `kept`, and the last cluster moves to the place `freed`.
    fn merge(&mut self, kept: usize, freed: usize) {
        let share = self.lightness[kept] / (self.lightness[kept] + self.lightness[freed]);
        let pairs = self.centres.row(kept).iter().zip(self.centres.row(freed));
        let centre: Vec<f64> = pairs.map(|(a, b)| a + share * (b - a)).collect();
        self.centres.set_row(kept, &centre);
        self.lightness[kept] = share * self.lightness[freed];
        self.centres.swap_remove(freed);
        self.lightness.swap_remove(freed);
        self.members.swap_remove(freed);
    }
}

impl Tree {
    pub(crate) fn new(points: Points) -> Self {
        let count = points.count();
        let mut clusters = Clusters {
            lightness: vec![1.0; count],
            members: (0..count).collect(),
            costs: buffer(0.0, points.stride()),
            centres: points,
        };
        let mut merges = Vec::with_capacity(count);
        // Each cluster in the chain is the nearest to the one before it.
        let mut chain: Vec<usize> = Vec::new();
        while clusters.members.len() > 1 {
            let tip = chain.pop().unwrap_or(0);
            let nearest = clusters.nearest(tip);
            // Only a tie, or rounding, can lead further back than one link.
            let Some(link) = chain.iter().rposition(|&earlier| earlier == nearest) else {
                chain.extend([tip, nearest]);
                continue;
            };
            chain.truncate(link);
            merges.push(Merge {
                members: [clusters.members[tip], clusters.members[nearest]],
                cost: clusters.costs[nearest],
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
