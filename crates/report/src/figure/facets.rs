//! Results sorted into the rows, columns and groups of a grid.

use std::collections::BTreeSet;

use crate::chart::panels::Panels;
use crate::chart::plain::Frame;
use crate::chart::series::Series;
use crate::chart::sweep::{Factor, Scenario, Ticks};
use crate::layout::notes::Notes;
use crate::layout::scale::Scale;
use crate::text::NOT_APPLICABLE;

pub(super) const MAX_SERIES: usize = 32;
pub(super) const MAX_GROUPS: usize = 240;
pub(super) const MAX_ROWS: usize = 20;
const MAX_COLUMNS: usize = 80;

/// A result per series at one place along x. It is empty if the design has no such scenario.
pub(super) type Group<T> = Vec<Option<T>>;

/// What lies along x.
pub(super) enum Along {
    /// Each column has labels of its own, and is arranged as the caller gave it.
    OwnLabels,
    Categories,
    Numbers(Scale),
}

pub(super) struct Column<T> {
    pub(super) heading: String,
    pub(super) labels: Vec<String>,
    /// For each row, a group per label.
    pub(super) panels: Vec<Vec<Group<T>>>,
}

/// A grid with at least one row and one column.
pub(super) struct Facets<T> {
    pub(super) frame: Frame,
    pub(super) series: Vec<Series>,
    pub(super) along: Along,
    /// Of the axis of the results.
    pub(super) ticks: Ticks,
    pub(super) row_headings: Vec<String>,
    pub(super) columns: Vec<Column<T>>,
    pub(super) notes: Notes,
}

impl<T> Facets<T> {
    pub(super) fn groups(&self) -> impl Iterator<Item = &Group<T>> {
        self.columns
            .iter()
            .flat_map(|column| &column.panels)
            .flatten()
    }

    pub(super) fn results(&self) -> impl Iterator<Item = &T> {
        self.groups().flatten().flatten()
    }

    /// Counts as missing each result that cannot be drawn, and tells whether any is missing.
    pub(super) fn keep_drawable(&mut self, is_drawable: impl Fn(&T) -> bool) -> bool {
        let panels = self
            .columns
            .iter_mut()
            .flat_map(|column| &mut column.panels);
        for slot in panels.flatten().flatten() {
            slot.take_if(|result| !is_drawable(result));
        }
        self.groups().flatten().any(Option::is_none)
    }
}

impl<T> From<Panels<T>> for Facets<T> {
    fn from(
        Panels {
            mut sweep,
            mut roles,
        }: Panels<T>,
    ) -> Self {
        let (factors, scenarios) = sweep.tabulate();
        roles.complete(&factors);
        let mut notes = Notes::default();
        notes.limit(&mut sweep.series, MAX_SERIES, "series");
        let mut row_keys = keys(&scenarios, &roles.rows);
        notes.limit(&mut row_keys, MAX_ROWS, "rows");
        let mut column_keys = keys(&scenarios, &roles.columns);
        notes.limit(&mut column_keys, MAX_COLUMNS, "columns");

        let x = roles.x.map(|axis| &factors[axis]);
        let mut labels = x.map_or(vec![String::new()], |x| x.labels.clone());
        notes.limit(&mut labels, MAX_GROUPS, "values along x");
        let numbers = x.and_then(|x| x.numbers.as_ref());
        let scale = numbers.and_then(|numbers| Scale::of(&numbers[..labels.len()]));

        let empty_panel = |_| labels.iter().map(|_| Group::new()).collect();
        let column = |key: &Vec<usize>| Column {
            heading: heading(&factors, &roles.columns, key),
            labels: labels.clone(),
            panels: row_keys.iter().map(empty_panel).collect(),
        };
        let mut columns = Vec::from_iter(column_keys.iter().map(column));
        for mut scenario in scenarios {
            let row = row_keys.binary_search(&key(&scenario, &roles.rows));
            let column = column_keys.binary_search(&key(&scenario, &roles.columns));
            let place = roles.x.map_or(0, |axis| scenario.levels[axis]);
            if let (Ok(row), Ok(column)) = (row, column)
                && let Some(group) = columns[column].panels[row].get_mut(place)
            {
                scenario.results.truncate(MAX_SERIES);
                *group = scenario.results;
            }
        }
        let row_heading = |key: &Vec<usize>| heading(&factors, &roles.rows, key);
        Self {
            frame: Frame {
                title: sweep.title,
                x_label: (sweep.x_title.or(x.map(|x| x.name.clone()))).unwrap_or_default(),
                y_label: sweep.measure,
            },
            series: sweep.series,
            ticks: sweep.ticks,
            along: scale.map_or(Along::Categories, Along::Numbers),
            row_headings: row_keys.iter().map(row_heading).collect(),
            columns,
            notes,
        }
    }
}

fn key<T>(scenario: &Scenario<T>, axes: &[usize]) -> Vec<usize> {
    axes.iter().map(|&axis| scenario.levels[axis]).collect()
}

/// The combinations of levels of `axes` that occur, in order. There is always one.
fn keys<T>(scenarios: &[Scenario<T>], axes: &[usize]) -> Vec<Vec<usize>> {
    if scenarios.is_empty() {
        return vec![Vec::new()];
    }
    let distinct = BTreeSet::from_iter(scenarios.iter().map(|scenario| key(scenario, axes)));
    distinct.into_iter().collect()
}

/// The settings that `key` stands for, such as `n = 50, q = 0.1`.
fn heading(factors: &[Factor], axes: &[usize], key: &[usize]) -> String {
    let setting = |(&axis, &level): (&usize, &usize)| {
        let Factor { name, labels, .. } = &factors[axis];
        (labels[level] != NOT_APPLICABLE).then(|| format!("{name} = {}", labels[level]))
    };
    let settings = Vec::from_iter(axes.iter().zip(key).filter_map(setting));
    if settings.is_empty() && !key.is_empty() {
        return NOT_APPLICABLE.to_owned();
    }
    settings.join(", ")
}
