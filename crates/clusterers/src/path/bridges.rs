//! Links across the gaps between groups, each from a group to the next.
//!
//! A group of more than √m curves has no near links to any other, while a smaller one links to
//! several. Without bridges the walk could pass over the first kind, and put it out of order.

use super::links::Links;
use crate::kernels::{add_scaled, position_of_least, sum, vectorised};

/// A bridge outweighs by this factor the links that cross its gap and pass over one of its groups.
const STRENGTH: f64 = 3.0;
/// An edge of more than this many radii crosses a gap.
const GAP: f64 = 2.0;
/// A bridge rests on the landmarks within this share of its length, so its two ends never meet.
const FOOTING: f64 = 0.4;

/// A landmark in a tree, and the one that joined the tree there.
pub(super) type Edge = [usize; 2];

/// Links between two sets of landmarks, on top of their other weights.
pub(super) struct Bridge {
    /// With a single landmark at each end, the walk would pull it away from its group.
    ends: [Vec<usize>; 2],
    /// Of each link.
    weight: f64,
}

impl Bridge {
    /// Adds to each landmark's sum the values at the other end, times the weight.
    pub(super) fn carry(&self, values: &[f64], sums: &mut [f64]) {
        let [a, b] = &self.ends;
        for (from, to) in [(a, b), (b, a)] {
            let carried = self.weight * from.iter().map(|&at| values[at]).sum::<f64>();
            to.iter().for_each(|&at| sums[at] += carried);
        }
    }
}

/// One for each gap in the minimum spanning tree of the landmarks, which have these near weights.
/// `in_radii` gives an edge's length over the geometric mean of its ends' radii.
pub(super) fn bridges(
    distances: &Links,
    weights: &Links,
    in_radii: impl Fn(Edge) -> f64,
) -> Vec<Bridge> {
    let distances: Vec<&[f64]> = distances.rows().collect();
    let weights: Vec<&[f64]> = weights.rows().collect();
    let edges = spanning_tree(&distances);
    let mut neighbours = vec![Vec::new(); distances.len()];
    let mut gaps = Vec::new();
    for (&[a, b], crossing) in edges.iter().zip(crossing_weights(&edges, &weights)) {
        if in_radii([a, b]) < GAP {
            neighbours[a].push(b);
            neighbours[b].push(a);
        } else {
            gaps.push(([a, b], crossing));
        }
    }
    // As much as the links of two ordinary curves, one for each end.
    let most = (distances.len() as f64).sqrt();
    let bridge = |([a, b], crossing): (Edge, f64)| {
        let [own, next] = [a, b].map(|end| joined_to(end, &neighbours, |_| true));
        let to_next = |&from: &usize| next.iter().map(|&to| weights[from][to]).sum::<f64>();
        let passing_over = crossing - own.iter().map(to_next).sum::<f64>();
        let reach = FOOTING * distances[a][b];
        let ends = [a, b].map(|end| joined_to(end, &neighbours, |at| distances[end][at] <= reach));
        let total = (STRENGTH * passing_over).clamp(0.0, most);
        Bridge {
            weight: total / (ends[0].len() * ends[1].len()) as f64,
            ends,
        }
    };
    gaps.into_iter().map(bridge).collect()
}

/// The landmarks that a forest's edges lead to from `start`, through near ones alone.
fn joined_to(
    start: usize,
    neighbours: &[Vec<usize>],
    is_near: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let mut found = Vec::new();
    let mut open = vec![(start, start)];
    while let Some((at, from)) = open.pop() {
        found.push(at);
        let onward = neighbours[at]
            .iter()
            .filter(|&&next| next != from && is_near(next));
        open.extend(onward.map(|&next| (next, at)));
    }
    found
}

/// For each edge, the total weight of the links between the two parts that it holds together.
fn crossing_weights(edges: &[Edge], rows: &[&[f64]]) -> Vec<f64> {
    // For each landmark, those beyond it and the sum of their rows, as far as they are known.
    let mut beyond = vec![(Vec::new(), Vec::new()); rows.len()];
    let mut crossing = vec![0.0; edges.len()];
    vectorised!(
        for (&[parent, child], crossing) in edges.iter().zip(&mut crossing).rev() {
            let (mut members, mut totals) = std::mem::take(&mut beyond[child]);
            members.push(child);
            totals.resize(rows.len(), 0.0);
            add_scaled(&mut totals, 1.0, rows[child]);
            members.iter().for_each(|&member| totals[member] = 0.0);
            *crossing = sum(&totals);

            let (all_members, all_totals) = &mut beyond[parent];
            all_members.append(&mut members);
            all_totals.resize(rows.len(), 0.0);
            add_scaled(all_totals, 1.0, &totals);
        }
    );
    crossing
}

/// By Prim's algorithm, so an edge comes before those beyond it.
fn spanning_tree(rows: &[&[f64]]) -> Vec<Edge> {
    // For each landmark outside the tree, the nearest one in it and their distance.
    let mut nearest = vec![0; rows.len()];
    let mut gaps = vec![f64::INFINITY; rows.len()];
    let mut is_outside = vec![true; rows.len()];
    let mut edges = Vec::with_capacity(rows.len());
    let mut newest = 0;
    vectorised!(for _ in 1..rows.len() {
        is_outside[newest] = false;
        gaps[newest] = f64::INFINITY;
        let known = nearest.iter_mut().zip(&mut gaps).zip(&is_outside);
        for (((nearest, gap), &is_outside), &distance) in known.zip(rows[newest]) {
            let is_nearer = is_outside & (distance < *gap);
            *nearest = if is_nearer { newest } else { *nearest };
            *gap = if is_nearer { distance } else { *gap };
        }
        newest = position_of_least(&gaps);
        edges.push([nearest[newest], newest]);
    });
    edges
}
