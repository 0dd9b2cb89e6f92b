//! The threads of a call.
//!
//! Rayon's global pool is never used: a forked child would inherit it without its threads, and wait for ever. Nor
//! do two calls share a pool, since a short call would queue behind a long one.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// As much as the main thread of the executable has.
const STACK_BYTES: usize = 8 << 20;

/// The pool of the last call, kept so that a loop of small calls starts no threads.
static IDLE: Mutex<Option<Pool>> = Mutex::new(None);

/// Threads that one call has to itself.
pub struct Pool {
    threads: ThreadPool,
    /// The number that was asked for; `None` is one for each core.
    wanted: Option<usize>,
    /// The process in which the threads exist.
    process: u32,
}

/// Python forks only while it holds the GIL. This lock is taken only under the GIL, so no child inherits it locked.
fn idle(_: Python<'_>) -> MutexGuard<'static, Option<Pool>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    /// The idle pool if it fits, or else a new one.
    pub fn take(py: Python<'_>, wanted: Option<usize>) -> PyResult<Self> {
        let process = std::process::id();
        if let Some(pool) = idle(py).take() {
            if pool.process != process {
                // Dropping it would take locks that the parent's threads may have held at the fork.
                std::mem::forget(pool);
            } else if pool.wanted == wanted {
                return Ok(pool);
            }
        }
        let builder = ThreadPoolBuilder::new().num_threads(wanted.unwrap_or(0));
        match builder.stack_size(STACK_BYTES).build() {
            Ok(threads) => Ok(Self { threads, wanted, process }),
            Err(cause) => Err(PyRuntimeError::new_err(format!("cannot start threads: {cause}"))),
        }
    }

    /// Starts `work`, whose parallel parts then use this pool.
    pub fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        self.threads.spawn(work);
    }

    /// Keeps the pool for the next call. Its work must have ended.
    pub fn put_back(self, py: Python<'_>) {
        *idle(py) = Some(self);
    }
}

/// The cores that this process may use.
#[pyfunction]
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
