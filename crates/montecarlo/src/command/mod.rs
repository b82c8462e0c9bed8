//! A user's program as a method. `docs/adding-a-method.md` describes the protocol.

mod process;

use std::fmt::Write;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use clusterers::{Clusterer, Clustering, CurveSet, Dataset, FitError};
use process::Process;

/// How to start a program and talk to it.
#[derive(Debug)]
pub(crate) struct Launch {
    pub(crate) program: PathBuf,
    pub(crate) arguments: Vec<String>,
    pub(crate) directory: PathBuf,
    pub(crate) ordered: bool,
    /// Send each curve's values at this many times, in place of its coordinates.
    pub(crate) grid: Option<usize>,
    pub(crate) timeout: Duration,
}

/// Keeps one running copy of the program for each thread that needs it at once.
pub(crate) struct External {
    launch: Launch,
    idle: Mutex<Vec<Process>>,
}

impl External {
    pub(crate) fn new(launch: Launch) -> Self {
        Self {
            launch,
            idle: Mutex::default(),
        }
    }

    fn idle(&self) -> std::sync::MutexGuard<'_, Vec<Process>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn request(&self, curves: &CurveSet, k: usize, seed: u64) -> String {
        let space = curves.space();
        let times = self.launch.grid.map(|points| space.basis().grid(points));
        let width = self.launch.grid.unwrap_or(curves.dimension());
        let mut request = format!("data {} {width} {k} {seed}\n", curves.count());
        for curve in curves.iter() {
            let values = times.as_ref().map(|times| space.evaluate(curve, times));
            for (index, value) in values.as_deref().unwrap_or(curve).iter().enumerate() {
                let end = if index + 1 == width { '\n' } else { ' ' };
                let _ = write!(request, "{value:e}{end}");
            }
        }
        request
    }
}

impl Clusterer for External {
    fn cluster(&self, data: &Dataset<'_>, k: usize, seed: u64) -> Result<Clustering, FitError> {
        // Small enough for R's set.seed.
        let seed = seed >> 33;
        let waiting = self.idle().pop();
        let mut process = waiting
            .map_or_else(|| Process::start(&self.launch), Ok)
            .map_err(FitError::Other)?;
        let request = self.request(data.curves(), k, seed);
        let reply = process
            .exchange(request, self.launch.timeout)
            .map_err(FitError::Other)?;

        // A program that is out of step is dropped, or its next line would answer other data.
        let (verdict, rest) = split_reply(&reply, seed).ok_or_else(|| {
            FitError::Other(format!(
                "the program printed {:?} in place of `labels SEED …`; other output belongs on \
                 standard error",
                reply.trim().chars().take(60).collect::<String>()
            ))
        })?;
        self.idle().push(process);
        if verdict == "error" {
            return Err(FitError::Other(format!("the program reported: {rest}")));
        }
        let labels = parse_labels(rest, data.curves().count(), k).map_err(FitError::Other)?;
        Clustering::from_labels(labels, k, self.launch.ordered)
    }
}

fn split_reply(reply: &str, seed: u64) -> Option<(&str, &str)> {
    let (verdict, rest) = reply.trim().split_once(char::is_whitespace)?;
    let rest = rest.trim_start();
    let (echo, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
    // R may print a round seed as 1e+05.
    let in_step = echo.parse() == Ok(seed as f64);
    (in_step && ["labels", "error"].contains(&verdict)).then_some((verdict, rest))
}

fn parse_labels(text: &str, count: usize, k: usize) -> Result<Vec<usize>, String> {
    let label = |word: &str| match word.parse::<usize>() {
        Ok(label) if (1..=k).contains(&label) => Ok(label - 1),
        _ => Err(format!(
            "the program gave the label `{word:.20}`; labels run from 1 to {k}"
        )),
    };
    let labels: Vec<usize> = text
        .split_whitespace()
        .map(label)
        .collect::<Result<_, _>>()?;
    if labels.len() != count {
        return Err(format!(
            "the program gave {} labels for {count} curves",
            labels.len()
        ));
    }
    Ok(labels)
}
