//! Python's functions as a study's methods, sources and metrics.
//!
//! They run on the thread that called `simulate`, one at a time. Ctrl-C reaches them there, and
//! Python's global random numbers can be seeded for each call.

use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

use montecarlo::{DataSource, Draw, Fault, MetricInput, Reply, Request, Sample, StudyBuilder};
use pyo3::prelude::*;
use serde_json::Value;

use crate::curves::{Packed, bytes, unpack};

type Covariates = Vec<(String, Vec<f64>)>;
type Rows = Vec<Vec<f64>>;

/// What a study's pool tells Python's thread.
pub(crate) enum Message<Outcome> {
    /// Run this. An error stops the study, and is raised.
    Call(Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>),
    Done(PyResult<Outcome>),
}

/// A name, a version and a function, which returns its answer or the reason why its row failed.
#[derive(FromPyObject)]
struct Named(String, String, Py<PyAny>);

/// The methods, the generators and the metrics.
#[derive(FromPyObject)]
pub(crate) struct Functions(Vec<Named>, Vec<Named>, Vec<Named>);

impl Functions {
    pub(crate) fn generators(&self) -> Vec<String> {
        self.1.iter().map(|named| named.0.clone()).collect()
    }

    pub(crate) fn add_to<Outcome: Send + 'static>(
        self,
        mut builder: StudyBuilder,
        python: &Sender<Message<Outcome>>,
    ) -> StudyBuilder {
        let Self(methods, generators, metrics) = self;
        for method in methods {
            builder = method.add_as_method(builder, python);
        }
        for generator in generators {
            builder = generator.add_as_source(builder, python);
        }
        for metric in metrics {
            builder = metric.add_as_metric(builder, python);
        }
        builder
    }
}

impl Named {
    fn add_as_method<Outcome: Send + 'static>(
        self,
        builder: StudyBuilder,
        python: &Sender<Message<Outcome>>,
    ) -> StudyBuilder {
        let Self(name, version, function) = self;
        let remote = Remote::new(function, python);
        builder.function(&name, &version, move |request| remote.cluster(request))
    }

    fn add_as_metric<Outcome: Send + 'static>(
        self,
        builder: StudyBuilder,
        python: &Sender<Message<Outcome>>,
    ) -> StudyBuilder {
        let Self(name, version, function) = self;
        let remote = Remote::new(function, python);
        let measure =
            move |input: &MetricInput| remote.ask(Case::of(input), |returned| returned.extract());
        builder.metric(&name, &version, measure)
    }

    fn add_as_source<Outcome: Send + 'static>(
        self,
        builder: StudyBuilder,
        python: &Sender<Message<Outcome>>,
    ) -> StudyBuilder {
        let Self(name, version, function) = self;
        let remote = Arc::new(Remote::new(function, python));
        builder.source(&name, &version, move |_, options| {
            Ok(Box::new(Generator {
                remote: Arc::clone(&remote),
                options: Value::from(options.clone()).to_string(),
            }))
        })
    }
}

/// A function, as the pool's threads see it.
struct Remote<Outcome> {
    function: Arc<Py<PyAny>>,
    python: Sender<Message<Outcome>>,
}

impl<Outcome> Remote<Outcome> {
    fn new(function: Py<PyAny>, python: &Sender<Message<Outcome>>) -> Self {
        Self {
            function: Arc::new(function),
            python: python.clone(),
        }
    }

    /// Has Python's thread call the function with `question`, and `read` what it returns.
    fn ask<Answer: Send + 'static>(
        &self,
        question: impl for<'py> IntoPyObject<'py> + Send + 'static,
        read: fn(&Bound<'_, PyAny>) -> PyResult<Answer>,
    ) -> Result<Answer, Fault> {
        let (sender, receiver) = mpsc::channel();
        let function = Arc::clone(&self.function);
        let call = move |py: Python<'_>| {
            let returned = function.bind(py).call1((question,))?;
            let answer = match returned.extract::<String>() {
                Ok(reason) => Err(Fault::of_row(reason)),
                Err(_) => Ok(read(&returned)?),
            };
            let _ = sender.send(answer);
            Ok(())
        };
        let _ = self.python.send(Message::Call(Box::new(call)));
        // A call that is dropped unanswered must leave no failed row behind.
        let stopped = |_| Err(Fault::of_study("the study was stopped"));
        receiver.recv().unwrap_or_else(stopped)
    }

    fn cluster(&self, request: &Request) -> Result<Reply, Fault> {
        self.ask(Question::of(request), |returned| {
            let mut reply = Reply::new(returned.get_item("labels")?.extract()?);
            reply.message = returned.get_item("message")?.extract()?;
            reply.values = returned.get_item("values")?.extract()?;
            reply.means = returned.get_item("means")?.extract()?;
            reply.mean_times = returned.get_item("mean_times")?.extract()?;
            reply.memberships = returned.get_item("memberships")?.extract()?;
            Ok(reply)
        })
    }
}

#[derive(IntoPyObject)]
struct Question {
    width: usize,
    values: Vec<u8>,
    times: Vec<u8>,
    channels: Vec<(String, usize)>,
    covariates: Covariates,
    known: Vec<Option<f64>>,
    k: usize,
    seed: u32,
    options: String,
}

impl Question {
    fn of(request: &Request) -> Self {
        Self {
            width: request.width,
            values: bytes(&request.values),
            times: bytes(&request.times),
            channels: request.channels.clone(),
            covariates: request.covariates.clone(),
            known: request.known.clone(),
            k: request.k,
            seed: request.seed,
            options: Value::from(request.options.clone()).to_string(),
        }
    }
}

/// What a metric is given.
#[derive(IntoPyObject)]
struct Case {
    data: Question,
    truth: Vec<f64>,
    labels: Vec<usize>,
    values: Vec<(String, f64)>,
    means: Rows,
    true_means: Rows,
    mean_times: Vec<f64>,
    memberships: Rows,
}

impl Case {
    fn of(input: &MetricInput) -> Self {
        Self {
            data: Question::of(&input.data),
            truth: input.truth.clone(),
            labels: input.labels.clone(),
            values: input.values.clone(),
            means: input.means.clone(),
            true_means: input.true_means.clone(),
            mean_times: input.mean_times.clone(),
            memberships: input.memberships.clone(),
        }
    }
}

struct Generator<Outcome> {
    remote: Arc<Remote<Outcome>>,
    options: String,
}

impl<Outcome: Send> DataSource for Generator<Outcome> {
    fn draw(&self, draw: &mut Draw<'_>) -> Result<Sample, Fault> {
        // Below 2³¹, as a program's is.
        let seed = draw.seed() >> 33;
        self.remote.ask((seed, self.options.clone()), |returned| {
            let (channels, truth, covariates, means): (Vec<Packed>, Vec<f64>, Covariates, _) =
                returned.extract()?;
            let sample = Sample::of_subjects(unpack(channels)?, truth).with_means(means);
            Ok(
                (covariates.into_iter()).fold(sample, |sample, (name, values)| {
                    sample.with_covariate(name, values)
                }),
            )
        })
    }
}
