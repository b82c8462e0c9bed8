//! Gets one method's partition of one data set.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use analysis::{Threads, search_k};
use clusterers::{Clustering, Dataset, FitError};
use curve_io::Curve;

use crate::design::methods::{Callee, Engine, Input, Method, Terms};
use crate::external::method::{self, Request, wrong_label};
use crate::external::programs::Programs;
use crate::fault::Fault;
use crate::sources::data_set::DataSet;
use crate::store::partition::Partition;
use crate::streams::short_seed;

pub(super) struct Answer {
    pub(super) partition: Partition,
    /// β, for a method that estimates it.
    pub(super) direction: Option<Vec<f64>>,
    pub(super) message: String,
    /// Time spent starting a program, which is not the method's own.
    pub(super) start_up: Duration,
}

impl Answer {
    fn of(clustering: Clustering) -> Self {
        let labels = clustering
            .labels
            .iter()
            .map(|&label| label as u8 + 1)
            .collect();
        Self {
            partition: Partition {
                labels,
                ordered: clustering.ordered,
            },
            direction: clustering.effect.map(|effect| effect.direction),
            message: clustering.notes.join(" "),
            start_up: Duration::ZERO,
        }
    }
}

pub(super) struct Question<'a> {
    pub(super) data_set: &'a DataSet,
    pub(super) data: &'a Dataset<'a>,
    pub(super) seed: u64,
    pub(super) programs: &'a Programs,
}

impl Question<'_> {
    pub(super) fn put_to(&self, method: &Method) -> Result<Answer, Fault> {
        let range = method
            .k
            .clone()
            .unwrap_or(self.data_set.k..=self.data_set.k);
        let k = *range.start();
        let is_single = range.start() == range.end();
        match &method.engine {
            Engine::Clusterer(clusterer) => {
                let cluster = |k| self.checked(clusterer.cluster(self.data, k, self.seed)?, k);
                if is_single {
                    Ok(Answer::of(cluster(k)?))
                } else {
                    Ok(self.search(range, cluster)?)
                }
            }
            Engine::Outside(callee, terms) if is_single => self.ask(callee, terms, k),
            Engine::Outside(callee, terms) => self.search_outside(range, callee, terms),
        }
    }

    /// A [`Clustering`]'s fields are open, and one from another crate may hold anything.
    fn checked(&self, clustering: Clustering, k: usize) -> Result<Clustering, FitError> {
        let (labels, curves) = (clustering.labels.len(), self.data_set.curves.count());
        if labels != curves {
            return Err(FitError::Labels(format!(
                "the method gave {labels} labels for {curves} curves"
            )));
        }
        if clustering.k != k || clustering.labels.iter().any(|&label| label >= k) {
            return Err(FitError::Labels(format!(
                "the method was asked for {k} clusters, and gave others"
            )));
        }
        Ok(clustering)
    }

    fn search(
        &self,
        range: std::ops::RangeInclusive<usize>,
        cluster: impl Fn(usize) -> Result<Clustering, FitError> + Sync,
    ) -> Result<Answer, FitError> {
        let mut search = search_k(self.data, range, Threads::One, cluster)?;
        let mut chosen = search
            .candidates
            .swap_remove(search.choice.index)
            .clustering;
        chosen
            .notes
            .extend(search.shortened.map(|note| note.to_string()));
        Ok(Answer::of(chosen))
    }

    fn search_outside(
        &self,
        range: std::ops::RangeInclusive<usize>,
        callee: &Callee,
        terms: &Terms,
    ) -> Result<Answer, Fault> {
        // The search knows only the words of a fault, and the run needs its reach.
        let last_fault = Mutex::new(None);
        let searched = self.search(range, |k| {
            let answer = self.ask(callee, terms, k).map_err(|fault| {
                let error = FitError::Other(fault.to_string());
                *last_fault.lock().unwrap_or_else(PoisonError::into_inner) = Some(fault);
                error
            })?;
            let labels = answer
                .partition
                .labels
                .iter()
                .map(|&label| usize::from(label) - 1);
            let mut clustering = Clustering::from_labels(labels.collect(), k, terms.ordered)?;
            clustering.notes.push(answer.message);
            Ok(clustering)
        });
        let last_fault = last_fault
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        searched.map_err(|error| last_fault.unwrap_or(error.into()))
    }

    fn ask(&self, callee: &Callee, terms: &Terms, k: usize) -> Result<Answer, Fault> {
        let request = self.request(terms, k)?;
        let (reply, start_up) = match callee {
            Callee::Program(launch) => {
                method::ask(self.programs, launch, &request, terms.input == Input::Raw)?
            }
            Callee::Function(function) => (function(&request)?, Duration::ZERO),
        };
        let partition = accept(&reply.labels, &request, terms)?;
        Ok(Answer {
            partition,
            direction: None,
            message: reply.message,
            start_up,
        })
    }

    fn request(&self, terms: &Terms, k: usize) -> Result<Request, Fault> {
        let curves = &self.data_set.curves;
        let (times, values) = match (terms.input, &self.data_set.observed) {
            (Input::Coordinates, _) => (Vec::new(), curves.iter().collect::<Vec<_>>().concat()),
            (Input::Grid(points), _) => {
                let times = curves.space().basis().grid(points);
                let values = curves.values_at(&times);
                (times, values)
            }
            (Input::Raw, Some(observed)) => raw_matrices(observed),
            (Input::Raw, None) => {
                return Err(Fault::of_study(
                    "`raw` needs observed curves; give the data `points`",
                ));
            }
        };
        Ok(Request {
            curves: curves.count(),
            width: values.len() / curves.count(),
            values,
            times,
            k,
            seed: short_seed(self.seed),
            options: terms.options.clone(),
        })
    }
}

/// The times and the values, with rows padded by NaN to the longest.
fn raw_matrices(curves: &[Curve]) -> (Vec<f64>, Vec<f64>) {
    let width = curves
        .iter()
        .map(|curve| curve.times.len())
        .max()
        .unwrap_or(0);
    let padded = |row: &[f64]| [row, &vec![f64::NAN; width - row.len()]].concat();
    let first = &curves[0].times;
    let share_times = curves
        .iter()
        .all(|curve| Arc::ptr_eq(&curve.times, first) || curve.times == *first);
    let grids = if share_times { &curves[..1] } else { curves };
    let times = grids
        .iter()
        .flat_map(|curve| padded(&curve.times))
        .collect();
    (
        times,
        curves
            .iter()
            .flat_map(|curve| padded(&curve.values))
            .collect(),
    )
}

/// Holds an outside method's labels to its terms.
fn accept(labels: &[usize], request: &Request, terms: &Terms) -> Result<Partition, Fault> {
    let Request { curves, k, .. } = *request;
    let allowed = usize::from(!terms.allow_unassigned)..=k;
    if let Some(label) = labels.iter().find(|label| !allowed.contains(label)) {
        let mut fault = wrong_label(&label.to_string(), k);
        if *label == 0 {
            fault.message += ", and 0 leaves a curve out if `allow_unassigned = true`";
        }
        return Err(fault);
    }
    if labels.len() != curves {
        return Err(Fault::of_row(format!(
            "the program gave {} labels for {curves} curves",
            labels.len()
        )));
    }
    let used = (1..=k).filter(|label| labels.contains(label)).count();
    if used < k && !terms.allow_fewer {
        return Err(Fault::of_row(format!(
            "the labels name {used} clusters, not {k}; `allow_fewer = true` accepts that"
        )));
    }
    Ok(Partition {
        labels: labels.iter().map(|&label| label as u8).collect(),
        ordered: terms.ordered,
    })
}
