//! Dynamic time warping, and barycentre averaging (Petitjean, Ketterlin and Gançarski 2011).

mod envelope;
mod table;
#[cfg(test)]
mod tests;

use self::envelope::Envelope;
use self::table::{Block, Table};
use crate::aligner::{Aligner, Centre, Match, Member};
use crate::lanes::{LANES, Lanes};
use crate::series::Series;
use crate::warp::Warp;

/// The most rounds of averaging for one set of members.
const MAX_ROUNDS: usize = 30;
/// A curve is seldom much farther from a centre than before that moved, so its last loss times
/// this is tried as a bound. A wrong guess costs time, and changes no result.
const SLACK: f64 = 1.25;

/// Curves under dynamic time warping. The loss is the least sum of squared differences over the
/// paths that match each time of a curve to one or more of the centre's, in order. All channels
/// take one path.
#[derive(Debug)]
pub struct Dtw {
    series: Series,
    radius: usize,
}

impl Dtw {
    /// Times that are matched lie at most `radius` steps apart.
    pub fn new(series: Series, radius: usize) -> Self {
        let radius = radius.min(series.points() - 1);
        Self { series, radius }
    }

    fn table(&self, centre: &Centre) -> Table {
        Table::new(&centre.values, self.series.points(), self.radius)
    }

    /// Some curves, each with a bound, and now with its loss, or infinity if that is above it.
    fn losses(&self, centre: &Centre, mut curves: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        let mut table = self.table(centre);
        for group in curves.chunks_mut(LANES) {
            let block = Block::new(&self.series, group.iter().map(|own| own.0));
            let losses = table.losses(&block, lanes(group.iter().map(|own| own.1)));
            for (own, loss) in group.iter_mut().zip(losses.0) {
                own.1 = loss;
            }
        }
        curves
    }

    /// Moves each of some curves to a centre if that is nearer than its own, or as near and earlier.
    fn offer(
        &self,
        members: &mut [Member],
        cluster: usize,
        centre: &Centre,
        curves: Vec<(usize, f64)>,
    ) {
        for (curve, loss) in self.losses(centre, curves) {
            let member = &mut members[curve];
            if (loss, cluster) < (member.found.loss, member.cluster) {
                (member.found.loss, member.cluster) = (loss, cluster);
            }
        }
    }
}

/// Lanes that are left over get a bound that nothing is within.
fn lanes(mut bounds: impl Iterator<Item = f64>) -> Lanes {
    Lanes(std::array::from_fn(|_| bounds.next().unwrap_or(-1.0)))
}

fn at_loss(loss: f64) -> Match {
    let warp = Warp::NONE;
    Match { loss, warp }
}

/// A block takes as long as its slowest lane, so like curves go together.
fn in_like_order(members: &[Member]) -> Vec<Member> {
    let mut sorted = members.to_vec();
    sorted.sort_by(|a, b| (a.cluster.cmp(&b.cluster)).then(a.found.loss.total_cmp(&b.found.loss)));
    sorted
}

impl Aligner for Dtw {
    fn series(&self) -> &Series {
        &self.series
    }

    fn matches(&self, centre: &Centre) -> Vec<Match> {
        // The diagonal is a path, so its cost is a bound, but for rounding.
        let bounded = |curve: usize| {
            let pairs = self.series.curve(curve).iter().zip(&centre.values);
            let diagonal: f64 = pairs.map(|(a, b)| (a - b) * (a - b)).sum();
            (curve, diagonal * (1.0 + 1e-9) + f64::MIN_POSITIVE)
        };
        let losses = self.losses(centre, (0..self.series.count()).map(bounded).collect());
        losses.into_iter().map(|own| at_loss(own.1)).collect()
    }

