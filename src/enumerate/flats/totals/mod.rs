//! Computes one unit of a total: it collects the flats of one bucket from all parents, then stores or finishes them.
//!
//! 1. `push` reads the level below, and finds each parent's children in the bucket. `minor_filter` gives their weights.
//! 2. The children wait in an `insert_buffer`, and are then merged by their keys in the shared hash `table`. `entry`
//!    defines the layout of a table entry, and `index` finds one by its hash.
//! 3. Below the top level, `store` writes the table entries as blocks. At the top level, `finish` counts their last
//!    three rows. Both keep `check_sums`.
//!
//! A bucket that does not fit in memory takes several passes over the level below, each for one `key_subset`. See
//! docs/method.md, "Units".

mod check_sums;
mod entry;
mod finish;
mod index;
mod insert_buffer;
mod key_subset;
mod minor_filter;
mod push;
mod store;
mod table;
#[cfg(test)]
mod tests;

pub(super) use entry::{Layout, Width};
pub(super) use key_subset::KeySubset;
pub(super) use push::{Push, Pusher};
pub(super) use table::{INDEX_BYTES, PushError, Table};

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
use insert_buffer::INSERT_BUFFER_WORDS;
use store::Store;

/// The number of separately locked stripes of the hash table. With four for each thread, threads seldom want the same
/// one. Each thread has an insert buffer for each stripe, and past 256 those would cost more than the waiting does.
fn stripes(threads: usize) -> usize {
    (4 * threads).min(256)
}

/// The memory that the threads need beside the hash table: insert buffers, partly used chunks of the arena, blocks, and
/// the buffers of the finish.
pub(super) fn buffer_bytes(threads: usize) -> u64 {
    (threads * (stripes(threads) * 12 * 8 * INSERT_BUFFER_WORDS + 3_000_000) + 4_000_000) as u64
}

/// Computes level 0, whose only flat is the span of the first row.
pub(super) fn root(layout: Layout, work: &Work) -> Result<Tally> {
    // Each set S leaves out two columns, and the first row may have used either of them, so s(V, S) = 2. The invertible
    // weight, which comes last, is 1.
    let mut weight_vector = vec![2; layout.weight_vector_len - 1];
    weight_vector.push(1);
    let entry = layout.entry(&Flat::root(layout.cube), &weight_vector);
    finish_or_store(layout, &[&entry], 1, work, 0)
}

/// Consumes table entries: it finishes those of the top level, and stores those of any other. The progress monitor
/// advances by `steps` on the way.
pub(super) fn finish_or_store(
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

/// The work of collecting one bucket of a level above level 0.
pub(super) struct Gathering<'a> {
    pub layout: Layout,
    pub bucket: Bucket,
    /// The expected size of the bucket's hash table.
    pub bytes: u64,
    pub arena: &'a Arena,
    pub validator: &'a Validator,
    pub work: &'a Work<'a>,
}

impl Gathering<'_> {
    /// Computes the bucket, and returns its sums.
    ///
    /// The expected size decides how many passes are planned. If the table fills up all the same, that pass is dropped,
    /// and its key subset is split in two. Nothing has been stored or added by then, so no flat counts twice.
    pub fn run(&self) -> Result<Tally> {
        let budget = Budget::new(self.work, buffer_bytes);
        let Budget { threads, table_bytes, .. } = budget;
        let count = (self.bytes / table_bytes.max(1) + 1).min(KeySubset::MAX_COUNT.into()) as u32;
        let mut key_subsets: Vec<_> = (0..count).map(|index| KeySubset { index, count }).collect();
        let mut tally = Tally::default();
        self.work.monitor.begin(STEPS);
        while let Some(key_subset) = key_subsets.pop() {
            let outcome = self.arena.with_allocator(table_bytes, |allocator| {
                self.run_pass(
                    Table::new(self.layout, allocator, stripes(threads)),
                    key_subset,
                    budget,
                )
            });
            match outcome {
                Ok(sums) => tally.merge(&sums),
                Err(PushError::Full) if key_subset.count < KeySubset::MAX_COUNT => {
                    key_subsets.extend(key_subset.halves())
                }
                Err(error) => return Err(error.into_error()),
            }
        }
        Ok(tally)
    }

    /// Pushes the whole level below into `table`, keeping the children in `key_subset`, and then consumes the table.
    fn run_pass(
        &self,
        table: Table,
        key_subset: KeySubset,
        budget: Budget,
    ) -> Result<Tally, PushError> {
        let Layout { cube, codimension, .. } = self.layout;
        let steps = STEPS / u64::from(key_subset.count);
        // For the progress monitor, the push is a quarter of a pass at the top level, and seven eighths below it.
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
            let mut pusher = Pusher::new(&table, &self.bucket, key_subset);
            scan.for_each_block(|block| self.work.isa.run(Push(&mut pusher, block)))?;
            pusher.flush()
        })?;
        let entries = table.into_entries();
        Ok(finish_or_store(self.layout, &entries, budget.threads, self.work, steps - push_steps)?)
    }
}
