use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::clusterer::Clusterer;
use crate::clustering::Clustering;
use crate::dataset::{Dataset, MOST_EXACT_CURVES};
use crate::error::FitError;
use crate::kernels::{
    Buffer, Distances, Points, TILE, buffer, is_padding, smaller, sum_pairs, tiles_of, vectorised,
};

const SAMPLES: usize = 5;
const SAMPLE_SIZE: usize = 2000;

/// Partitioning around medoids on L² distances: BUILD, then the best SWAP until none helps.
///
/// Up to 10,000 curves this is exact. Above that, as in CLARA, it runs on five random samples of
/// 2,000, keeps the medoids that serve all the curves best, and says so in a note.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Pam;

impl Clusterer for Pam {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        let points = data.centred();
        points.require_distinct(k)?;
        let sampled = points.count() > MOST_EXACT_CURVES;
        let best = if sampled {
            from_samples(points, k, seed)?
        } else {
            pam(points, k)?
        };
        let medoids = best
            .medoids
            .iter()
            .map(|&index| data.curves().curve(index).to_vec());
        let mut clustering = Clustering::around(best.labels, medoids.collect(), best.cost)?;
        if sampled {
            clustering.notes.push(format!(
                "PAM took its medoids from the best of {SAMPLES} samples of {SAMPLE_SIZE} curves, \
                 as there are more than {MOST_EXACT_CURVES}."
            ));
        }
        Ok(clustering)
    }
}

fn pam(points: &Points, k: usize) -> Result<Assignment, FitError> {
    let mut screen = Screen::new(points, k);
    let mut current = Assignment::new(points, Vec::new());
    for _ in 0..k {
        let additions = screen.additions(&current);
        let (_, addition) = current
            .cheapest(points, &additions)
            .ok_or(FitError::TooFewCurves(k))?;
        current = current.after(points, addition);
    }
    while let Some((cost, swap)) = current.cheapest(points, &screen.swaps(&current))
        && cost < current.cost * (1.0 - 1e-11)
    {
        current = current.after(points, swap);
    }
    Ok(current)
}

fn from_samples(points: &Points, k: usize, seed: u64) -> Result<Assignment, FitError> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..SAMPLES)
        .filter_map(|_| {
            let chosen = rand::seq::index::sample(&mut rng, points.count(), SAMPLE_SIZE).into_vec();
            let medoids = pam(&Points::new(points.gather(&chosen), points.dimension()), k)
                .ok()?
                .medoids;
            Some(Assignment::new(
                points,
                medoids.iter().map(|&medoid| chosen[medoid]).collect(),
            ))
        })
        .min_by(|a, b| a.cost.total_cmp(&b.cost))
        .ok_or(FitError::TooFewCurves(k))
}

/// A point becomes the medoid in a slot. The slot after the last adds a medoid.
#[derive(Clone, Copy)]
struct Move {
    slot: usize,
    point: usize,
}

/// Every point's two nearest medoids.
struct Assignment {
    medoids: Vec<usize>,
    labels: Vec<usize>,
    nearest: Vec<f64>,
    second: Vec<f64>,
    cost: f64,
}

impl Assignment {
    fn new(points: &Points, medoids: Vec<usize>) -> Self {
        let mut distances = buffer(0.0, medoids.len() * points.stride());
        points.distances(&points.gather(&medoids), &mut distances);
        let mut labels = vec![0; points.count()];
        let mut nearest = vec![f64::INFINITY; points.count()];
        let mut second = nearest.clone();
        vectorised!(
            for (medoid, row) in distances.chunks_exact(points.stride()).enumerate() {
                let ranks = labels.iter_mut().zip(&mut nearest).zip(&mut second);
                for (((label, nearest), second), &distance) in ranks.zip(row) {
                    let closer = distance < *nearest;
                    *second = if closer {
                        *nearest
                    } else {
                        smaller(distance, *second)
                    };
                    *label = if closer { medoid } else { *label };
                    *nearest = smaller(distance, *nearest);
                }
            }
        );
        Self {
            cost: nearest.iter().sum(),
            medoids,
            labels,
            nearest,
            second,
        }
    }

