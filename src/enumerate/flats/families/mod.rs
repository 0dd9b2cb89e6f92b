//! One unit of a count by ones: gather a bucket's families from all parents, then store or finish them.
//!
//! The 0/1 flats that come from one ±1 flat share all their geometry, and differ only in the powers of x that rows
//! weigh. So such a family is keyed, stored, pushed and finished as one. See docs/method.md, "Families".

mod cut;
mod entry;
mod family;
mod finish;
mod push;
mod store;
mod table;
#[cfg(test)]
mod tests;
mod window;

pub(super) use cut::FamilyFilter;
pub(super) use entry::{Entry, Layout};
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

/// What the threads need beside the table: an unpacked parent, blocks and the finisher's buffers.
pub(super) fn buffer_bytes(threads: usize) -> u64 {
    threads as u64 * 5_000_000 + 2_000_000
}

/// An entry for all relatives of `flat`, outside any table.
pub(super) fn lone_entry<'a>(
    layout: Layout,
    flat: Flat,
    allocator: &BumpAllocator<'a>,
    isa: Isa,
) -> Result<Arc<Entry<'a>>> {
    let family = Family::new(layout.cube, flat, (1 << layout.cube.columns()) - 1, isa)?;
    let words = allocator.take(layout.words(&family), 0).ok_or_else(too_large)?;
    Ok(Arc::new(Entry::new(layout, family, words)))
}

/// Level 0: the span of the first row. All its relatives are one member, the 0/1 flat of no rows.
pub(super) fn root(layout: Layout, arena: &Arena, work: &Work) -> Result<Tally> {
    arena.with_allocator(u64::MAX, |allocator| {
        let entry = lone_entry(layout, Flat::root(layout.cube), allocator, work.isa)?;
        entry.weights().write(layout, 0, &vec![1; layout.weight_vector_len]);
        drain(layout, &[entry], 1, work, 0)
    })
}

/// Finishes the families of the top level, and stores those of any other.
pub(super) fn drain(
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

/// A bucket of a level above level 0, or a pair of top buckets.
pub(super) struct Gathering<'a> {
    pub layout: Layout,
    pub cut: FamilyFilter,
    /// The expected size of its table.
    pub bytes: u64,
    pub arena: &'a Arena,
    pub validator: &'a Validator,
    pub work: &'a Work<'a>,
}

impl Gathering<'_> {
    /// The sums of the first unit and of the second, which are empty where there is no pair.
    /// A table that outgrows the memory takes several passes over the parents.
    pub fn run(&self) -> Result<[Tally; 2]> {
        let budget = Budget::new(self.work, buffer_bytes);
        let Budget { threads, room, .. } = budget;
        let push_share = if self.layout.codimension == 3 { 0.4 } else { 0.85 };
        let mut done = Done::new();
        let mut tallies = [Tally::default(), Tally::default()];
        // The steps of the monitor that are left, and the share of them that the next pass is expected to take.
        let mut steps = STEPS as f64;
        let mut expected_share = (room as f64 / self.bytes.max(1) as f64).min(1.0);
        self.work.monitor.begin(STEPS);
        loop {
            let room = room.saturating_sub((done.len() * KEY_BYTES) as u64);
            let share = self.arena.with_allocator(room, |allocator| {
                let table = Table::new(self.layout, allocator, &done);
                let push_steps = steps * expected_share * push_share;
                self.gather(&table, budget, push_steps as u64)?;
                let gathered = table.into_gathered();
                if gathered.entries.is_empty() && gathered.share.is_some() {
                    return Err(too_large());
                }
                let drain_steps =
                    (steps * gathered.share.unwrap_or(1.0) - push_steps).max(push_steps / 8.0);
                let drain_steps = drain_steps.min(steps - push_steps);
                self.drain_into(&mut tallies, gathered.entries, threads, drain_steps as u64)?;
                steps -= push_steps + drain_steps;
                if gathered.share.is_some() {
                    done.extend(gathered.keys);
                }
                Ok(gathered.share)
            })?;
            let Some(share) = share else { return Ok(tallies) };
            expected_share = (share / (1.0 - share)).min(1.0);
        }
    }

    /// Adds each family to the sums of its own unit.
    fn drain_into(
        &self,
        tallies: &mut [Tally; 2],
        entries: Vec<Arc<Entry>>,
        threads: usize,
        steps: u64,
    ) -> Result<()> {
        let steps_an_entry = steps / entries.len().max(1) as u64;
        let (of_second, of_first): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|entry| self.cut.is_of_second(entry.family.determinant));
        for (tally, entries) in tallies.iter_mut().zip([of_first, of_second]) {
            let steps = steps_an_entry * entries.len() as u64;
            tally.merge(&drain(self.layout, &entries, threads, self.work, steps)?);
        }
        Ok(())
    }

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
            let mut pusher = Pusher::new(table, &self.cut, self.work.isa);
            scan.for_each_block(|block| pusher.push(block))
        })
    }
}
