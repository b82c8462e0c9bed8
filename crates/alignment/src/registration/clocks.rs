//! What each curve's timing is reported against.
//!
//! Timing can be compared only among curves of one shape, so each cluster has a clock of its own,
//! on which its mean warp is none. But one shape may be split among clusters, and their own clocks
//! would then hide how much later one cluster is than another.

use super::{Limits, Measure, Registration};
use crate::aligner::{Aligner, Member};
use crate::series::Series;
use crate::warp::Warp;

/// Clusters share a clock if the slopes of their means correlate this well once aligned.
const SAME_SHAPE: f64 = 0.9;

/// For each cluster, the number of a cluster that stands for all on its clock, and its centre's
/// timing on that clock. `means` has each cluster's mean curve, with its centre's timing.
pub fn common_clocks(means: &Series, members: &[Member], limits: Limits) -> Vec<(usize, Warp)> {
    let k = means.count();
    // Two centres can be as far apart as two curves can.
    let limits = Limits {
        shift: (2.0 * limits.shift).min((means.points() - 1) as f64 / 2.0),
        stretch: limits.stretch * limits.stretch,
    };
    let shapes = Registration::new(means, Measure::Shape, limits);
    let matches: Vec<_> = (0..k)
        .map(|to| shapes.matches(&shapes.centre_at(to)))
        .collect();
    // Both ways, since a shift can move a part of the template out of sight.
    let loss = |&(a, b): &(usize, usize)| matches[a][b].loss.max(matches[b][a].loss);
    let mut links: Vec<_> = (0..k).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    links.retain(|link| loss(link) <= 1.0 - SAME_SHAPE);
    links.sort_by(|a, b| loss(a).total_cmp(&loss(b)));

    let mut clocks: Vec<_> = (0..k).map(|cluster| (cluster, Warp::NONE)).collect();
    for (a, b) in links {
        let ((kept, a_timing), (joining, b_timing)) = (clocks[a], clocks[b]);
        let change = b_timing.inverse().on(matches[a][b].warp.on(a_timing));
        for clock in clocks
            .iter_mut()
            .filter(|own| own.0 == joining && joining != kept)
        {
            *clock = (kept, clock.1.on(change));
        }
    }
    let centred = |&(family, timing): &(usize, Warp)| {
        let own = members.iter().filter(|own| clocks[own.cluster].0 == family);
        let centring = Warp::centring(own.map(|own| own.found.warp.on(clocks[own.cluster].1)));
        (family, timing.on(centring))
    };
    clocks.iter().map(centred).collect()
}
