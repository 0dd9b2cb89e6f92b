//! One unit of work: gather a bucket's flats from all parents, then store or finish them.

use super::arena::Arena;
use super::bucket::{Bucket, Part};
use super::finish::{self, finisher};
use super::push::{Drain, Halt, INDEX_BYTES, Layout, OUTBOX_WORDS, Push, Pusher, Table};
use super::record;
use super::weights::{POWERS, add_to_check};
use crate::Result;
use crate::enumerate::{Tally, Work};
use num_bigint::BigUint;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The steps of a unit, for its monitor.
const STEPS: u64 = 1 << 40;

/// Blocks end at about this size, and sooner in a small level, so that every thread finds work.
const BLOCK_BYTES: usize = 200_000;
const FLATS_A_TASK: usize = 128;

/// Enough for threads to meet seldom. Past the limit, the outboxes would cost more than the waiting.
fn shards(threads: usize) -> usize {
    (4 * threads).min(256)
}

/// What the threads need beside the table: outboxes, part-used chunks of the arena, blocks and the finisher's buffers.
pub(super) fn scratch_bytes(threads: usize) -> u64 {
    (threads * (shards(threads) * 6 * 8 * OUTBOX_WORDS + 3_000_000) + 4_000_000) as u64
}

/// The threads that work: all of the pool's, unless their scratch would take more than a third of the memory.
fn threads(memory: u64) -> usize {
    (1..=rayon::current_num_threads())
        .rfind(|&threads| scratch_bytes(threads) <= memory / 3)
        .unwrap_or(1)
}

/// A bucket of one level.
pub(super) struct Gathering<'a> {
    pub layout: Layout,
    pub bucket: Bucket,
    /// The expected size of its table.
    pub bytes: u64,
    pub arena: &'a Arena,
    pub work: &'a Work<'a>,
}

impl Gathering<'_> {
    /// A bucket that outgrows the memory is taken in parts, each at the cost of another pass over the parents.
    pub fn run(&self) -> Result<Tally> {
        let (Work { memory, monitor, .. }, layout) = (self.work, self.layout);
        let room = memory.saturating_sub(scratch_bytes(threads(*memory)));
        // Reserving is free, but a system may refuse to reserve far more than it has.
        let room = room.min((8 * self.bytes).max(1 << 32));
        let entry = 8 * layout.words(1) as u64;
        let arena_bytes = room / (entry + INDEX_BYTES as u64) * entry;
        let count = (self.bytes / room.max(1) + 1).min(Part::MOST.into()) as u32;

        monitor.begin(STEPS);
        let mut parts: Vec<_> = (0..count).map(|index| Part { index, count }).collect();
        let (mut tally, mut arena) = (Tally::default(), self.arena.take(arena_bytes as usize)?);
        while let Some(part) = parts.pop() {
            let table =
                Table::new(layout, bytemuck::cast_slice_mut(&mut arena), shards(threads(*memory)));

            let steps = STEPS / u64::from(part.count);
            let push_steps = if layout.codimension == 3 { steps / 4 } else { steps / 8 * 7 };
            match self.gather(&table, part, push_steps) {
                Ok(()) => {
                    let mut entries = table.into_entries();
                    finish::order(layout, &mut entries, self.work.isa);
                    tally.merge(&drain(layout, &entries, self.work, steps - push_steps)?);
                }
                Err(Halt::Full) if part.count < Part::MOST => parts.extend(part.halves()),
                Err(halt) => return Err(halt.into_error()),
            }
        }
        self.arena.give_back(arena);
        Ok(tally)
    }

    fn gather(&self, table: &Table, part: Part, steps: u64) -> Result<(), Halt> {
        let Work { parents, isa, monitor, .. } = self.work;
        let queue = Queue::new(parents.count());
        queue.threads(self.work.memory).try_for_each(|_| {
            let mut pusher = Pusher::new(table, &self.bucket, part);
            queue.drain(|block| {
                isa.run(Push(&mut pusher, &parents.read(block)?))?;
                Ok::<_, Halt>(monitor.advance(steps / parents.count() as u64)?)
            })?;
            pusher.flush()
        })
    }
}

/// Finishes the flats of the top level, and stores those of any other.
pub(super) fn drain(layout: Layout, entries: &[&[u64]], work: &Work, steps: u64) -> Result<Tally> {
    let top = layout.codimension == 3;
    let tasks: Vec<_> = entries
        .chunks((entries.len() / (16 * threads(work.memory))).clamp(1, FLATS_A_TASK))
        .collect();
    let queue = Queue::new(tasks.len());
    let thread = |_| {
        let mut drain = if top { finisher(layout) } else { Box::new(Storer::new(layout)) };
        queue.drain(|task| {
            drain.take(tasks[task], work)?;
            work.monitor.advance(steps / tasks.len() as u64)
        })?;
        Ok(drain.tally())
    };
    let mut tally = Tally { items: entries.len() as u64, ..Tally::default() };
    queue
        .threads(work.memory)
        .map(thread)
        .collect::<Result<Vec<_>>>()?
        .iter()
        .for_each(|part| tally.merge(part));
    Ok(tally)
}

struct Storer {
    layout: Layout,
    check: [u128; POWERS],
}

impl Storer {
    fn new(layout: Layout) -> Self {
        Self { layout, check: [0; POWERS] }
    }
}

impl Drain for Storer {
    fn take(&mut self, entries: &[&[u64]], work: &Work) -> Result<()> {
        let (mut block, mut plane, mut planes) = (Vec::new(), Vec::new(), Vec::new());
        for (index, entry) in entries.iter().enumerate() {
            let weights = self.layout.weights(entry);
            planes.clear();
            for power in weights.powers.clone() {
                weights.read(power, &mut plane);
                add_to_check(&mut self.check[power], &plane);
                planes.extend_from_slice(&plane);
            }
            record::write(
                &mut block,
                self.layout.cube,
                &self.layout.flat(entry),
                weights.powers,
                &planes,
            )?;
            if block.len() >= BLOCK_BYTES || index + 1 == entries.len() {
                work.sink.put([&block[..], &record::PADDING].concat())?;
                block.clear();
            }
        }
        Ok(())
    }

    fn tally(&self) -> Tally {
        Tally { weights: self.check.map(BigUint::from).into(), ..Tally::default() }
    }
}

/// Numbered tasks for threads that each keep a workspace, which rayon's own splitting would build again and again.
struct Queue {
    next: AtomicUsize,
    tasks: usize,
}

impl Queue {
    fn new(tasks: usize) -> Self {
        Self { next: AtomicUsize::new(0), tasks }
    }

    fn threads(&self, memory: u64) -> impl ParallelIterator {
        (0..threads(memory).min(self.tasks)).into_par_iter().with_max_len(1)
    }

    /// Does tasks until none is left. An error takes the rest away from the other threads too.
    fn drain<E>(&self, work: impl FnMut(usize) -> Result<(), E>) -> Result<(), E> {
        let tasks = std::iter::repeat_with(|| self.next.fetch_add(1, Relaxed));
        tasks
            .take_while(|&task| task < self.tasks)
            .try_for_each(work)
            .inspect_err(|_| self.next.store(self.tasks, Relaxed))
    }
}
