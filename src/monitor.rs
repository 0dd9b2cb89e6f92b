//! Progress and cancellation of long work.

use crate::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How often paused work looks whether it may go on.
const PAUSE_STEP: Duration = Duration::from_millis(50);

/// Shared between a long computation and whoever watches it. Clones refer to the same work.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    paused: Arc<AtomicBool>,
    steps: Arc<Steps>,
}

#[derive(Debug, Default)]
struct Steps {
    done: AtomicU64,
    total: AtomicU64,
    /// The parts that are under way, each with the number of these steps that it stands for.
    parts: Mutex<Vec<(Arc<Steps>, u64)>>,
}

impl Steps {
    fn parts(&self) -> MutexGuard<'_, Vec<(Arc<Self>, u64)>> {
        self.parts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fraction(&self) -> f64 {
        let parts = self.parts();
        let in_parts: f64 = parts.iter().map(|(part, steps)| part.fraction() * *steps as f64).sum();
        let done = self.done.load(Relaxed) as f64 + in_parts;
        (done / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }
}

impl Monitor {
    /// A monitor of work that has not begun.
    pub fn new() -> Self {
        Self::default()
    }

    /// A monitor that is cancelled when `flag` is set, for instance by a signal handler.
    pub fn cancelled_by(flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: flag, ..Self::default() }
    }

    /// A monitor for one part of the work: cancelled with this one, but with progress of its own.
    pub fn part(&self) -> Self {
        Self { steps: Arc::default(), ..self.clone() }
    }

    /// Runs `work` as so many steps of the current stage. It gets a monitor of its own, whose progress shows in this one.
    #[doc(hidden)]
    pub fn run_part<T>(&self, steps: u64, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let part = self.part();
        self.steps.parts().push((part.steps.clone(), steps));
        let result = work(&part);
        // The lock is held until the steps are recorded, so that a watcher sees them neither twice nor not at all.
        let mut parts = self.steps.parts();
        parts.retain(|(other, _)| !Arc::ptr_eq(other, &part.steps));
        let value = result?;
        self.steps.done.fetch_add(steps, Relaxed);
        // Paused work waits in the check, and must not keep a watcher waiting too.
        drop(parts);
        self.check().map(|()| value)
    }

    /// Asks the work to stop. It returns [`Error::Cancelled`] soon after.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Paused work waits in its next [`Self::check`], until it is let go or cancelled.
    #[doc(hidden)]
    pub fn set_paused(&self, paused: bool) {
        self.paused.store(paused, Relaxed);
    }

    /// Fails once the work is cancelled.
    pub fn check(&self) -> Result<()> {
        while self.paused.load(Relaxed) && !self.cancelled.load(Relaxed) {
            std::thread::sleep(PAUSE_STEP);
        }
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
        self.steps.fraction()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_progress_of_a_part_shows_in_the_whole() {
        let whole = Monitor::new();
        whole.begin(4);
        let halfway = whole.run_part(2, |part| {
            part.begin(10);
            part.advance(5).map(|()| whole.fraction())
        });
        assert_eq!((halfway.unwrap(), whole.fraction()), (0.25, 0.5));
        let cancelled = whole.run_part(2, |part| {
            whole.cancel();
            part.check()
        });
        assert!(matches!(cancelled, Err(Error::Cancelled)));
    }
}
