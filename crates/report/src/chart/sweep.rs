//! Results by scenario and series: the data of a study's charts.

use std::collections::{HashMap, HashSet};

use super::series::Series;
use crate::text::NOT_APPLICABLE;

/// Which numbers may be ticks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ticks {
    Round,
    Whole,
    /// Whole ones, on an axis of logarithms, labelled as the powers of ten that they stand for.
    Powers,
}

/// A mean, with or without an interval around it.
#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub(crate) mean: f64,
    pub(crate) interval: Option<(f64, f64)>,
}

impl Estimate {
    /// A mean without an interval. One that is not finite counts as missing.
    pub fn new(mean: f64) -> Estimate {
        Estimate {
            mean,
            interval: None,
        }
    }

    /// With an interval, unless one of its ends is not finite.
    pub fn within(self, low: f64, high: f64) -> Estimate {
        let interval = (low.is_finite() && high.is_finite()).then_some((low, high));
        Estimate { interval, ..self }
    }

    /// Every value that the estimate shows.
    pub(crate) fn values(&self) -> [f64; 3] {
        let (low, high) = self.interval.unwrap_or((self.mean, self.mean));
        [low, self.mean, high]
    }
}

/// A result for each scenario and series, where a scenario is a value on each of some axes.
///
/// An axis whose values are all numbers is put in ascending order, and any other in the order in
/// which its values came. The scenarios need not be crossed.
#[derive(Debug, Clone)]
pub struct Sweep<T> {
    pub(crate) title: String,
    pub(crate) measure: String,
    pub(crate) x_title: Option<String>,
    /// Of the axis of the results.
    pub(crate) ticks: Ticks,
    pub(crate) axes: Vec<String>,
    pub(crate) series: Vec<Series>,
    scenarios: Vec<(Vec<String>, Vec<Option<T>>)>,
}

/// An axis with its values in order.
pub(crate) struct Factor {
    pub(crate) name: String,
    pub(crate) labels: Vec<String>,
    /// The values, if all are numbers.
    pub(crate) numbers: Option<Vec<f64>>,
}

/// A scenario's results, and the position of its value on each axis.
pub(crate) struct Scenario<T> {
    pub(crate) levels: Vec<usize>,
    pub(crate) results: Vec<Option<T>>,
}

impl<T> Sweep<T> {
    /// A sweep with no scenarios yet. `measure` says what the results measure.
    pub fn new(
        measure: impl Into<String>,
        axes: impl IntoIterator<Item = impl Into<String>>,
        series: impl IntoIterator<Item = Series>,
    ) -> Self {
        Self {
            title: String::new(),
            measure: measure.into(),
            x_title: None,
            ticks: Ticks::Round,
            axes: axes.into_iter().map(Into::into).collect(),
            series: series.into_iter().collect(),
            scenarios: Vec::new(),
        }
    }

    /// With a heading above the figure.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// With these words below the horizontal axis, in place of its name.
    #[doc(hidden)]
    pub fn x_title(mut self, title: Option<String>) -> Self {
        self.x_title = title;
        self
    }

    /// Says that the results are common logarithms, so that their axis shows powers of ten.
    #[doc(hidden)]
    pub fn of_logarithms(mut self) -> Self {
        self.ticks = Ticks::Powers;
        self
    }

    /// Adds a scenario: a value per axis, empty where the axis does not apply, and a result per
    /// series, `None` where there is none. Adding a scenario again fills in or replaces results.
    ///
    /// # Panics
    ///
    /// If there is not one value for each axis and one result for each series.
    pub fn add(
        &mut self,
        values: impl IntoIterator<Item = impl Into<String>>,
        results: impl IntoIterator<Item = Option<T>>,
    ) {
        let values = Vec::from_iter(values.into_iter().map(Into::into));
        let results = Vec::from_iter(results);
        assert_eq!(values.len(), self.axes.len(), "a value per axis");
        assert_eq!(results.len(), self.series.len(), "a result per series");
        self.scenarios.push((values, results));
    }

