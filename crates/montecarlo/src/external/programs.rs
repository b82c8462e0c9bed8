//! The running copies of a run's programs.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::command::Launch;
use super::process::{Process, TIMED_OUT, timed_out};
use super::wishes::Wishes;
use crate::cancel::Watch;
use crate::fault::{Fault, Reach};
use crate::streams::Key;

/// Keeps one copy of a program for each thread that needs it at once. They end when this does.
pub(crate) struct Programs {
    /// The longest unused comes first.
    idle: Mutex<Vec<(Key, Process)>>,
    most_idle: usize,
    watch: Watch,
}

/// A request, and its answer as it is being read.
pub(super) struct Exchange<'a> {
    programs: &'a Programs,
    launch: &'a Launch,
    process: Process,
    asked: Instant,
    /// How long it took to get a running copy.
    pub(super) start_up: Duration,
}

impl Programs {
    /// Whether the run that they serve has been told to stop.
    pub(crate) fn must_stop(&self) -> bool {
        self.watch.must_stop()
    }

    pub(crate) fn new(watch: &Watch, most_idle: usize) -> Self {
        Self {
            idle: Mutex::default(),
            most_idle,
            watch: watch.clone(),
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<(Key, Process)>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts a copy ahead of need, and fails if the program cannot start at all.
    pub(crate) fn try_out(&self, launch: &Launch) -> Result<(), Fault> {
        match self.take(launch) {
            Ok(process) => self.put_back(launch, process),
            Err(fault) if fault.reach == Reach::Study => return Err(fault),
            Err(_) => {}
        }
        Ok(())
    }

    fn take(&self, launch: &Launch) -> Result<Process, Fault> {
        let mut idle = self.idle();
        match idle
            .iter()
            .rposition(|(identity, _)| *identity == launch.identity)
        {
            Some(position) => Ok(idle.remove(position).1),
            None => {
                drop(idle);
                Process::start(launch, &self.watch)
            }
        }
    }

    fn put_back(&self, launch: &Launch, process: Process) {
        let mut idle = self.idle();
        idle.push((launch.identity, process));
        let spare = (idle.len() > self.most_idle).then(|| idle.remove(0));
        // Ending a program takes a while, which other threads need not wait for.
        drop(idle);
        drop(spare);
    }

    pub(super) fn open<'a>(&'a self, launch: &'a Launch) -> Result<Exchange<'a>, Fault> {
        let wanted = Instant::now();
        let process = self.take(launch)?;
        Ok(Exchange {
            programs: self,
            launch,
            process,
            asked: Instant::now(),
            start_up: wanted.elapsed(),
        })
    }
}

impl Drop for Programs {
    /// Lets them all finish side by side.
    fn drop(&mut self) {
        for (_, process) in self.idle().iter_mut() {
            process.close_input();
        }
    }
}

/// The first line of an answer, after its word and the seed.
pub(super) enum Opening {
    Answer(String),
    /// The program has no answer, and gives this reason.
    Error(String),
}

impl Opening {
    /// Reads a line that starts with `word` or `error`, and repeats the seed.
    pub(super) fn parse(line: &str, word: &str, seed: u32) -> Result<Self, Fault> {
        let (verdict, rest) = first_word(line);
        let (echo, rest) = first_word(rest);
        // R may print a round seed as 1e+05.
        let in_step = echo.parse() == Ok(f64::from(seed));
        match verdict {
            "error" if in_step => Ok(Opening::Error(rest.to_owned())),
            _ if in_step && verdict == word => Ok(Opening::Answer(rest.to_owned())),
            _ => Err(Fault::of_row(format!(
                "the program printed {:?} in place of `{word} SEED …`; other output belongs on \
                 standard error",
                format!("{:.60}", line.trim())
            ))),
        }
    }
}

impl Exchange<'_> {
    /// Sends a request, and returns the first line of its answer.
    pub(super) fn ask(&mut self, request: Vec<u8>) -> Result<String, Fault> {
        self.process.send(request);
        self.next_line()
    }

    pub(super) fn next_line(&mut self) -> Result<String, Fault> {
        self.process
            .next_line(self.asked, self.launch.timeout, &self.programs.watch)
    }

    /// A line of so many numbers, which are `what`.
    pub(super) fn next_numbers(&mut self, count: usize, what: &str) -> Result<Vec<f64>, Fault> {
        let number = |word: &str| {
            parse_number(word).ok_or_else(|| {
                Fault::of_row(format!(
                    "the program gave `{word:.20}` among {what}; give finite numbers, or NA"
                ))
            })
        };
        let line = self.next_line()?;
        let numbers: Vec<f64> = line
            .split_whitespace()
            .map(number)
            .collect::<Result<_, _>>()?;
        if numbers.len() != count {
            return Err(Fault::of_row(format!(
                "the program gave a line of {} numbers for {what}, in place of {count}",
                numbers.len()
            )));
        }
        Ok(numbers)
    }

    pub(super) fn wishes(&self) -> Wishes {
        self.process.wishes
    }

    /// A copy's first answer includes loading whatever it loads on first use.
    pub(super) fn is_first(&self) -> bool {
        !self.process.has_answered
    }

    /// What came before is part of the program's start.
    pub(super) fn grant(&mut self, wishes: Wishes) {
        self.process.wishes = wishes;
        self.process.take_message();
        self.start_up += self.asked.elapsed();
        self.asked = Instant::now();
    }

    /// Keeps the program for the next request, and returns what it printed to standard error.
    /// One that is out of step is dropped instead, or its next line would answer other data.
    pub(super) fn finish(mut self) -> String {
        let message = self.process.take_message();
        self.process.has_answered = true;
        self.programs.put_back(self.launch, self.process);
        message
    }

    /// Finishes after an `error` line.
    pub(super) fn fail(self, reason: &str) -> Fault {
        self.finish();
        Fault::of_row(format!("the program reported: {reason}"))
    }
}

pub(super) fn parse_number(word: &str) -> Option<f64> {
    word.parse().ok().or((word == "NA").then_some(f64::NAN))
}

/// A whole number from 1, which R may print as 1e+05.
pub(super) fn parse_count(word: &str) -> Option<usize> {
    let number: f64 = word.parse().ok()?;
    (number.fract() == 0.0 && number >= 1.0).then_some(number as usize)
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// Whether a failed row's message says that it ran out of another time limit than this one.
pub(crate) fn met_other_limit(message: &str, timeout: f64) -> bool {
    is_time_out(message) && message != timed_out(timeout).message
}

/// Whether a failed row's message is of running out of time.
pub(crate) fn is_time_out(message: &str) -> bool {
    message.starts_with(TIMED_OUT)
}
