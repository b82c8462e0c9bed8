//! The tuned path against the textbook's.

use super::*;
use crate::kmeans::{kmeans, polish};
use crate::testing::{on_every_arch, walks};

/// The whole table of each pair, with no bound.
struct Plain<'a>(&'a Dtw);

impl Plain<'_> {
    fn align(&self, centre: &Centre, curve: usize) -> (f64, Vec<(usize, usize)>) {
        let (points, curve) = (self.0.series.points(), self.0.series.curve(curve));
        let mut table = vec![vec![f64::INFINITY; points + 1]; points + 1];
        table[0][0] = 0.0;
        let origin = |table: &[Vec<f64>], i: usize, j: usize| {
            let cells = [(i, j), (i + 1, j), (i, j + 1)].into_iter();
            cells
                .min_by(|a, b| table[a.0][a.1].total_cmp(&table[b.0][b.1]))
                .unwrap()
        };
        for i in 0..points {
            for j in (0..points).filter(|j| j.abs_diff(i) <= self.0.radius) {
                let from = origin(&table, i, j);
                let channels = curve.chunks(points).zip(centre.values.chunks(points));
                let gaps = channels.map(|(x, c)| x[j] - c[i]);
                table[i + 1][j + 1] =
                    gaps.fold(table[from.0][from.1], |sum, gap| gap.mul_add(gap, sum));
            }
        }
        let (mut path, mut cell) = (Vec::new(), (points, points));
        while cell != (0, 0) {
            path.push((cell.0 - 1, cell.1 - 1));
            cell = origin(&table, cell.0 - 1, cell.1 - 1);
        }
        (table[points][points], path)
    }
}

impl Aligner for Plain<'_> {
    fn series(&self) -> &Series {
        &self.0.series
    }

    fn matches(&self, centre: &Centre) -> Vec<Match> {
        let curves = 0..self.series().count();
        curves
            .map(|curve| at_loss(self.align(centre, curve).0))
            .collect()
    }

    fn average(&self, centre: &Centre, members: &[Member]) -> Centre {
        let points = self.series().points();
        let (mut centre, mut last_total) = (centre.clone(), f64::INFINITY);
        for _ in 0..MAX_ROUNDS {
            let (mut matched, mut total) = (vec![Vec::new(); centre.values.len()], 0.0);
            for member in members {
                let (loss, path) = self.align(&centre, member.curve);
                total += loss;
                for (channel, values) in
                    self.series().curve(member.curve).chunks(points).enumerate()
                {
                    path.iter()
                        .for_each(|&(i, j)| matched[channel * points + i].push(values[j]));
                }
            }
            let mean = |values: &Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
            centre.values = matched.iter().map(mean).collect();
            if last_total - total <= self.tolerance() * total {
                break;
            }
            last_total = total;
        }
        centre
    }
}

/// Every length modulo a strip, every kind of band, and curves with ties and without.
fn cases() -> impl Iterator<Item = Dtw> {
    (0..160).map(|case: usize| {
        let points = 2 + case % 41;
        let radius = [points, 0, 1, 3, points / 2][case % 5];
        Dtw::new(
            walks(
                case as u64,
                3 + case % 17,
                1 + case % 3,
                points,
                case % 4 < 2,
            ),
            radius,
        )
    })
}

#[test]
fn distances_and_paths_are_those_of_the_whole_table() {
    for dtw in cases() {
        let centre = dtw.centre_at(1);
        assert_eq!(
            on_every_arch(|| dtw.matches(&centre)),
            Plain(&dtw).matches(&centre)
        );
        for member in dtw.assign(std::slice::from_ref(&centre), &[]) {
            let path = Plain(&dtw).align(&centre, member.curve).1;
            let middle = |row: usize| {
                let run: Vec<_> = path.iter().filter(|cell| cell.0 == row).collect();
                (run[0].1 + run[run.len() - 1].1) as f64 / 2.0
            };
            let expected: Vec<_> = (0..dtw.series.points()).map(middle).collect();
            assert_eq!(on_every_arch(|| dtw.positions(&centre, &member)), expected);
        }
    }
}

#[test]
fn a_bound_hides_only_what_is_above_it() {
    for dtw in cases() {
        let centre = dtw.centre_at(0);
        let envelope = Envelope::new(&centre.values, dtw.series.points(), dtw.radius);
        let exact: Vec<_> = dtw
            .matches(&centre)
            .iter()
            .map(|own| own.loss)
            .enumerate()
            .collect();
        assert_eq!(dtw.losses(&centre, exact.clone()), exact);
        assert!(
            !exact
                .iter()
                .any(|own| envelope.excludes(dtw.series.curve(own.0), own.1))
        );
        let below = exact.iter().map(|own| (own.0, own.1.next_down())).collect();
        assert!(
            dtw.losses(&centre, below)
                .iter()
                .all(|own| own.1 == f64::INFINITY)
        );
    }
}

#[test]
fn no_guess_changes_an_assignment() {
    for dtw in cases() {
        let centres = [2, 0, 1, 0].map(|curve| dtw.centre_at(curve));
        let expected = Plain(&dtw).assign(&centres, &[]);
        let misleading = dtw.assign(&[1, 1, 2, 0].map(|curve| dtw.centre_at(curve)), &[]);
        for before in [&[][..], &expected, &misleading] {
            assert_eq!(dtw.assign(&centres, before), expected);
        }
    }
}

#[test]
fn kmeans_reaches_the_plain_solution() {
    for case in 0..12 {
        let dtw = Dtw::new(
            walks(case, 21, 1 + case as usize % 2, 30, false),
            [30, 4, 9][case as usize % 3],
        );
        let tuned = on_every_arch(|| kmeans(&dtw, &[0, 1, 2]).unwrap());
        let plain = kmeans(&Plain(&dtw), &[0, 1, 2]).unwrap();
        assert!(
            tuned
                .members
                .iter()
                .zip(&plain.members)
                .all(|(a, b)| a.cluster == b.cluster)
        );
        assert!((tuned.loss / plain.loss - 1.0).abs() < 1e-12, "case {case}");
    }
}

#[test]
fn polishing_lowers_the_loss_and_moves_no_curve() {
    let mut gains = Vec::new();
    for case in 0..12 {
        let dtw = Dtw::new(walks(case, 30, 1, 40, false), 40);
        let found = kmeans(&dtw, &[0, 1, 2]).unwrap();
        let polished = polish(&dtw, found.clone());
        assert_eq!(polished.members, Plain(&dtw).assign(&polished.centres, &[]));
        assert!(
            found
                .members
                .iter()
                .zip(&polished.members)
                .all(|(a, b)| a.cluster == b.cluster)
        );
        gains.push(found.loss - polished.loss);
    }
    assert!(gains.iter().all(|&gain| gain >= 0.0) && gains.iter().any(|&gain| gain > 0.0));
}