    fn after(mut self, points: &Points, step: Move) -> Self {
        self.medoids
            .resize(self.medoids.len().max(step.slot + 1), 0);
        self.medoids[step.slot] = step.point;
        Self::new(points, self.medoids)
    }

    /// The best of some moves, priced exactly. Within rounding the first stays, so that the unit
    /// of the signal cannot decide a tie.
    fn cheapest(&self, points: &Points, moves: &[Move]) -> Option<(f64, Move)> {
        let mut row = buffer(0.0, points.stride());
        let mut best: Option<(f64, Move)> = None;
        for &step in moves {
            points.distances(points.row(step.point), &mut row);
            let cost = vectorised!({
                let others = self
                    .labels
                    .iter()
                    .zip(self.nearest.iter().zip(&self.second));
                for (distance, (&label, (&nearest, &second))) in row.iter_mut().zip(others) {
                    *distance =
                        smaller(*distance, if label == step.slot { second } else { nearest });
                }
                sum_pairs(&self.labels, &row, |_, distance| distance)
            });
            if best.is_none_or(|(least, _)| cost < least * (1.0 - 1e-12)) {
                best = Some((cost, step));
            }
        }
        best
    }
}

/// Prices all moves in single precision, at twice the speed and half the memory, and lists those
/// that its rounding leaves in the running. The best move is always among them.
struct Screen {
    points: Points<f32>,
    scale: f64,
    distances: Distances<f32>,
    /// For each point, the cost with it added as a medoid.
    costs: Buffer<f32>,
    /// For each slot and point, the cost with the point in that slot.
    swap_costs: Buffer<f32>,
}

impl Screen {
    fn new(exact: &Points, k: usize) -> Self {
        let (points, scale) = exact.to_single();
        let costs = buffer(0.0, points.stride());
        let swap_costs = buffer(0.0, k * points.stride());
        Self {
            distances: Distances::new(&points),
            points,
            scale,
            costs,
            swap_costs,
        }
    }

    fn additions(&mut self, current: &Assignment) -> Vec<Move> {
        let costs = &mut self.costs[..];
        let scale = self.scale;
        let all: Vec<usize> = (0..self.points.count()).collect();
        costs.fill(0.0);
        vectorised!(self.distances.for_each_tile(
            &self.points,
            tiles_of(&all),
            #[inline(always)]
            |tile, rows| {
                let nearest = caps(tile, &current.nearest, scale);
                let rows = rows.map(|row| &row[..costs.len()]);
                for (point, cost) in costs.iter_mut().enumerate() {
                    *cost += capped_sum(rows, point, nearest);
                }
            }
        ));
        shortlist(&self.points, costs, current, current.medoids.len())
    }

    /// Prices all k·n swaps in one pass (Schubert and Rousseeuw's FastPAM1): the cost with a
    /// point added, plus what each medoid's own members would pay for its removal.
    fn swaps(&mut self, current: &Assignment) -> Vec<Move> {
        let costs = &mut self.costs[..];
        let swap_costs = &mut self.swap_costs[..];
        let scale = self.scale;
        costs.fill(0.0);
        swap_costs.fill(0.0);
        let mut members = vec![Vec::new(); current.medoids.len()];
        for (point, &label) in current.labels.iter().enumerate() {
            members[label].push(point);
        }
        for (removals, members) in swap_costs.chunks_exact_mut(costs.len()).zip(&members) {
            vectorised!(self.distances.for_each_tile(
                &self.points,
                tiles_of(members),
                #[inline(always)]
                |tile, rows| {
                    let nearest = caps(tile, &current.nearest, scale);
                    let second = caps(tile, &current.second, scale);
                    let rows = rows.map(|row| &row[..costs.len()]);
                    let removals = &mut removals[..costs.len()];
                    for point in 0..costs.len() {
                        let kept = capped_sum(rows, point, nearest);
                        let removed = capped_sum(rows, point, second);
                        costs[point] += kept;
                        removals[point] += removed - kept;
                    }
                }
            ));
        }
        for removals in swap_costs.chunks_exact_mut(costs.len()) {
            removals
                .iter_mut()
                .zip(costs.iter())
                .for_each(|(removal, cost)| *removal += cost);
        }
        shortlist(&self.points, swap_costs, current, 0)
    }
}

