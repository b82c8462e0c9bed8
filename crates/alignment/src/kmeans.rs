//! Lloyd's algorithm, with any [`Aligner`]'s distance and mean.

use crate::aligner::{Aligner, Centre, Member};

const MAX_ROUNDS: usize = 100;

/// A partition in which no cluster is empty, and each curve is with its nearest centre.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    /// Each cluster's centre.
    pub centres: Vec<Centre>,
    /// Each curve's place.
    pub members: Vec<Member>,
    /// The sum of their squared distances.
    pub loss: f64,
}

impl Solution {
    fn members_of(&self, cluster: usize) -> Vec<Member> {
        let members = self.members.iter().filter(|own| own.cluster == cluster);
        members.copied().collect()
    }
}

/// The curves to start from, by k-means++, unless fewer than `k` differ under this distance.
/// `uniform` gives random numbers from 0 to below 1.
pub fn draw_seeds(
    aligner: &dyn Aligner,
    k: usize,
    mut uniform: impl FnMut() -> f64,
) -> Option<Vec<usize>> {
    let mut weights = vec![1.0; aligner.series().count()];
    let mut seeds = Vec::new();
    loop {
        let mut left = uniform() * weights.iter().sum::<f64>();
        let passes = |weight: &f64| {
            left -= weight;
            left < 0.0
        };
        // Rounding can leave the total just short.
        let last = weights.iter().rposition(|&weight| weight > 0.0)?;
        let seed = weights.iter().position(passes).unwrap_or(last);
        seeds.push(seed);
        if seeds.len() >= k {
            return Some(seeds);
        }
        let matches = aligner.matches(&aligner.centre_at(seed));
        for (weight, found) in weights.iter_mut().zip(matches) {
            if seeds.len() == 1 || found.loss < *weight {
                *weight = found.loss;
            }
        }
    }
}

/// Averages and assigns in turn, from these curves as centres, for as long as that gains. There is
/// no solution if fewer curves differ than there are seeds.
pub fn kmeans(aligner: &dyn Aligner, seeds: &[usize]) -> Option<Solution> {
    let centres = seeds.iter().map(|&seed| aligner.centre_at(seed));
    let mut best = assign(aligner, centres.collect(), &[])?;
    for round in 0..MAX_ROUNDS {
        let average = |(cluster, centre)| aligner.average(centre, &best.members_of(cluster));
        let centres = best.centres.iter().enumerate().map(average).collect();
        let Some(next) = assign(aligner, centres, &best.members) else {
            break;
        };
        // Only under DTW is a mean sure to gain. The first always counts, as seeds are no means.
        let gain = if round == 0 {
            f64::INFINITY
        } else {
            best.loss - next.loss
        };
        if gain > 0.0 {
            best = next;
        }
        if gain <= aligner.tolerance() * best.loss {
            break;
        }
    }
    Some(best)
}

/// The same partition, with better centres if there are any. A barycentre keeps the quirks of the
/// curve that it grew from, so each is grown again from its cluster's most typical member.
pub fn polish(aligner: &dyn Aligner, mut best: Solution) -> Solution {
    for cluster in (0..best.centres.len()).filter(|_| aligner.needs_polish()) {
        let (members, mut centres) = (best.members_of(cluster), best.centres.clone());
        if let Some(typical) = members
            .iter()
            .min_by(|a, b| a.found.loss.total_cmp(&b.found.loss))
        {
            centres[cluster] = aligner.average(&aligner.centre_at(typical.curve), &members);
        }
        if let Some(next) = assign(aligner, centres, &best.members)
            && next.loss < best.loss * (1.0 - aligner.tolerance())
            && (next.members.iter().zip(&best.members)).all(|(a, b)| a.cluster == b.cluster)
        {
            best = next;
        }
    }
    best
}

/// A centre that gets no curve gives way to the curve that is farthest from its own.
fn assign(aligner: &dyn Aligner, mut centres: Vec<Centre>, before: &[Member]) -> Option<Solution> {
    for _ in 0..=centres.len() {
        let members = aligner.assign(&centres, before);
        let is_empty = |&cluster: &usize| members.iter().all(|own| own.cluster != cluster);
        let Some(empty) = (0..centres.len()).find(is_empty) else {
            return Some(Solution {
                loss: members.iter().map(|own| own.found.loss).sum(),
                centres,
                members,
            });
        };
        let apart = members.iter().filter(|own| own.found.loss > 0.0);
        let farthest = apart.max_by(|a, b| a.found.loss.total_cmp(&b.found.loss))?;
        centres[empty] = aligner.centre_at(farthest.curve);
    }
    None
}
