//! A study's rows in memory, at 16 bytes each and 8 for each metric. Labels and estimates stay in the journal.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroU64;
use std::sync::Arc;

use super::record::{NO_DATA, Place, Record, Score, Scores};
use super::verdict::Subject;
use crate::design::manifest::Manifest;
use crate::design::shard::Shard;
use crate::external::programs::met_other_limit;
use crate::metric::Metric;
use crate::streams::Key;

/// Where a record starts in the journal, whose first line is no row.
pub(crate) type Offset = NonZeroU64;

/// In place of a value, all of which are finite or NaN.
const UNMEASURED: f64 = f64::INFINITY;
/// What [`Slot::k`] holds, whether the study lists them or not.
const COUNTS: [Metric; 2] = [Metric::ChosenK, Metric::TrueK];

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Absent,
    Failed,
    Scored,
}

#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    state: State,
    /// The chosen and the true number of clusters, or 0 where that is not known.
    k: [u8; 2],
    seconds: f32,
    is_cold: bool,
    /// Where its record is, if that has labels.
    labels_at: Option<Offset>,
}

/// The rows of one scenario and one method.
#[derive(Debug, Default)]
struct Cell {
    slots: Vec<Slot>,
    /// The study's metrics, for one slot after another.
    values: Vec<f64>,
    messages: HashMap<usize, Box<str>>,
    /// By their positions among the values: why those are empty.
    gaps: Gaps,
    method_timeout: Option<f64>,
    generator_timeout: Option<f64>,
}

type Gaps = HashMap<usize, Arc<str>>;

impl Cell {
    /// Under another time limit, a row that timed out might end otherwise.
    fn is_outdated(&self, failure: &str) -> bool {
        let (message, timeout) = match failure.strip_prefix(NO_DATA) {
            Some(message) => (message, self.generator_timeout),
            None => (failure, self.method_timeout),
        };
        timeout.is_some_and(|timeout| met_other_limit(message, timeout))
    }
}

/// What one method did on one data set.
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    slot: Slot,
    metrics: &'a [Metric],
    values: &'a [f64],
    message: &'a str,
    gaps: &'a Gaps,
    /// The position of its first value in its cell.
    start: usize,
}

impl<'a> Row<'a> {
    /// One of the study's metrics, if the method ran and the value is defined.
    pub fn value(&self, metric: Metric) -> Option<f64> {
        self.measured(metric).filter(|value| !value.is_nan())
    }

    /// Why it failed, if it did.
    pub fn failure(&self) -> Option<&'a str> {
        (self.slot.state == State::Failed).then_some(self.message)
    }

    /// Each metric that is empty for some fault, with the reason.
    pub fn gaps(&self) -> impl Iterator<Item = (Metric, &'a str)> + use<'a> {
        let (gaps, start) = (self.gaps, self.start);
        let metrics = self
            .metrics
            .iter()
            .take(if gaps.is_empty() { 0 } else { usize::MAX });
        (metrics.zip(start..)).filter_map(move |(&metric, at)| Some((metric, &**gaps.get(&at)?)))
    }

    /// Its number of clusters and the true number, each if it is known.
    pub(crate) fn k(&self) -> [Option<usize>; 2] {
        self.slot.k.map(|k| (k > 0).then_some(usize::from(k)))
    }

    /// What a method that succeeded had to say, such as a program's standard error.
    pub fn message(&self) -> Option<&'a str> {
        (self.slot.state == State::Scored && !self.message.is_empty()).then_some(self.message)
    }

    /// The method's run time, if it is known.
    pub fn seconds(&self) -> Option<f64> {
        Some(f64::from(self.slot.seconds)).filter(|seconds| !seconds.is_nan())
    }

    /// Whether its time is of a program's first answer, and so may include loading packages.
    pub(crate) fn is_cold(&self) -> bool {
        self.slot.is_cold
    }

    pub(crate) fn measured(&self, metric: Metric) -> Option<f64> {
        let position = self.metrics.iter().position(|&own| own == metric)?;
        Some(self.values[position]).filter(|&value| value != UNMEASURED)
    }

    pub(super) fn unmeasured(&self) -> impl Iterator<Item = Metric> {
        let pairs = self.metrics.iter().zip(self.values);
        pairs.filter_map(|(&metric, &value)| (value == UNMEASURED).then_some(metric))
    }

    /// Whether it has every metric, or a failure.
    pub(crate) fn is_whole(&self) -> bool {
        self.failure().is_some() || !self.values.contains(&UNMEASURED)
    }

    pub(crate) fn labels_at(&self) -> Option<Offset> {
        self.slot.labels_at
    }

    pub(super) fn agrees_with(&self, other: &Row<'_>) -> bool {
        let same = |&metric: &Metric| self.value(metric) == other.value(metric);
        self.failure() == other.failure() && self.metrics.iter().all(same)
    }

    /// As much of its record as is in memory.
    pub(crate) fn to_record(self) -> Record {
        let mut scores = Scores::default();
        for (metric, k) in COUNTS.into_iter().zip(self.k()) {
            k.into_iter().for_each(|k| scores.set(metric, k as f64));
        }
        for &metric in self.metrics {
            if let Some(value) = self.measured(metric) {
                scores.set(metric, value);
            }
        }
        for (metric, reason) in self.gaps() {
            scores.set_outcome(metric.field(), Err(reason.to_owned()));
        }
        let mut record = match self.failure() {
            Some(reason) => Record::failed(reason),
            None => Record::scored(scores, self.message),
        };
        record.seconds = self.slot.seconds;
        record.is_cold = self.slot.is_cold;
        record
    }
}

