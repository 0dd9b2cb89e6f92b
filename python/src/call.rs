//! Running the library's work for Python: without the GIL, with progress, and open to Ctrl-C.
//!
//! Python handles signals only on its main thread, and only when it is asked to. So the work goes to other threads,
//! and the calling thread waits, waking now and then to ask.

use crate::error::exception;
use crate::pool::Pool;
use pivotless::Monitor;
use pyo3::exceptions::{PyRuntimeError, PyRuntimeWarning};
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// The time between two looks at the signals, and between two reports of progress.
const TICK: Duration = Duration::from_millis(100);

/// How long cancelled work is waited for. A step that cannot be interrupted then ends in the background.
const PATIENCE: Duration = Duration::from_millis(600);

/// How the caller wants a call to be run. It is read from a `_call.Call`.
#[derive(FromPyObject)]
pub struct Call<'py> {
    threads: Option<usize>,
    /// Hears the finished fraction of the work, and a description of the current step.
    tell: Bound<'py, PyAny>,
}

impl Call<'_> {
    /// Runs `work`, whose monitor gives the progress.
    pub fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Monitor) -> pivotless::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.run_attended(work, |monitor| self.report(monitor.fraction(), ""))
    }

    /// Runs `work`, and calls `attend` with the GIL at each tick. An error from `attend` cancels the work.
    pub fn run_attended<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Monitor) -> pivotless::Result<T> + Send + 'static,
        attend: impl Fn(&Monitor) -> PyResult<()>,
    ) -> PyResult<T> {
        let py = self.py();
        let monitor = Monitor::new();
        let workers_monitor = monitor.clone();
        let (sender, mut receiver) = mpsc::channel();
        let pool = Pool::take(py, self.threads)?;
        pool.spawn(move || {
            // A panic that left this closure would abort the interpreter.
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&workers_monitor)));
            // The caller is gone if it has lost patience.
            let _ = sender.send(outcome);
        });

        let outcome = loop {
            match wait(py, &mut receiver, TICK) {
                Ok(outcome) => break outcome,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the work ended without a result"));
                }
            }
            if let Err(interruption) = py.check_signals().and_then(|()| attend(&monitor)) {
                monitor.cancel();
                let _ = wait(py, &mut receiver, PATIENCE);
                return Err(interruption);
            }
        };
        pool.put_back(py);
        outcome.unwrap_or_else(|panic| resume_unwind(panic)).map_err(exception)
    }

    /// Tells the caller how far the work has come.
    pub fn report(&self, fraction: f64, description: &str) -> PyResult<()> {
        self.tell.call1((fraction, description)).map(drop)
    }

    /// Raises a `RuntimeWarning` at the user's own line.
    pub fn warn(&self, message: &str) -> PyResult<()> {
        let category = self.py().get_type::<PyRuntimeWarning>();
        // Level 1 is the package's function that made this call.
        self.py().import("warnings")?.call_method1("warn", (message, category, 2)).map(drop)
    }

    fn py(&self) -> Python<'_> {
        self.tell.py()
    }
}

/// Waits without the GIL. The receiver is borrowed mutably because only such a borrow of it is `Send`.
fn wait<T: Send>(
    py: Python<'_>,
    receiver: &mut Receiver<T>,
    limit: Duration,
) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(limit))
}
