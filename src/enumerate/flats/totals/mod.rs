//! One unit of a total: gather a bucket's flats from all parents, then store or finish them.

mod check_sums;
mod entry;
mod finish;
mod index;
mod outbox;
mod part;
mod pass;
mod push;
mod store;
mod table;
#[cfg(test)]
mod tests;

pub(super) use entry::{Layout, Width};
pub(super) use part::KeySubset;
pub(super) use push::{Push, Pusher};
pub(super) use table::{Halt, INDEX_BYTES, Table};

use super::arena::Arena;
use super::bucket::Bucket;
use super::flat::Flat;
use super::goal::Goal;
use super::record::Validator;
use super::scan::Scan;
use super::threads::{self, Budget, STEPS};
use crate::Result;
use crate::enumerate::{Tally, Work};
use finish::Finisher;
use outbox::OUTBOX_WORDS;
use store::Store;

/// Enough for threads to meet seldom. Past the limit, the outboxes would cost more than the waiting.
fn shards(threads: usize) -> usize {
    (4 * threads).min(256)
}

/// What the threads need beside the table: outboxes, part-used chunks of the arena, blocks and the finisher's buffers.
pub(super) fn buffer_bytes(threads: usize) -> u64 {
    (threads * (shards(threads) * 6 * 8 * OUTBOX_WORDS + 3_000_000) + 4_000_000) as u64
}

/// Level 0: the span of the first row.
pub(super) fn root(layout: Layout, work: &Work) -> Result<Tally> {
    // The first row has used one column already, which may be either of the two outside a set.
    let mut plane = vec![2; layout.weight_vector_len - 1];
    plane.push(1);
    drain(layout, &[&layout.entry(&Flat::root(layout.cube), &plane)], 1, work, 0)
}

/// Finishes the flats of the top level, and stores those of any other.
pub(super) fn drain(
    layout: Layout,
    entries: &[&[u64]],
    threads: usize,
    work: &Work,
    steps: u64,
) -> Result<Tally> {
    if layout.codimension == 3 {
        threads::consume_all(entries, || Finisher::new(layout), threads, work, steps)
    } else {
        threads::consume_all(entries, || Store(layout), threads, work, steps)
    }
}

/// A bucket of a level above level 0.
pub(super) struct Gathering<'a> {
    pub layout: Layout,
    pub bucket: Bucket,
    /// The expected size of its table.
    pub bytes: u64,
    pub arena: &'a Arena,
    pub validator: &'a Validator,
    pub work: &'a Work<'a>,
}

impl Gathering<'_> {
    /// A bucket that outgrows the memory is taken in parts, each at the cost of another pass over the parents.
    pub fn run(&self) -> Result<Tally> {
        let budget = Budget::new(self.work, buffer_bytes);
        let Budget { threads, room, .. } = budget;
        let count = (self.bytes / room.max(1) + 1).min(KeySubset::MOST.into()) as u32;
        let mut parts: Vec<_> = (0..count).map(|index| KeySubset { index, count }).collect();
        let mut tally = Tally::default();
        self.work.monitor.begin(STEPS);
        while let Some(part) = parts.pop() {
            let outcome = self.arena.with_allocator(room, |allocator| {
                self.do_part(Table::new(self.layout, allocator, shards(threads)), part, budget)
            });
            match outcome {
                Ok(sums) => tally.merge(&sums),
                Err(Halt::Full) if part.count < KeySubset::MOST => parts.extend(part.halves()),
                Err(halt) => return Err(halt.into_error()),
            }
        }
        Ok(tally)
    }

    fn do_part(&self, table: Table, part: KeySubset, budget: Budget) -> Result<Tally, Halt> {
        let Layout { cube, codimension, .. } = self.layout;
        let steps = STEPS / u64::from(part.count);
        let push_steps = if codimension == 3 { steps / 4 } else { steps / 8 * 7 };
        let scan = Scan::new(
            self.work,
            self.validator,
            Goal::totals(cube.n),
            codimension + 1,
            budget,
            push_steps,
        );
        scan.run(|| {
            let mut pusher = Pusher::new(&table, &self.bucket, part);
            scan.for_each_block(|block| self.work.isa.run(Push(&mut pusher, block)))?;
            pusher.flush()
        })?;
        Ok(drain(
            self.layout,
            &table.into_entries(),
            budget.threads,
            self.work,
            steps - push_steps,
        )?)
    }
}