/// A tile's distances to medoids, in the screen's units. Padding gets 0, and so costs nothing.
#[inline(always)]
fn caps(tile: [usize; TILE], distances: &[f64], scale: f64) -> [f32; TILE] {
    std::array::from_fn(|i| {
        if is_padding(tile, i) {
            0.0
        } else {
            (distances[tile[i]] * scale) as f32
        }
    })
}

/// What a tile's points would pay with `point` as a further medoid.
#[inline(always)]
fn capped_sum([a, b, c, d]: [&[f32]; TILE], point: usize, caps: [f32; TILE]) -> f32 {
    (smaller(a[point], caps[0]) + smaller(b[point], caps[1]))
        + (smaller(c[point], caps[2]) + smaller(d[point], caps[3]))
}

/// `costs` has a row for each slot from `first_slot`. A medoid, or a copy of one, is no move.
fn shortlist(
    points: &Points<f32>,
    costs: &mut [f32],
    current: &Assignment,
    first_slot: usize,
) -> Vec<Move> {
    let stride = points.stride();
    let least = vectorised!({
        for costs in costs.chunks_exact_mut(stride) {
            costs[points.count()..].fill(f32::INFINITY);
            for (cost, &nearest) in costs.iter_mut().zip(&current.nearest) {
                *cost = if nearest > 0.0 { *cost } else { f32::INFINITY };
            }
        }
        costs.iter().copied().fold(f32::INFINITY, f32::min)
    });
    // Each of two costs is off by at most half an ε of itself for each term of its sums, and by
    // an ε for each distance, whose end points were rounded.
    let count = points.count() as f32;
    let dimension = points.dimension() as f32;
    let slack = f32::EPSILON * ((count + dimension + 16.0) * least * 1.1 + 2.0 * count);
    let most = (least + slack).min(f32::MAX);
    let listed = costs.iter().enumerate().filter(|(_, cost)| **cost <= most);
    listed
        .map(|(at, _)| Move {
            slot: first_slot + at / stride,
            point: at % stride,
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::kernels::squared_distance;

    /// Kaufman and Rousseeuw's algorithm, pricing every set of medoids from scratch.
    fn textbook(points: &Points, k: usize) -> f64 {
        let all = 0..points.count();
        let cost = |medoids: &Vec<usize>| -> f64 {
            let distance = |i, m| squared_distance(points.row(i), points.row(m)).sqrt();
            let nearest = |i| {
                medoids
                    .iter()
                    .map(|&m| distance(i, m))
                    .fold(f64::INFINITY, f64::min)
            };
            all.clone().map(nearest).sum()
        };
        let best =
            |sets: Vec<Vec<usize>>| sets.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let mut medoids = Vec::new();
        for _ in 0..k {
            medoids = best(all.clone().map(|c| [&medoids[..], &[c]].concat()).collect()).unwrap();
        }
        loop {
            let swap = |slot, c| [&medoids[..slot], &[c], &medoids[slot + 1..]].concat();
            let swaps = (0..k).flat_map(|slot| all.clone().map(move |c| (slot, c)));
            let next = best(swaps.map(|(slot, c)| swap(slot, c)).collect()).unwrap();
            if cost(&next) >= cost(&medoids) - 1e-12 {
                return cost(&medoids);
            }
            medoids = next;
        }
    }

    #[test]
    fn gives_the_textbook_result_even_where_single_precision_sees_nothing() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for case in 0..40 {
            let offset = if case % 2 == 0 { 0.0 } else { 1e9 };
            let rows = (0..3 * (30 + case))
                .map(|_| offset + rng.random::<f64>())
                .collect();
            let (points, k) = (Points::new(rows, 3), 2 + case % 5);
            assert!(
                (pam(&points, k).unwrap().cost - textbook(&points, k)).abs() < 1e-10,
                "case {case}"
            );
        }
    }
}
