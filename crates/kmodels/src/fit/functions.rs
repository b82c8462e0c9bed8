//! A fit's functions of time, as tables.

use analysis::Fit;
use analysis::words::{format_number, significant};
use clusterers::{Alignment, Waypoint};
use fda_core::Channel;
use report::Table;

use super::figures::POINTS;

/// Named functions, by their values at some times.
type Columns = Vec<(String, Vec<f64>)>;
/// Gives those of a file in one channel, unless the fit has none of that kind.
type Functions = fn(&Fit, usize, &[f64]) -> Option<Columns>;

pub(super) const FILES: [(&str, Functions); 3] = [
    ("beta.csv", beta_columns),
    ("path.csv", path_columns),
    ("means.csv", mean_columns),
];

/// Several channels follow one another, each at its own times and named in a first column.
pub(super) fn table(fit: &Fit, functions: Functions) -> Option<Table> {
    let are_several = fit.channels.len() > 1;
    let mut table = Table::default();
    // Other times would blunt the turns of an aligned mean.
    let points = fit.levels().alignment.map_or(POINTS, Alignment::points);
    for (channel, named) in fit.channels.iter().enumerate() {
        let times = functions_of(fit, channel).basis().grid(points);
        let mut columns = functions(fit, channel, &times)?;
        columns.insert(0, ("time".to_owned(), times));
        let names = columns.iter().map(|(name, _)| name.clone());
        table.header = are_several
            .then(|| "channel".to_owned())
            .into_iter()
            .chain(names)
            .collect();
        table.rows.extend((0..points).map(|index| {
            let values = columns
                .iter()
                .map(|(_, values)| format_number(values[index]));
            are_several
                .then(|| named.name.clone())
                .into_iter()
                .chain(values)
                .collect()
        }));
    }
    Some(table)
}

fn functions_of(fit: &Fit, channel: usize) -> &Channel {
    &fit.curves.space().channels()[channel]
}

fn beta_columns(fit: &Fit, channel: usize, times: &[f64]) -> Option<Columns> {
    let channel = functions_of(fit, channel);
    let effect = fit.levels().effect?;
    let (lower, upper) = match &fit.stability {
        Some(stability) => stability.band_in(channel, times),
        None => (vec![f64::NAN; times.len()], vec![f64::NAN; times.len()]),
    };
    let filter = channel.filter(effect.scorer.filter());
    Some(vec![
        (
            "beta".to_owned(),
            channel.evaluate(&effect.direction, times),
        ),
        ("lower".to_owned(), lower),
        ("upper".to_owned(), upper),
        (
            "filter".to_owned(),
            channel.space().evaluate(&filter, times),
        ),
    ])
}

fn path_columns(fit: &Fit, channel: usize, times: &[f64]) -> Option<Columns> {
    let column = |waypoint: &Waypoint| {
        let name = format!("score_{}", significant(waypoint.score));
        (
            name,
            functions_of(fit, channel).evaluate(&waypoint.curve, times),
        )
    };
    (!fit.waypoints.is_empty()).then(|| fit.waypoints.iter().map(column).collect())
}

fn mean_columns(fit: &Fit, channel: usize, times: &[f64]) -> Option<Columns> {
    let column = |(level, mean): (usize, &Vec<f64>)| {
        let values = match fit.levels().alignment {
            Some(alignment) => alignment.mean(level - 1, channel, times),
            None => functions_of(fit, channel).evaluate(mean, times),
        };
        (format!("level_{level}"), values)
    };
    Some((1..).zip(&fit.means).map(column).collect())
}
