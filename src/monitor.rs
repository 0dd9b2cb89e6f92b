//! Progress and cancellation of long work.

use crate::{Error, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Shared between a long computation and whoever watches it. Clones refer to the same work.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    steps: Arc<Steps>,
}

#[derive(Debug, Default)]
struct Steps {
    done: AtomicU64,
    total: AtomicU64,
}

impl Monitor {
    /// A monitor of work that has not begun.
    pub fn new() -> Self {
        Self::default()
    }

    /// A monitor that is cancelled when `flag` is set, for instance by a signal handler.
    pub fn cancelled_by(flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: flag, steps: Arc::default() }
    }

    /// A monitor for one part of the work: cancelled with this one, but with progress of its own.
    pub fn part(&self) -> Self {
        Self::cancelled_by(self.cancelled.clone())
    }

    /// Asks the work to stop. It returns [`Error::Cancelled`] soon after.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Fails once the work is cancelled.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Starts a stage of `total` steps.
    pub fn begin(&self, total: u64) {
        self.steps.done.store(0, Relaxed);
        self.steps.total.store(total, Relaxed);
    }

    /// Records finished steps, and fails once the work is cancelled.
    pub fn advance(&self, steps: u64) -> Result<()> {
        self.steps.done.fetch_add(steps, Relaxed);
        self.check()
    }

    /// The finished share of the current stage, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        let done = self.steps.done.load(Relaxed);
        let total = self.steps.total.load(Relaxed).max(1);
        (done as f64 / total as f64).min(1.0)
    }
}
