//! How one unit uses its threads, in both the totals and the counts by ones.
//!
//! A [`Budget`] divides the unit's memory between the threads' buffers and the hash table. A [`Queue`] hands numbered
//! work items to the threads. When the table is filled, [`consume_all`] gives its entries to one [`Consumer`] on each
//! thread.

use super::record::BLOCK_BYTES;
use crate::enumerate::{Tally, Work};
use crate::{Result, parallel};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The number of steps into which a unit's progress is divided for its monitor.
pub(super) const STEPS: u64 = 1 << 40;

/// The most blocks that are read in one request. A disk or a file server does best with requests of a few megabytes.
const MAX_BLOCKS_AT_ONCE: u64 = 16;

/// How a unit divides its memory.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The threads that work: all of the pool's, unless their buffers would take more than a third of the memory.
    pub threads: usize,
    /// How many blocks of parents a thread reads in one request. It is one if memory is tight, or if the level is so
    /// small that longer work items would leave threads idle at its end.
    pub blocks_at_once: usize,
    /// The bytes that are left for the table.
    pub table_bytes: u64,
}

impl Budget {
    /// `buffer_bytes(t)` is the memory that t threads need for their buffers, when each reads one block at a time.
    pub fn new(work: &Work, buffer_bytes: fn(usize) -> u64) -> Self {
        let is_affordable = |&threads: &usize| buffer_bytes(threads) <= work.memory / 3;
        let threads = (1..=rayon::current_num_threads()).rfind(is_affordable).unwrap_or(1);

        // A block may exceed `BLOCK_BYTES` by its last record, so each is allowed twice that size.
        let for_one_more = (threads * 2 * BLOCK_BYTES) as u64;
        let affordable = (work.memory / 64 / for_one_more).min(MAX_BLOCKS_AT_ONCE) as usize;
        let blocks_at_once = affordable.min(work.parents.count() / (64 * threads)).max(1);

        let buffers = buffer_bytes(threads) + (blocks_at_once as u64 - 1) * for_one_more;
        Self { threads, blocks_at_once, table_bytes: work.memory.saturating_sub(buffers) }
    }
}

/// A queue of numbered work items. With it, each thread builds its workspace once, whereas rayon's own splitting would
/// build it again and again.
pub(super) struct Queue {
    next: AtomicUsize,
    items: usize,
}

impl Queue {
    pub fn new(items: usize) -> Self {
        Self { next: AtomicUsize::new(0), items }
    }

    /// Runs `work` once on each of `threads` threads, or on fewer if there are fewer work items.
    pub fn on_threads<T: Send>(&self, threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
        parallel::map(0..threads.min(self.items), |_| work())
    }

    /// Calls `work` on work items until none is left. An error empties the queue, so that the other threads stop too.
    pub fn run_until_empty<E>(&self, work: impl FnMut(usize) -> Result<(), E>) -> Result<(), E> {
        let items = std::iter::repeat_with(|| self.next.fetch_add(1, Relaxed));
        items
            .take_while(|&item| item < self.items)
            .try_for_each(work)
            .inspect_err(|_| self.next.store(self.items, Relaxed))
    }
}

/// Consumes the entries of a full table, on one thread. Below the top level it stores them; at the top it finishes them.
pub(super) trait Consumer<Entry> {
    /// The most entries that one call of [`Self::consume`] is given.
    const AT_ONCE: usize;

    /// Returns the sums of these entries.
    fn consume(&mut self, entries: &[Entry], work: &Work) -> Result<Tally>;
}

/// Divides the entries between one consumer on each thread, and returns their merged sums. It advances the monitor by
/// `steps` on the way.
pub(super) fn consume_all<Entry: Sync, D: Consumer<Entry>>(
    entries: &[Entry],
    new_consumer: impl Fn() -> D + Sync,
    threads: usize,
    work: &Work,
    steps: u64,
) -> Result<Tally> {
    // A small table is split into shorter work items, so that every thread has work, both here and when the next level
    // reads the blocks that are written here.
    let item_length = (entries.len() / (16 * threads)).clamp(1, D::AT_ONCE);
    let items: Vec<_> = entries.chunks(item_length).collect();
    let queue = Queue::new(items.len());
    let one_thread = || -> Result<Tally> {
        let mut consumer = new_consumer();
        let mut tally = Tally::default();
        queue.run_until_empty(|item| {
            tally.merge(&consumer.consume(items[item], work)?);
            work.monitor.advance(steps / items.len() as u64)
        })?;
        Ok(tally)
    };
    let mut tally = Tally::default();
    for part in queue.on_threads(threads, one_thread) {
        tally.merge(&part?);
    }
    Ok(tally)
}
