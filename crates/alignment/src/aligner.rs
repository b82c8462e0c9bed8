use serde::{Deserialize, Serialize};

use crate::series::Series;
use crate::warp::Warp;

/// What a cluster's curves are compared with.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Centre {
    /// The position of its first value on the curves' grid. Only a template of
    /// [`Registration`](crate::Registration) reaches beyond that grid.
    pub first: i32,
    /// One channel after another.
    pub values: Vec<f64>,
}

impl Centre {
    pub(crate) fn on_grid(values: Vec<f64>) -> Self {
        Self { first: 0, values }
    }
}

/// How a curve compares with a centre.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Match {
    /// Their squared distance.
    pub loss: f64,
    /// The curve's timing, if a shift and a stretch describe it.
    pub warp: Warp,
}

/// A curve in a partition.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Member {
    /// Its position among the curves.
    pub curve: usize,
    /// The first of the nearest centres.
    pub cluster: usize,
    /// How it compares with that.
    pub found: Match,
}

/// Some curves, with a distance that allows for timing, and the mean that goes with it.
pub trait Aligner {
    /// The curves, in the form that is compared.
    fn series(&self) -> &Series;

    /// How each curve compares with a centre.
    fn matches(&self, centre: &Centre) -> Vec<Match>;

    /// A better centre for its members, of which there is at least one.
    fn average(&self, centre: &Centre, members: &[Member]) -> Centre;

    /// Each curve's nearest centre. What was found `before`, if anything, only saves time.
    fn assign(&self, centres: &[Centre], _before: &[Member]) -> Vec<Member> {
        nearest(centres.iter().map(|centre| self.matches(centre)))
    }

    /// Each curve's distance from one of them, for silhouettes. Only a
    /// [`Registration`](crate::Registration) needs the `warps` that a partition gave them.
    fn distances(&self, from: usize, _warps: &[Warp]) -> Vec<f64> {
        let matches = self.matches(&self.centre_at(from));
        matches.iter().map(|own| own.loss.sqrt()).collect()
    }

    /// Whether a mean depends enough on where it started to be worth a [`polish`](crate::polish).
    fn needs_polish(&self) -> bool {
        false
    }

    /// The share of the total loss that a round of k-means must gain for there to be another.
    fn tolerance(&self) -> f64 {
        1e-6
    }

    /// One curve as a centre.
    fn centre_at(&self, curve: usize) -> Centre {
        Centre::on_grid(self.series().curve(curve).to_vec())
    }

    /// For each time of the grid, the position in a member that answers to it in the centre.
    fn positions(&self, _centre: &Centre, member: &Member) -> Vec<f64> {
        let points = self.series().points();
        let position = |time: usize| member.found.warp.position(time as f64, points);
        (0..points).map(position).collect()
    }
}

/// From every curve's match with each centre in turn.
pub(crate) fn nearest(by_centre: impl Iterator<Item = Vec<Match>>) -> Vec<Member> {
    let mut members: Vec<Member> = Vec::new();
    for (cluster, matches) in by_centre.enumerate() {
        for (curve, found) in matches.into_iter().enumerate() {
            let member = Member {
                curve,
                cluster,
                found,
            };
            match members.get_mut(curve) {
                Some(best) if found.loss < best.found.loss => *best = member,
                Some(_) => {}
                None => members.push(member),
            }
        }
    }
    members
}

/// One less the cosine of two curves, from their inner product and squared lengths. It is 0 where
/// only rounding tells them apart. Flat curves are all alike, and unlike any other.
pub(crate) fn dissimilarity(product: f64, squares: [f64; 2]) -> f64 {
    let dissimilarity = match squares.map(|square| square > 0.0) {
        [true, true] => 1.0 - product / (squares[0].sqrt() * squares[1].sqrt()),
        [false, false] => 0.0,
        _ => 1.0,
    };
    if dissimilarity < 1e-12 {
        0.0
    } else {
        dissimilarity
    }
}