/// The rows that a study wants. Others are passed over.
#[derive(Debug)]
pub(crate) struct Rows {
    cells: HashMap<(Key, Key), Cell>,
    methods: Vec<Key>,
    metrics: Vec<Metric>,
    shard: Shard,
    /// The gaps' reasons, each once.
    reasons: HashSet<Arc<str>>,
}

impl Rows {
    pub(crate) fn new(manifest: &Manifest) -> Self {
        let mut cells = HashMap::new();
        for scenario in &manifest.scenarios {
            for method in &manifest.methods {
                let cell = Cell {
                    method_timeout: method.timeout(),
                    generator_timeout: scenario.timeout,
                    ..Cell::default()
                };
                cells.insert((scenario.key, method.key), cell);
            }
        }
        Self {
            cells,
            methods: manifest.methods.iter().map(|method| method.key).collect(),
            metrics: manifest.metrics.clone(),
            shard: manifest.shard.unwrap_or(Shard::WHOLE),
            reasons: HashSet::new(),
        }
    }

    pub(crate) fn get(&self, place: Place) -> Option<Row<'_>> {
        let cell = self.cells.get(&(place.scenario, place.method))?;
        let position = self.shard.position_of(place.replicate)?;
        let slot = *cell
            .slots
            .get(position)
            .filter(|slot| slot.state != State::Absent)?;
        let start = position * self.metrics.len();
        Some(Row {
            slot,
            metrics: &self.metrics,
            values: &cell.values[start..][..self.metrics.len()],
            gaps: &cell.gaps,
            start,
            message: cell.messages.get(&position).map_or("", |message| message),
        })
    }

    pub(crate) fn has(&self, place: Place) -> bool {
        self.get(place).is_some_and(|row| row.is_whole())
    }

    /// How many of a study's rows are not there.
    pub(crate) fn missing(&self, manifest: &Manifest) -> usize {
        places(manifest).filter(|&place| !self.has(place)).count()
    }

    /// How many of one data set's rows are not there.
    pub(crate) fn missing_in(
        &self,
        manifest: &Manifest,
        scenario: usize,
        replicate: usize,
    ) -> usize {
        let places =
            (0..manifest.methods.len()).map(|method| manifest.place(scenario, method, replicate));
        places.filter(|&place| !self.has(place)).count()
    }

    /// Adds a row, whose record is at an offset of the journal if it has been saved.
    ///
    /// A failure met while adding a metric counts only where that metric is wanted. A record
    /// without labels keeps the metrics that only the earlier one has, since it cannot give them.
    pub(crate) fn insert(&mut self, place: Place, record: &Record, offset: Option<Offset>) {
        let keeps_earlier = record.scores.is_none()
            && self
                .get(place)
                .is_some_and(|row| row.failure().is_none() && row.is_whole());
        let Some(cell) = self.cells.get_mut(&(place.scenario, place.method)) else {
            return;
        };
        let Some(position) = self.shard.position_of(place.replicate) else {
            return;
        };
        if keeps_earlier || (record.scores.is_none() && cell.is_outdated(record.message())) {
            return;
        }
        let width = self.metrics.len();
        if cell.slots.len() <= position {
            cell.slots.resize(position + 1, Slot::default());
            cell.values.resize((position + 1) * width, UNMEASURED);
        }
        let slot = &mut cell.slots[position];
        let starts_afresh =
            slot.state != State::Scored || record.scores.is_none() || record.partition.is_some();
        slot.state = if record.scores.is_some() {
            State::Scored
        } else {
            State::Failed
        };
        slot.seconds = record.seconds;
        slot.is_cold = record.is_cold;
        slot.labels_at = offset.filter(|_| record.partition.is_some());
        let find = |metric: Metric| record.scores.as_ref()?.find(metric.field());
        slot.k = COUNTS.map(|metric| find(metric).map_or(0, |score| score.value as u8));
        for (&metric, at) in self.metrics.iter().zip(position * width..) {
            let score = find(metric).filter(|score| !met_other_metric_limit(metric, score));
            if score.is_none() && !starts_afresh {
                continue;
            }
            cell.values[at] = score.map_or(UNMEASURED, |score| score.value);
            match score.and_then(|score| score.gap.as_deref()) {
                Some(reason) => {
                    let shared = self
                        .reasons
                        .get(reason)
                        .cloned()
                        .unwrap_or_else(|| reason.into());
                    self.reasons.insert(Arc::clone(&shared));
                    cell.gaps.insert(at, shared);
                }
                None if cell.gaps.is_empty() => {}
                None => drop(cell.gaps.remove(&at)),
            }
        }
        match record.message() {
            "" => cell.messages.remove(&position),
            message => cell.messages.insert(position, message.into()),
        };
    }

    fn cell_and_position(&mut self, place: Place) -> Option<(&mut Cell, usize)> {
        let cell = self.cells.get_mut(&(place.scenario, place.method))?;
        let position = self.shard.position_of(place.replicate)?;
        (position < cell.slots.len()).then_some((cell, position))
    }

    /// Gives a row from one table its time from another.
    pub(super) fn set_seconds(&mut self, place: Place, seconds: f32) {
        if let Some((cell, position)) = self.cell_and_position(place) {
            cell.slots[position].seconds = seconds;
        }
    }

    /// Gives a row from one table its message from another.
    pub(super) fn set_message(&mut self, place: Place, message: &str) {
        if let Some((cell, position)) = self.cell_and_position(place)
            && cell.slots[position].state == State::Scored
        {
            cell.messages.insert(position, message.into());
        }
    }

    /// Gives a row from a table what only its twin in the journal knows.
    pub(super) fn annotate(&mut self, place: Place, twin: &Row<'_>) {
        if let Some((cell, position)) = self.cell_and_position(place) {
            let slot = &mut cell.slots[position];
            slot.is_cold = twin.slot.is_cold;
            slot.labels_at = twin.slot.labels_at;
            slot.k = twin.slot.k;
        }
        if let Some(seconds) = twin.seconds() {
            self.set_seconds(place, seconds as f32);
        }
        if let Some(message) = twin.message() {
            self.set_message(place, message);
        }
    }

    /// Takes the rows of another journal of the same study, without their labels.
    pub(super) fn fill_from(&mut self, other: &Self) {
        for (&(scenario, method), cell) in &other.cells {
            for position in 0..cell.slots.len() {
                let replicate = other.shard.index + position * other.shard.count;
                let place = Place {
                    scenario,
                    method,
                    replicate,
                };
                if let Some(row) = other.get(place).filter(|_| !self.has(place)) {
                    self.insert(place, &row.to_record(), None);
                }
            }
        }
    }

    pub(super) fn forget(&mut self, subject: Subject) {
        for (&(scenario, method), cell) in &mut self.cells {
            if subject == Subject::Scenario(scenario) || subject == Subject::Method(method) {
                cell.slots.clear();
                cell.values.clear();
                cell.messages.clear();
                cell.gaps.clear();
            }
        }
        let is_subject = |metric: Metric| matches!(metric, Metric::Named(named) if named.definition().key.map(Subject::Metric) == Some(subject));
        self.forget_values(|metric, _| is_subject(metric));
    }

    /// `is_void` gets a value's metric, and whether it is empty for some fault.
    fn forget_values(&mut self, is_void: impl Fn(Metric, bool) -> bool) {
        let width = self.metrics.len();
        for (index, &metric) in self
            .metrics
            .iter()
            .enumerate()
            .filter(|(_, metric)| metric.is_custom())
        {
            for cell in self.cells.values_mut() {
                for at in (index..cell.values.len()).step_by(width) {
                    if is_void(metric, cell.gaps.contains_key(&at)) {
                        cell.values[at] = UNMEASURED;
                        cell.gaps.remove(&at);
                    }
                }
            }
        }
    }

    /// Forgets every method's row of a data set, and tells whether any had scores.
    pub(super) fn forget_data_set(&mut self, scenario: Key, replicate: usize) -> bool {
        let mut had_scores = false;
        for method in self.methods.clone() {
            let place = Place {
                scenario,
                method,
                replicate,
            };
            if let Some((cell, position)) = self.cell_and_position(place) {
                had_scores |= std::mem::take(&mut cell.slots[position]).state == State::Scored;
            }
        }
        had_scores
    }

    /// Those of custom metrics too.
    pub(crate) fn forget_failures(&mut self) {
        self.forget_values(|_, is_gap| is_gap);
        let slots = self.cells.values_mut().flat_map(|cell| &mut cell.slots);
        for slot in slots.filter(|slot| slot.state == State::Failed) {
            *slot = Slot::default();
        }
    }
}

/// Under another time limit, a metric that timed out might have a value.
fn met_other_metric_limit(metric: Metric, score: &Score) -> bool {
    let (Metric::Named(named), Some(reason)) = (metric, &score.gap) else {
        return false;
    };
    let timeout = named.definition().timeout;
    timeout.is_some_and(|timeout| met_other_limit(reason, timeout))
}

impl Manifest {
    /// The place of a row, from the positions of its scenario and its method.
    pub(crate) fn place(&self, scenario: usize, method: usize, replicate: usize) -> Place {
        Place {
            scenario: self.scenarios[scenario].key,
            method: self.methods[method].key,
            replicate,
        }
    }
}

/// The place of each of a study's rows, in the order of the table.
pub(crate) fn places(manifest: &Manifest) -> impl Iterator<Item = Place> + '_ {
    (0..manifest.scenarios.len()).flat_map(move |scenario| {
        manifest.replicates(scenario).flat_map(move |replicate| {
            (0..manifest.methods.len())
                .map(move |method| manifest.place(scenario, method, replicate))
        })
    })
}