    /// The axes, and each scenario once, sorted by its levels.
    pub(crate) fn tabulate(&mut self) -> (Vec<Factor>, Vec<Scenario<T>>) {
        let mut levels = vec![Vec::new(); self.scenarios.len()];
        let mut factors = Vec::new();
        for (axis, name) in self.axes.iter().enumerate() {
            let values = self.scenarios.iter().map(|(values, _)| &*values[axis]);
            let ordered = in_order(values.clone());
            let level_of: HashMap<_, _> = ordered.iter().copied().zip(0..).collect();
            for (levels, value) in levels.iter_mut().zip(values) {
                levels.push(level_of[value]);
            }
            factors.push(Factor::new(name, &ordered));
        }
        let results = self.scenarios.drain(..).map(|(_, results)| results);
        let pairs = levels.into_iter().zip(results);
        let mut scenarios =
            Vec::from_iter(pairs.map(|(levels, results)| Scenario { levels, results }));
        scenarios.sort_by(|a, b| a.levels.cmp(&b.levels));
        scenarios.dedup_by(|later, earlier| earlier.absorb(later));
        (factors, scenarios)
    }
}

impl<T> Scenario<T> {
    /// Takes the results of `later` if it is the same scenario, and tells whether it is.
    fn absorb(&mut self, later: &mut Self) -> bool {
        if self.levels != later.levels {
            return false;
        }
        for (kept, new) in self.results.iter_mut().zip(&mut later.results) {
            *kept = new.take().or(kept.take());
        }
        true
    }
}

impl Factor {
    fn new(name: &str, values: &[&str]) -> Self {
        let label = |value: &&str| match (value.strip_prefix('-'), number(value)) {
            _ if value.is_empty() => NOT_APPLICABLE.to_owned(),
            (Some(magnitude), Some(_)) => format!("−{magnitude}"),
            _ => (*value).to_owned(),
        };
        Self {
            name: name.to_owned(),
            labels: values.iter().map(label).collect(),
            numbers: values.iter().map(|value| number(value)).collect(),
        }
    }

    pub(crate) fn varies(&self) -> bool {
        self.labels.len() > 1
    }
}

fn number(value: &str) -> Option<f64> {
    value.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The distinct values. If those that apply are numbers they ascend, after the empty one.
fn in_order<'a>(values: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    let mut distinct = Vec::from_iter(values.filter(|value| seen.insert(*value)));
    let is_sortable = |value: &&str| value.is_empty() || number(value).is_some();
    if distinct.iter().all(is_sortable) {
        let key = |value: &str| number(value).unwrap_or(f64::NEG_INFINITY);
        distinct.sort_by(|a, b| key(a).total_cmp(&key(b)));
    }
    distinct
}

/// A nested-loop plot: every scenario in a row, with the first axis changing slowest, above steps
/// that show each axis's value. It suits more axes than a grid of panels can hold.
///
/// More than four series over many scenarios get a strip each, with the others behind in grey.
///
/// ```
/// use report::{Estimate, Figure, NestedLoop, Series, Size, Sweep};
///
/// let mut sweep = Sweep::new("Correlation", ["n", "q"], [Series::new("PAM", 0)]);
/// for (n, q, mean) in [("50", "0.1", 0.81), ("50", "0.2", 0.93), ("100", "0.1", 0.88)] {
///     sweep.add([n, q], [Some(Estimate::new(mean))]);
/// }
/// let figure = Figure::new(NestedLoop::new(sweep), Size::default());
/// assert!(figure.svg()?.contains("n: 50, 100"));
/// # Ok::<(), report::ReportError>(())
/// ```
#[derive(Debug, Clone)]
pub struct NestedLoop {
    pub(crate) sweep: Sweep<Estimate>,
}

impl NestedLoop {
    /// A plot of all of `sweep`.
    pub fn new(sweep: Sweep<Estimate>) -> NestedLoop {
        NestedLoop { sweep }
    }
}
