//! How many threads a run can use within its memory limit.
//!
//! It is not enough to let only a few threads of a large pool work at a time. The allocator keeps what a thread has
//! freed for that thread, so every thread that has ever worked goes on holding its buffers. A run under a tight limit
//! therefore moves to a smaller pool, whose threads do all of its work.

use super::task::Task;
use crate::enumerate::Level;
use crate::{Error, Result};

/// The buffers of all threads may take the memory divided by this. The rest is for the hash table.
const BUFFER_DIVISOR: u64 = 4;

/// A thread is charged at least the address space of its stack.
const MIN_THREAD_BYTES: u64 = 2 << 20;

impl Task {
    /// Runs `work` on as many threads as `available` bytes afford: on the current rayon pool, or else on a smaller one.
    pub(super) fn on_affordable_threads<T: Send>(
        &self,
        available: u64,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<T> {
        on_threads(self.affordable_threads(available)?, work)?
    }

    /// The number of threads whose buffers fit, which is at least one and at most the size of the current pool.
    fn affordable_threads(&self, available: u64) -> Result<usize> {
        let for_buffers = available / BUFFER_DIVISOR;
        let most = (for_buffers / MIN_THREAD_BYTES).clamp(1, rayon::current_num_threads() as u64);
        let fits = |level: &Level| level.memory <= for_buffers;
        if most == 1 || self.enumerator().levels().iter().all(fits) {
            return Ok(most as usize);
        }
        // Each method estimates its memory for the current pool, so two pools show what a further thread adds.
        let levels_on_most = on_threads(most as usize, || self.enumerator().levels())?;
        let levels_on_one = on_threads(1, || self.enumerator().levels())?;
        let pairs = levels_on_most.iter().zip(&levels_on_one);
        let added = pairs.map(|(on_most, on_one)| on_most.memory.saturating_sub(on_one.memory));
        let thread_bytes = (added.max().unwrap_or(0) / (most - 1)).max(1);
        Ok((for_buffers / thread_bytes).clamp(1, most) as usize)
    }
}

/// Runs `work` on a pool of `threads` threads, which is the current one if that has so many.
fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    if threads == rayon::current_num_threads() {
        return Ok(work());
    }
    match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => Ok(pool.install(work)),
        Err(cause) => {
            Err(Error::Unavailable(format!("{threads} threads cannot be started: {cause}")))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::canon::Native;
    use crate::run::plan::available_under;
    use std::sync::Arc;

    fn working_threads(task: &Task, available: u64) -> usize {
        task.on_affordable_threads(available, || Ok(rayon::current_num_threads())).unwrap()
    }

    #[test]
    fn each_method_works_on_no_more_threads_than_its_memory_affords() {
        let tasks = [
            Task::by_ones(9).unwrap(),
            Task::totals(9).unwrap(),
            Task::classes(8, Arc::new(Native::default())).unwrap(),
            Task::entries(6, &"-1,0,1".parse().unwrap()).unwrap(),
        ];
        let check = || {
            for task in &tasks {
                assert_eq!(working_threads(task, u64::MAX), 64);
                assert!((2..=9).contains(&working_threads(task, 80_000_000)));
                assert_eq!(working_threads(task, 0), 1);
            }
            // A thread of a count by ones has buffers of 5 MB.
            assert_eq!(working_threads(&tasks[0], 80_000_000), 4);
        };
        on_threads(64, check).unwrap();
    }

    #[test]
    fn idle_threads_count_against_the_memory_limit() {
        let available_on = |threads| on_threads(threads, || available_under(100_000_000)).unwrap();
        assert_eq!(available_on(2), 84_000_000);
        assert!(available_on(64) < 80_000_000);
    }
}