    /// A curve's former centre is likely the nearest, and its loss there bounds the others.
    fn assign(&self, centres: &[Centre], before: &[Member]) -> Vec<Member> {
        let unplaced = |curve| Member {
            curve,
            cluster: 0,
            found: at_loss(f64::INFINITY),
        };
        let mut members: Vec<Member> = (0..self.series.count()).map(unplaced).collect();
        let former = in_like_order(before);
        for group in former.chunk_by(|a, b| a.cluster == b.cluster) {
            let guesses = group.iter().map(|own| (own.curve, SLACK * own.found.loss));
            let cluster = group[0].cluster;
            self.offer(&mut members, cluster, &centres[cluster], guesses.collect());
        }
        let tried = members.clone();
        for (cluster, centre) in centres.iter().enumerate() {
            let envelope = Envelope::new(&centre.values, self.series.points(), self.radius);
            let mut open = in_like_order(&members);
            open.retain(|own| {
                let first = tried[own.curve];
                let is_known = first.cluster == cluster && first.found.loss.is_finite();
                !is_known && !envelope.excludes(self.series.curve(own.curve), own.found.loss)
            });
            let bounded = open.iter().map(|own| (own.curve, own.found.loss));
            self.offer(&mut members, cluster, centre, bounded.collect());
        }
        members
    }

    /// Each value of the centre becomes the mean of those that are matched to it, and so on until
    /// that gains nothing.
    fn average(&self, centre: &Centre, members: &[Member]) -> Centre {
        let (points, channels) = (self.series.points(), self.series.channels());
        let block = |group: &[Member]| {
            let block = Block::new(&self.series, group.iter().map(|own| own.curve));
            (
                block,
                Vec::from_iter(group.iter().map(|own| own.found.loss)),
            )
        };
        let mut blocks: Vec<_> = in_like_order(members).chunks(LANES).map(block).collect();
        let (mut table, mut values) = (self.table(centre), centre.values.clone());
        let mut last_total = f64::INFINITY;
        for _ in 0..MAX_ROUNDS {
            // Each lane has its own totals, so that no path waits for another.
            let (mut sums, mut counts) =
                (vec![Lanes::ZERO; values.len()], vec![[0u32; LANES]; points]);
            for (block, losses) in &mut blocks {
                let mut found = table.trace(block, lanes(losses.iter().map(|loss| SLACK * loss)));
                if found.0[..losses.len()].contains(&f64::INFINITY) {
                    found = table.trace(block, lanes(losses.iter().map(|_| f64::INFINITY)));
                }
                losses
                    .iter_mut()
                    .zip(found.0)
                    .for_each(|(loss, new)| *loss = new);
                table.walk(block, |lane, row, column| {
                    counts[row][lane] += 1;
                    sums[row].0[lane] += block.value(lane, column, 0);
                    for channel in 1..channels {
                        sums[channel * points + row].0[lane] += block.value(lane, column, channel);
                    }
                });
            }
            let mean = |(sum, count): (&Lanes, &[u32; LANES])| {
                sum.total() / f64::from(count.iter().sum::<u32>())
            };
            let means: Vec<f64> = sums.iter().zip(counts.iter().cycle()).map(mean).collect();
            let total: f64 = blocks.iter().flat_map(|(_, losses)| losses).sum();
            let is_settled = means == values || last_total - total <= self.tolerance() * total;
            (values, last_total) = (means, total);
            if is_settled {
                break;
            }
            table.set_centre(&values);
        }
        Centre::on_grid(values)
    }

    fn needs_polish(&self) -> bool {
        true
    }

    /// The middle of the times that each of the centre's is matched to.
    fn positions(&self, centre: &Centre, member: &Member) -> Vec<f64> {
        let block = Block::new(&self.series, [member.curve].into_iter());
        let mut table = self.table(centre);
        table.trace(&block, lanes([f64::INFINITY].into_iter()));
        let mut runs = vec![(usize::MAX, 0); self.series.points()];
        table.walk(&block, |_, row, column| {
            runs[row] = (runs[row].0.min(column), runs[row].1.max(column));
        });
        let middle = |(first, last): (usize, usize)| (first + last) as f64 / 2.0;
        runs.into_iter().map(middle).collect()
    }
}
