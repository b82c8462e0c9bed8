use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::distances::Distances;
use crate::kernels::{Buffer, Points, buffer, smaller, vectorised};
use crate::{Clusterer, Clustering, Dataset, FitError};

/// Above this many curves, time in n² is too long, and the medoids come from samples.
const MOST_EXACT: usize = 10_000;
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
        let sampled = points.count() > MOST_EXACT;
        let best = if sampled {
            from_samples(points, k, seed)?
        } else {
            pam(points, data.distances(), k)?
        };
        let medoids = best.medoids.iter().map(|&index| data.curves().curve(index).to_vec());
        let mut clustering = Clustering::around(best.labels, medoids.collect(), best.cost)?;
        if sampled {
            clustering.notes.push(format!(
                "PAM took its medoids from the best of {SAMPLES} samples of {SAMPLE_SIZE} curves, \
                 as there are more than {MOST_EXACT}."
            ));
        }
        Ok(clustering)
    }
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
        vectorised!(for (medoid, row) in distances.chunks_exact(points.stride()).enumerate() {
            let ranks = labels.iter_mut().zip(&mut nearest).zip(&mut second);
            for (((label, nearest), second), &distance) in ranks.zip(row) {
                let closer = distance < *nearest;
                *second = if closer { *nearest } else { smaller(distance, *second) };
                *label = if closer { medoid } else { *label };
                *nearest = smaller(distance, *nearest);
            }
        });
        Self { cost: nearest.iter().sum(), medoids, labels, nearest, second }
    }

    /// The cheapest point that is not already a medoid or a copy of one. Within rounding the
    /// first stays, so that the unit of the signal cannot decide a tie.
    fn cheapest(&self, costs: &[f64]) -> Option<(f64, usize)> {
        let mut best = (f64::INFINITY, None);
        for (point, (&cost, &nearest)) in costs.iter().zip(&self.nearest).enumerate() {
            if cost < best.0 * (1.0 - 1e-12) && nearest > 0.0 {
                best = (cost, Some(point));
            }
        }
        Some((best.0, best.1?))
    }
}

fn pam(points: &Points, distances: &Distances, k: usize) -> Result<Assignment, FitError> {
    let mut current = Assignment::new(points, Vec::new());
    let mut costs = buffer(0.0, points.stride());
    for _ in 0..k {
        costs.fill(0.0);
        vectorised!(distances.for_each_row(
            points,
            #[inline(always)]
            |point, row| {
                let nearest = current.nearest[point];
                costs.iter_mut().zip(row).for_each(|(cost, &d)| *cost += smaller(d, nearest));
            }
        ));
        let (_, added) = current.cheapest(&costs).ok_or(FitError::TooFewCurves(k))?;
        current.medoids.push(added);
        current = Assignment::new(points, current.medoids);
    }
    let mut removal_costs = buffer(0.0, k * points.stride());
    while let Some((slot, point)) =
        best_swap(points, distances, &current, &mut costs, &mut removal_costs)
    {
        current.medoids[slot] = point;
        current = Assignment::new(points, current.medoids);
    }
    Ok(current)
}

/// Prices all k·n swaps in one pass (Schubert and Rousseeuw's FastPAM1): the cost with a
/// candidate added, plus what each medoid's own members would pay for its removal.
fn best_swap(
    points: &Points,
    distances: &Distances,
    current: &Assignment,
    costs: &mut Buffer,
    removal_costs: &mut Buffer,
) -> Option<(usize, usize)> {
    costs.fill(0.0);
    removal_costs.fill(0.0);
    vectorised!(distances.for_each_row(
        points,
        #[inline(always)]
        |point, row| {
            let (nearest, second) = (current.nearest[point], current.second[point]);
            let removal = &mut removal_costs[current.labels[point] * row.len()..];
            for ((cost, removal), &distance) in costs.iter_mut().zip(removal).zip(row) {
                let kept = smaller(distance, nearest);
                *cost += kept;
                *removal += smaller(distance, second) - kept;
            }
        }
    ));
    let mut best = (current.cost, None);
    for (slot, totals) in removal_costs.chunks_exact_mut(points.stride()).enumerate() {
        totals.iter_mut().zip(costs.iter()).for_each(|(total, cost)| *total += cost);
        let (cost, point) = current.cheapest(totals)?;
        if cost < best.0 * (1.0 - 1e-11) {
            best = (cost, Some((slot, point)));
        }
    }
    best.1
}

fn from_samples(points: &Points, k: usize, seed: u64) -> Result<Assignment, FitError> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..SAMPLES)
        .filter_map(|_| {
            let chosen = rand::seq::index::sample(&mut rng, points.count(), SAMPLE_SIZE).into_vec();
            let sample = Points::new(points.gather(&chosen), points.dimension());
            let medoids = pam(&sample, &Distances::new(&sample), k).ok()?.medoids;
            Some(Assignment::new(points, medoids.iter().map(|&medoid| chosen[medoid]).collect()))
        })
        .min_by(|a, b| a.cost.total_cmp(&b.cost))
        .ok_or(FitError::TooFewCurves(k))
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
            let nearest = |i| medoids.iter().map(|&m| distance(i, m)).fold(f64::INFINITY, f64::min);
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
    fn stored_and_recomputed_distances_both_give_the_textbook_result() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for case in 0..20 {
            let points = Points::new((0..3 * (30 + case)).map(|_| rng.random()).collect(), 3);
            let k = 2 + case % 4;
            for distances in [Distances::new(&points), Distances::unstored()] {
                let cost = pam(&points, &distances, k).unwrap().cost;
                assert!((cost - textbook(&points, k)).abs() < 1e-10, "case {case}");
            }
        }
    }
}
