//! Computes one unit of a count by ones.
//!
//! The 0/1 flats that come from one ±1 flat have the same directions, children and minors. They differ only in the
//! power of x that each row weighs. So such a family is keyed, stored, pushed and finished as a whole. See
//! docs/method.md, "Families".
//!
//! A unit first pushes every family of the level below (`push/`), and collects the children of its own bucket
//! (`filter.rs`) in a hash table (`table.rs`). It then writes those children to blocks (`store.rs`), or on the top
//! level counts their last three rows (`finish/`). `family.rs` and `degree_range.rs` find the members of a family and
//! their powers of x, and `entry.rs` holds their weights.

mod degree_range;
mod entry;
mod family;
mod filter;
mod finish;
mod push;
mod store;
mod table;
#[cfg(test)]
mod tests;

pub(super) use entry::{Entry, Layout};
pub(super) use filter::FamilyFilter;
pub(super) use push::Pusher;
pub(super) use table::{Done, KEY_BYTES, Table};

use super::arena::{Arena, BumpAllocator};
use super::flat::Flat;
use super::record::Validator;
use super::scan::Scan;
use super::threads::{self, Budget, STEPS};
use crate::enumerate::{Tally, Work};
use crate::simd::Isa;
use crate::{Error, Result};
use family::Family;
use finish::Finisher;
use std::sync::Arc;
use store::Store;

/// The memory that the threads need apart from the table: for unpacked parents, blocks and the finishers' buffers.
pub(super) fn buffer_bytes(threads: usize) -> u64 {
    threads as u64 * 5_000_000 + 2_000_000
}

/// Makes an entry with zero weights for the whole family of `flat`, outside any table.
pub(super) fn lone_entry<'a>(
    layout: Layout,
    flat: Flat,
    allocator: &BumpAllocator<'a>,
    isa: Isa,
) -> Result<Arc<Entry<'a>>> {
    let all_columns = (1 << layout.cube.columns()) - 1;
    let family = Family::new(layout.cube, flat, all_columns, isa)?;
    let words = allocator.take(layout.words(&family), 0).ok_or_else(too_large)?;
    Ok(Arc::new(Entry::new(layout, family, words)))
}

/// Computes level 0, whose only flat is the span of the first row. Its family has one member, the 0/1 flat of no rows.
pub(super) fn root(layout: Layout, arena: &Arena, work: &Work) -> Result<Tally> {
    arena.with_allocator(u64::MAX, |allocator| {
        let entry = lone_entry(layout, Flat::root(layout.cube), allocator, work.isa)?;
        entry.weights().write(layout, 0, &vec![1; layout.weight_vector_len]);
        finish_or_store(layout, &[entry], 1, work, 0)
    })
}

/// Finishes `entries` if they are on the top level, and stores them otherwise. `steps` is the progress that this is
/// worth on the monitor.
pub(super) fn finish_or_store(
    layout: Layout,
    entries: &[Arc<Entry>],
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

fn too_large() -> Error {
    Error::Unavailable("a family of flats does not fit in the memory".into())
}

/// The computation of one unit above level 0, or of a pair of top units.
pub(super) struct Gathering<'a> {
    pub layout: Layout,
    /// Which families it holds.
    pub filter: FamilyFilter,
    /// The expected size of its hash table.
    pub bytes: u64,
    pub arena: &'a Arena,
    pub validator: &'a Validator,
    pub work: &'a Work<'a>,
}

impl Gathering<'_> {
    /// Returns the tallies of the first unit and of the second. The second is empty unless this is a pair.
    ///
    /// If the families do not all fit in memory, it takes several passes over the parents. Each pass completes the
    /// families that it has inserted, and later passes skip them.
    pub fn run(&self) -> Result<[Tally; 2]> {
        let budget = Budget::new(self.work, buffer_bytes);
        let Budget { threads, table_bytes, .. } = budget;
        // The fractions and steps in this function only drive the progress monitor, and affect no sum.
        let push_fraction = if self.layout.codimension == 3 { 0.4 } else { 0.85 };
        let mut done = Done::new();
        let mut tallies = [Tally::default(), Tally::default()];
        // `steps` is the progress that is left, and the next pass is expected to make `expected_fraction` of it.
        let mut steps = STEPS as f64;
        let mut expected_fraction = (table_bytes as f64 / self.bytes.max(1) as f64).min(1.0);
        self.work.monitor.begin(STEPS);
        loop {
            let done_bytes = (done.len() * KEY_BYTES) as u64;
            let capacity = table_bytes.saturating_sub(done_bytes);
            let fraction = self.arena.with_allocator(capacity, |allocator| {
                let table = Table::new(self.layout, allocator, &done);
                let push_steps = steps * expected_fraction * push_fraction;
                self.gather(&table, budget, push_steps as u64)?;
                let gathered = table.into_gathered();
                if gathered.entries.is_empty() && gathered.fraction.is_some() {
                    return Err(too_large());
                }
                let pass_steps = steps * gathered.fraction.unwrap_or(1.0);
                let consume_steps = (pass_steps - push_steps).max(push_steps / 8.0);
                let consume_steps = consume_steps.min(steps - push_steps);
                self.consume_into(&mut tallies, gathered.entries, threads, consume_steps as u64)?;
                steps -= push_steps + consume_steps;
                if gathered.fraction.is_some() {
                    done.extend(gathered.keys);
                }
                Ok(gathered.fraction)
            })?;
            let Some(fraction) = fraction else { return Ok(tallies) };
            expected_fraction = (fraction / (1.0 - fraction)).min(1.0);
        }
    }

    /// Finishes or stores each family, and adds it to the tally of its own unit.
    fn consume_into(
        &self,
        tallies: &mut [Tally; 2],
        entries: Vec<Arc<Entry>>,
        threads: usize,
        steps: u64,
    ) -> Result<()> {
        let steps_per_entry = steps / entries.len().max(1) as u64;
        let (of_second, of_first): (Vec<_>, Vec<_>) = entries
            .into_iter()
            .partition(|entry| self.filter.is_of_second(entry.family.determinant));
        for (tally, entries) in tallies.iter_mut().zip([of_first, of_second]) {
            let steps = steps_per_entry * entries.len() as u64;
            tally.merge(&finish_or_store(self.layout, &entries, threads, self.work, steps)?);
        }
        Ok(())
    }

    /// Makes one pass: the threads push every block of the level below into `table`.
    fn gather(&self, table: &Table, budget: Budget, steps: u64) -> Result<()> {
        let scan = Scan::new(
            self.work,
            self.validator,
            self.layout.goal(),
            self.layout.codimension + 1,
            budget,
            steps,
        );
        scan.run(|| {
            let mut pusher = Pusher::new(table, &self.filter, self.work.isa);
            scan.for_each_block(|block| pusher.push(block))
        })
    }
}
