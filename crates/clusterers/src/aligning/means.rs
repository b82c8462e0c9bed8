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

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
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
                // Whole steps keep a centre as sharp as it is.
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

    pub(super) fn mean(&self, cluster: usize, clock: Warp) -> Vec<f64> {
        let (points, grid) = (self.values.points(), &self.comparison.grid);
        let centre = self.solution.centres[cluster]
            .values
            .chunks(points)
            .enumerate();
        let in_own_units =
            centre.flat_map(|(channel, own)| own.iter().map(move |x| x / grid.weight(channel)));
        match self.comparison.metric {
            _ if self.comparison.on_slopes => self.mean_once_aligned(cluster, clock),
            Metric::Affine { .. } => self.mean_once_aligned(cluster, clock),
            Metric::Dtw { .. } => in_own_units.collect(),
            Metric::Shape => self.at_members_size(cluster, &Vec::from_iter(in_own_units), clock),
        }
    }

    /// At a time that no member was seen at, each counts with its nearest value.
    fn mean_once_aligned(&self, cluster: usize, clock: Warp) -> Vec<f64> {
        let (points, centre) = (self.values.points(), &self.solution.centres[cluster]);
        let mut sums = vec![[(0.0, 0.0); 2]; self.values.channels() * points];
        for &member in self.members(cluster) {
            let positions = self.aligner.positions(centre, &timed(member, clock));
            let curve = self.values.curve(member.curve);
            for (at, value) in at_positions(curve, &positions).into_iter().enumerate() {
                let (total, count) = &mut sums[at][usize::from(value.is_nan())];
                *total += interpolate(&curve[at - at % points..][..points], positions[at % points]);
                *count += 1.0;
            }
        }
        let mean = |[seen, unseen]: [(f64, f64); 2]| match seen.1 > 0.0 {
            true => seen.0 / seen.1,
            false => unseen.0 / unseen.1,
        };
        sums.into_iter().map(mean).collect()
    }

    /// A standardised shape, with the members' mean offset, size and timing.
    fn at_members_size(&self, cluster: usize, shape: &[f64], clock: Warp) -> Vec<f64> {
        let (points, grid) = (self.values.points(), &self.comparison.grid);
        let (mut offsets, mut sizes) = (vec![Vec::new(); grid.channels()], Vec::new());
        for member in self.members(cluster) {
            let mut squares = 0.0;
            for (channel, own) in self.values.curve(member.curve).chunks(points).enumerate() {
                let (offset, weight) = (mean(own), grid.weight(channel));
                squares += own
                    .iter()
                    .map(|x| (weight * (x - offset)).powi(2))
                    .sum::<f64>();
                offsets[channel].push(offset);
            }
            sizes.push(f64::sqrt(squares));
        }
        let size = mean(&sizes);
        let restate = |(own, offsets): (&[f64], &Vec<f64>)| {
            let offset = mean(offsets);
            let value =
                |time: usize| offset + size * interpolate(own, clock.position(time as f64, points));
            Vec::from_iter((0..points).map(value))
        };
        shape
            .chunks(points)
            .zip(&offsets)
            .flat_map(restate)
            .collect()
    }
}
