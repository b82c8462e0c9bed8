//! Gets one method's partition of one data set.

use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};

use analysis::{Threads, search_k};
use clusterers::{Clusterer, Clustering, FitError};

use super::acceptance::accept;
use super::mean_error::aligned_means;
use super::scoring::SmoothData;
use crate::design::methods::{Callee, Engine, Input, Method, Terms};
use crate::external::method::{self, Overhead};
use crate::external::programs::Programs;
use crate::fault::Fault;
use crate::sources::drawn::Drawn;
use crate::store::estimates::Estimates;
use crate::store::partition::Partition;

const UNWEIGHTED: &str =
    "It got each channel in its own unit, and not weighted as in the coordinates that others get.";

pub(super) struct Answer {
    /// Of all the curves that were drawn. Those that the method never saw are unassigned.
    pub(super) partition: Partition,
    /// β, for a method that estimates it.
    pub(super) direction: Option<Vec<f64>>,
    /// The named numbers, as it gave them.
    pub(super) values: Vec<(String, f64)>,
    pub(super) estimates: Estimates,
    pub(super) message: String,
    pub(super) overhead: Overhead,
}

impl Answer {
    pub(super) fn of(partition: Partition) -> Self {
        Self {
            partition,
            direction: None,
            values: Vec::new(),
            estimates: Estimates::default(),
            message: String::new(),
            overhead: Overhead::default(),
        }
    }
}

pub(super) struct Question<'a> {
    pub(super) drawn: &'a Drawn,
    pub(super) smooth: Result<&'a SmoothData<'a>, &'a Fault>,
    pub(super) seed: u64,
    pub(super) programs: &'a Programs,
}

impl Question<'_> {
    pub(super) fn put_to(&self, method: &Method) -> Result<Answer, Fault> {
        let range = method.k.for_true(self.drawn.k);
        match &method.engine {
            Engine::Clusterer(clusterer) => self.cluster(&**clusterer, range, method.aligns),
            Engine::Outside(callee, terms) if range.start() == range.end() => {
                self.ask(callee, terms, *range.start())
            }
            Engine::Outside(callee, terms) => self.search_outside(range, callee, terms),
        }
    }

    fn smooth(&self) -> Result<&SmoothData<'_>, Fault> {
        self.smooth.map_err(Fault::clone)
    }

    fn cluster(
        &self,
        clusterer: &dyn Clusterer,
        range: RangeInclusive<usize>,
        aligns: bool,
    ) -> Result<Answer, Fault> {
        let data = &self.smooth()?.data;
        let cluster = |k| {
            // Whoever is stopping the run stores no outcome of this.
            if self.programs.must_stop() {
                return Err(FitError::Other("the study was stopped".into()));
            }
            if k == 1 && !aligns {
                return Clustering::from_labels(vec![0; data.curves().count()], 1, false);
            }
            checked(
                clusterer.cluster(data, k, self.seed)?,
                data.curves().count(),
                k,
            )
        };
        let clustering = match range.start() == range.end() {
            true => cluster(*range.start())?,
            false => self.search(range, cluster)?,
        };
        let labels = clustering.labels.iter().map(|&label| label as u8 + 1);
        Ok(Answer {
            estimates: aligned_means(&clustering, data.curves().space()),
            direction: clustering.effect.map(|effect| effect.direction),
            message: clustering.notes.join(" "),
            ..Answer::of(Partition {
                labels: self.drawn.padded(Input::Coordinates, labels.collect(), 0),
                ordered: clustering.ordered,
            })
        })
    }

    fn search(
        &self,
        range: RangeInclusive<usize>,
        cluster: impl Fn(usize) -> Result<Clustering, FitError> + Sync,
    ) -> Result<Clustering, Fault> {
        let mut search = search_k(&self.smooth()?.data, range, Threads::One, cluster)?;
        let mut chosen = search
            .candidates
            .swap_remove(search.choice.index)
            .clustering;
        chosen
            .notes
            .extend(search.shortened.map(|note| note.to_string()));
        Ok(chosen)
    }

    /// K is chosen on the smooth curves, even for a method that gets them raw.
    fn search_outside(
        &self,
        range: RangeInclusive<usize>,
        callee: &Callee,
        terms: &Terms,
    ) -> Result<Answer, Fault> {
        let (smooth, first) = (self.smooth()?.smooth, *range.start());
        // The search knows only labels, and the words of a fault.
        let outcomes = Mutex::new(Vec::new());
        let chosen = self.search(range, |k| {
            let outcome = self.ask(callee, terms, k);
            let labels = match &outcome {
                Ok(answer) => Ok(smooth.pick(&answer.partition.labels)),
                Err(fault) => Err(FitError::Other(fault.to_string())),
            };
            outcomes
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(outcome);
            let labels = labels?.into_iter().map(|label| usize::from(label) - 1);
            Clustering::from_labels(labels.collect(), k, terms.ordered)
        });
        let outcomes = outcomes
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        let mut answers: Vec<Answer> = outcomes.into_iter().collect::<Result<_, _>>()?;
        let overhead = Overhead {
            start_up: answers.iter().map(|answer| answer.overhead.start_up).sum(),
            is_cold: answers.iter().any(|answer| answer.overhead.is_cold),
        };
        let chosen = chosen?;
        let answer = answers.swap_remove(chosen.k - first);
        Ok(Answer {
            message: [vec![answer.message], chosen.notes].concat().join(" "),
            overhead,
            ..answer
        })
    }

    fn ask(&self, callee: &Callee, terms: &Terms, k: usize) -> Result<Answer, Fault> {
        let request = self
            .drawn
            .request(terms.input, k, self.seed, &terms.options)?;
        let is_raw = terms.input == Input::Raw;
        let (reply, overhead) = match callee {
            Callee::Program(launch) => method::ask(self.programs, launch, &request, is_raw)?,
            Callee::Function(function) => (function(&request)?, Overhead::default()),
        };
        let mut answer = accept(reply, &request, terms, self.drawn)?;
        if terms.input != Input::Coordinates && self.has_weighted_channels() {
            answer.message = format!("{UNWEIGHTED} {}", answer.message);
        }
        Ok(Answer { overhead, ..answer })
    }

    fn has_weighted_channels(&self) -> bool {
        self.smooth.is_ok_and(|smooth| {
            let channels = smooth.data.curves().space().channels();
            channels.iter().any(|channel| channel.scale() != 1.0)
        })
    }
}

/// A [`Clustering`]'s fields are open, and one from another crate may hold anything.
fn checked(clustering: Clustering, curves: usize, k: usize) -> Result<Clustering, FitError> {
    let labels = clustering.labels.len();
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
