//! The threads of a unit: how many work, and how they share its tasks.

use super::record::BLOCK_BYTES;
use crate::enumerate::{Tally, Work};
use crate::{Result, parallel};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The steps of a unit, for its monitor.
pub(super) const STEPS: u64 = 1 << 40;

/// A disk or a file server does best with requests of a few megabytes.
const MOST_BLOCKS_AT_ONCE: u64 = 16;

/// How a unit divides its memory.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The threads that work: all of the pool's, unless their buffers would take more than a third of the memory.
    pub threads: usize,
    /// The parents' blocks that a thread reads together. It is one where memory is tight, and in a level so small that
    /// longer tasks would leave threads idle at its end.
    pub blocks_at_once: usize,
    /// The bytes that are left for the table.
    pub room: u64,
}

impl Budget {
    /// `buffer_bytes` is what so many threads need, with one block each.
    pub fn new(work: &Work, buffer_bytes: fn(usize) -> u64) -> Self {
        let is_affordable = |&threads: &usize| buffer_bytes(threads) <= work.memory / 3;
        let threads = (1..=rayon::current_num_threads()).rfind(is_affordable).unwrap_or(1);

        // A block ends with the record that passes its size, so it gets twice the room.
        let for_one_more = (threads * 2 * BLOCK_BYTES) as u64;
        let affordable = (work.memory / 64 / for_one_more).min(MOST_BLOCKS_AT_ONCE) as usize;
        let blocks_at_once = affordable.min(work.parents.count() / (64 * threads)).max(1);

        let buffers = buffer_bytes(threads) + (blocks_at_once as u64 - 1) * for_one_more;
        Self { threads, blocks_at_once, room: work.memory.saturating_sub(buffers) }
    }
}

/// Numbered tasks for threads that each keep a workspace, which rayon's own splitting would build again and again.
pub(super) struct Queue {
    next: AtomicUsize,
    tasks: usize,
}

impl Queue {
    pub fn new(tasks: usize) -> Self {
        Self { next: AtomicUsize::new(0), tasks }
    }

    /// Runs `work` once on each of `threads` threads, or of as many as have something to do.
    pub fn on_threads<T: Send>(&self, threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
        parallel::map(0..threads.min(self.tasks), |_| work())
    }

    /// Does tasks until none is left. An error takes the rest away from the other threads too.
    pub fn run_until_empty<E>(&self, work: impl FnMut(usize) -> Result<(), E>) -> Result<(), E> {
        let tasks = std::iter::repeat_with(|| self.next.fetch_add(1, Relaxed));
        tasks
            .take_while(|&task| task < self.tasks)
            .try_for_each(work)
            .inspect_err(|_| self.next.store(self.tasks, Relaxed))
    }
}

/// Consumes the entries of a full table, on one thread. Below the top level it stores them; at the top it finishes them.
pub(super) trait Consumer<Entry> {
    /// The most entries that one call of [`Self::consume`] is given.
    const AT_ONCE: usize;

    /// Returns the sums of these entries.
    fn consume(&mut self, entries: &[Entry], work: &Work) -> Result<Tally>;
}

/// Gives all entries to one drain for each thread, and advances the monitor by `steps` on the way.
pub(super) fn consume_all<Entry: Sync, D: Consumer<Entry>>(
    entries: &[Entry],
    new_drain: impl Fn() -> D + Sync,
    threads: usize,
    work: &Work,
    steps: u64,
) -> Result<Tally> {
    // A small table is cut more finely, so that every thread finds work, here and among the blocks that it makes.
    let task_length = (entries.len() / (16 * threads)).clamp(1, D::AT_ONCE);
    let tasks: Vec<_> = entries.chunks(task_length).collect();
    let queue = Queue::new(tasks.len());
    let one_thread = || -> Result<Tally> {
        let mut drain = new_drain();
        let mut tally = Tally::default();
        queue.run_until_empty(|task| {
            tally.merge(&drain.consume(tasks[task], work)?);
            work.monitor.advance(steps / tasks.len() as u64)
        })?;
        Ok(tally)
    };
    let mut tally = Tally::default();
    for part in queue.on_threads(threads, one_thread) {
        tally.merge(&part?);
    }
    Ok(tally)
}
