//! Computing without the GIL, while Python's own thread stays awake to Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;

use crate::errors::bad_input;

const MAX_THREADS: usize = 1024;
/// As much as the command's threads have.
const STACK_BYTES: usize = 8 << 20;
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// Gives `work` a pool, and its outcome to `report`. There is one thread per core by default.
///
/// No pool outlives its work, since a forked process would inherit it without its threads.
pub(crate) fn start<T>(
    threads: Option<usize>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
    report: impl FnOnce(PyResult<T>) + Send + 'static,
) -> PyResult<()> {
    if threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
        return Err(bad_input(format!(
            "`threads` must be from 1 to {MAX_THREADS}"
        )));
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(STACK_BYTES)
        .build()
        .map_err(|cause| PyOSError::new_err(format!("cannot start threads: {cause}")))?;
    pool.spawn(|| {
        let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let message = montecarlo::panic_message(&*panic);
            Err(PyRuntimeError::new_err(format!(
                "internal error, which is a bug in kmodels: {message}"
            )))
        });
        report(outcome);
    });
    Ok(())
}

/// Waits for `work`. After Ctrl-C it runs to its end unheard, so it must not leave files half done.
pub(crate) fn compute<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (sender, mut inbox) = Inbox::new();
    start(threads, work, move |outcome| drop(sender.send(outcome)))?;
    loop {
        match inbox.wait_briefly(py) {
            Some(outcome) => return outcome,
            None => py.check_signals()?,
        }
    }
}

/// Where Python's thread hears from the pool.
pub(crate) struct Inbox<T>(Receiver<T>);

impl<T: Send> Inbox<T> {
    pub(crate) fn new() -> (Sender<T>, Self) {
        let (sender, receiver) = mpsc::channel();
        (sender, Self(receiver))
    }

    /// The next message, unless it is time to check for signals first.
    pub(crate) fn wait_briefly(&mut self, py: Python<'_>) -> Option<T> {
        let receiver = &mut self.0;
        py.detach(move || receiver.recv_timeout(BETWEEN_SIGNAL_CHECKS).ok())
    }
}
