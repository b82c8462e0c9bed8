//! Each cluster's mean in the curves' own units, and the clock that its members are timed on.

use alignment::{Aligner, Member, Series, Solution, Warp, common_clocks, interpolate};

use super::comparison::{Comparison, Metric};

/// A partition, with what it was found from.
pub(super) struct Found<'a> {
    pub(super) comparison: &'a Comparison,
    pub(super) values: &'a Series,
    pub(super) aligner: &'a dyn Aligner,
    pub(super) solution: &'a Solution,
}

/// A curve's values at some positions, one channel after another, and NaN where it was not seen.
pub(super) fn at_positions(curve: &[f64], positions: &[f64]) -> Vec<f64> {
    let seen = -0.5..=positions.len() as f64 - 0.5;
    let value = |own: &[f64], position: &f64| match seen.contains(position) {
        true => interpolate(own, *position),
        false => f64::NAN,
    };
    let channels = curve.chunks(positions.len());
    channels
        .flat_map(|own| positions.iter().map(move |at| value(own, at)))
        .collect()
}

/// The member with its timing on a clock.
pub(super) fn timed(mut member: Member, clock: Warp) -> Member {
    member.found.warp = member.found.warp.on(clock);
    member
}

impl Found<'_> {
    fn members(&self, cluster: usize) -> impl Iterator<Item = &Member> + Clone {
        let all = self.solution.members.iter();
        all.filter(move |own| own.cluster == cluster)
    }

    /// For each cluster, one that stands for all on its clock, and its centre's timing on that clock.
    pub(super) fn clocks(&self) -> Vec<(usize, Warp)> {
        let clusters = 0..self.solution.centres.len();
        let Metric::Affine {
            max_shift,
            max_stretch,
            ..
        } = self.comparison.metric
        else {
            let own_clock = |cluster: usize| {
                let mut clock = Warp::centring(self.members(cluster).map(|own| own.found.warp));
                // Whole steps keep a mean as sharp as its members.
                clock.shift = clock.shift.round();
                (cluster, clock)
            };
            return clusters.map(own_clock).collect();
        };
        let means = clusters.flat_map(|cluster| self.mean_once_aligned(cluster, Warp::NONE));
        let means = Series::new(
            means.collect(),
            self.values.channels(),
            self.values.points(),
        );
        let limits = self.comparison.limits(max_shift, max_stretch);
        common_clocks(
            &self.comparison.weighted(&means),
            &self.solution.members,
            limits,
        )
    }

    /// A barycentre is a mean already. The other centres are standardised, or are slopes.
    pub(super) fn mean(&self, cluster: usize, clock: Warp) -> Vec<f64> {
        let Comparison {
            metric: Metric::Dtw { .. },
            on_slopes: false,
            grid,
        } = self.comparison
        else {
            return self.mean_once_aligned(cluster, clock);
        };
        let channels = self.solution.centres[cluster]
            .values
            .chunks(grid.points)
            .enumerate();
        (channels.flat_map(|(channel, own)| own.iter().map(move |x| x / grid.weight(channel))))
            .collect()
    }

    fn mean_once_aligned(&self, cluster: usize, clock: Warp) -> Vec<f64> {
        let (points, centre) = (self.values.points(), &self.solution.centres[cluster]);
        let align = |&member: &Member| {
            let positions = self.aligner.positions(centre, &timed(member, clock));
            at_positions(self.values.curve(member.curve), &positions)
        };
        let aligned: Vec<_> = self.members(cluster).map(align).collect();
        let of_channel = |channel: usize| {
            mean_without_jumps(&Vec::from_iter(
                aligned.iter().map(|own| &own[channel * points..][..points]),
            ))
        };
        (0..self.values.channels()).flat_map(of_channel).collect()
    }
}

/// The mean of curves that are NaN where they were not seen. A plain mean would jump wherever one
/// ends, so this starts where most are seen, and goes on by the mean change of those that remain.
fn mean_without_jumps(curves: &[&[f64]]) -> Vec<f64> {
    let mean = |term: &dyn Fn(&[f64]) -> f64| {
        let terms = curves
            .iter()
            .map(|own| term(own))
            .filter(|term| !term.is_nan());
        let (total, count) = terms.fold((0.0, 0), |(total, count), term| (total + term, count + 1));
        total / f64::from(count.max(1))
    };
    let points = curves[0].len();
    let seen = |&time: &usize| curves.iter().filter(|own| !own[time].is_nan()).count();
    let start = (0..points).max_by_key(seen).unwrap_or(0);
    let mut means = vec![mean(&|own| own[start]); points];
    let later = (start + 1..points).map(|time| (time - 1, time));
    for (from, to) in later.chain((0..start).rev().map(|time| (time + 1, time))) {
        means[to] = means[from] + mean(&|own| own[to] - own[from]);
    }
    means
}
