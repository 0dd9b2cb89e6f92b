//! Times the kernels of totals and of counts by ones on sampled flats, on the calling thread.

use super::weights::SyntheticWeights;
use crate::enumerate::flats::arena::{Arena, BumpAllocator};
use crate::enumerate::flats::bucket::Bucket;
use crate::enumerate::flats::cost::Cost;
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::record::Records;
use crate::enumerate::flats::{families, totals};
use crate::enumerate::in_memory::{MemoryLevel, MemorySink};
use crate::enumerate::{Blocks, Work};
use crate::simd::Isa;
use crate::{Monitor, Result};
use rustix::time::{ClockId, clock_gettime};
use std::borrow::Cow;

/// The pushes of this many buckets are timed.
const BUCKETS: usize = 12;
/// About this fraction of the rows gives different children.
const CHILDREN_PER_ROW: f64 = 0.3;

pub(super) struct KernelTimer {
    arena: Arena,
    capacity: u64,
    isa: Isa,
}

/// The seconds of two equal pushes into one table. The first makes the entries, and the second only adds to them.
#[derive(Default)]
struct TwoPushes {
    seconds: [f64; 2],
    entries: usize,
}

impl KernelTimer {
    pub fn new(arena: Arena, capacity: u64, isa: Isa) -> Self {
        // A run pays for fresh pages only once for all its units, so they are touched here, before any timing.
        arena.with_allocator(capacity, |allocator| {
            while let Some(words) = allocator.take(1 << 16, 0) {
                words.fill(0);
            }
        });
        Self { arena, capacity, isa }
    }

    /// Measures the size of a table entry, and the time to store or finish it. Returns the blocks that were stored.
    pub fn time_consumer(&self, cost: &mut Cost, flats: &[Flat]) -> Result<MemoryLevel> {
        let sink = MemorySink::default();
        let mut stored = MemoryLevel::default();
        let work = Work {
            parents: &stored,
            sink: &sink,
            memory: self.capacity,
            isa: self.isa,
            monitor: &Monitor::new(),
        };
        if cost.goal.by_ones {
            self.arena.with_allocator(self.capacity, |allocator| {
                consume_families(cost, flats, allocator, &work)
            })?;
        } else {
            consume_totals(cost, flats, &work)?;
        }
        stored.push(0, sink);
        Ok(stored)
    }

    /// Measures the pushes from `parents` into the level of `cost`, on some of its buckets.
    pub fn time_pushes(&self, cost: &mut Cost, parents: &MemoryLevel) -> Result<()> {
        let children = CHILDREN_PER_ROW * cost.goal.cube.rows() as f64 / cost.buckets as f64;
        let parents_that_fit = self.capacity as f64 / (2.0 * children * cost.entry_bytes);
        let (blocks, parent_count) = first_blocks(cost, parents, parents_that_fit as usize)?;
        let timed = cost.buckets.min(BUCKETS);
        let mut sum = TwoPushes::default();
        let mut buckets = 0;
        for index in (0..timed).map(|step| (2 * step + 1) * cost.buckets / (2 * timed)) {
            let push = if cost.goal.by_ones { push_families } else { push_totals };
            let Some(pushes) = self.arena.with_allocator(self.capacity, |allocator| {
                push(cost, index, &blocks, allocator, self.isa)
            })?
            else {
                continue;
            };
            sum.seconds = [0, 1].map(|turn| sum.seconds[turn] + pushes.seconds[turn]);
            sum.entries += pushes.entries;
            buckets += 1;
        }
        if sum.entries > 0 {
            let [making, adding] = sum.seconds;
            cost.scan = 0.0;
            cost.push = adding / parent_count as f64 * cost.buckets as f64 / f64::from(buckets);
            cost.consume += (making - adding).max(0.0) / sum.entries as f64;
        }
        Ok(())
    }
}

/// The first blocks that hold at least `wanted` parents, and how many they hold.
fn first_blocks<'a>(
    cost: &Cost,
    parents: &'a MemoryLevel,
    wanted: usize,
) -> Result<(Vec<Cow<'a, [u8]>>, usize)> {
    let mut blocks = Vec::new();
    let mut count = 0;
    while count <= wanted && blocks.len() < parents.count() {
        let block = parents.read(blocks.len())?;
        let mut records = Records::new(&block, cost.goal, cost.codimension + 1);
        while records.next()?.is_some() {
            count += 1;
        }
        blocks.push(block);
    }
    Ok((blocks, count))
}

fn consume_totals(cost: &mut Cost, flats: &[Flat], work: &Work) -> Result<()> {
    let layout = totals::Layout::new(cost.goal.cube, cost.codimension);
    let mut weights = SyntheticWeights::new(cost);
    let entries: Vec<_> = flats
        .iter()
        .map(|flat| layout.entry(flat, &weights.weight_vector(&weights.support(flat), 0)))
        .collect();
    let entries: Vec<_> = entries.iter().map(Vec::as_slice).collect();
    cost.consume =
        seconds(|| totals::finish_or_store(layout, &entries, 1, work, 0))? / entries.len() as f64;
    Ok(())
}

fn consume_families(
    cost: &mut Cost,
    flats: &[Flat],
    allocator: &BumpAllocator,
    work: &Work,
) -> Result<()> {
    let layout = families::Layout::new(cost.goal.cube, cost.codimension);
    let mut weights = SyntheticWeights::new(cost);
    let entries = flats
        .iter()
        .map_while(|flat| families::lone_entry(layout, flat.clone(), allocator, work.isa).ok());
    let entries: Vec<_> = entries.collect();
    if entries.is_empty() {
        return Ok(());
    }
    let mut weight_vectors = 0;
    let mut bytes = 0;
    for entry in &entries {
        let support = weights.support(&entry.family.flat);
        for member in &entry.family.members {
            let plane = weights.weight_vector(&support, 1 << member.zero_one_flat.column);
            for number in (member.first_weight_vector as usize..).take(member.powers().len()) {
                entry.weights().write(layout, number, &plane);
            }
        }
        weight_vectors += entry.family.weight_vectors;
        bytes += 8 * layout.words(&entry.family) + entry.family.bytes();
    }
    let count = entries.len() as f64;
    cost.weight_vectors = weight_vectors as f64 / count;
    cost.entry_bytes = bytes as f64 / count;
    cost.consume = seconds(|| families::finish_or_store(layout, &entries, 1, work, 0))? / count;
    Ok(())
}

/// `None` if the children do not fit.
fn push_totals(
    cost: &Cost,
    index: usize,
    blocks: &[Cow<[u8]>],
    allocator: &BumpAllocator,
    isa: Isa,
) -> Result<Option<TwoPushes>> {
    let layout = totals::Layout::new(cost.goal.cube, cost.codimension);
    let bucket =
        Bucket::new(index, cost.buckets, layout.cube.largest_gram_determinant(cost.codimension));
    let table = totals::Table::new(layout, allocator, 4);
    let mut pushes = TwoPushes::default();
    for turn in &mut pushes.seconds {
        let mut pusher = totals::Pusher::new(&table, &bucket, totals::KeySubset::WHOLE);
        let outcome = seconds(|| {
            blocks.iter().try_for_each(|block| isa.run(totals::Push(&mut pusher, block)))?;
            pusher.flush()
        });
        match outcome {
            Ok(seconds) => *turn = seconds,
            Err(totals::PushError::Full) => return Ok(None),
            Err(halt) => return Err(halt.into_error()),
        }
    }
    pushes.entries = table.into_entries().len();
    Ok(Some(pushes))
}

/// `None` if the children do not fit.
fn push_families(
    cost: &Cost,
    index: usize,
    blocks: &[Cow<[u8]>],
    allocator: &BumpAllocator,
    isa: Isa,
) -> Result<Option<TwoPushes>> {
    let layout = families::Layout::new(cost.goal.cube, cost.codimension);
    let filter = families::FamilyFilter::new(
        index,
        cost.buckets,
        layout.cube.largest_gram_determinant(cost.codimension),
        false,
    );
    let done = families::Done::new();
    let table = families::Table::new(layout, allocator, &done);
    let mut pushes = TwoPushes::default();
    let mut pusher = families::Pusher::new(&table, &filter, isa);
    for turn in &mut pushes.seconds {
        *turn = seconds(|| blocks.iter().try_for_each(|block| pusher.push(block)))?;
    }
    drop(pusher);
    let gathered = table.into_gathered();
    pushes.entries = gathered.entries.len();
    Ok(gathered.fraction.is_none().then_some(pushes))
}

/// The time that this thread spends on `work`, which other programs do not inflate.
fn seconds<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<f64, E> {
    let now = || {
        let time = clock_gettime(ClockId::ThreadCPUTime);
        time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
    };
    let start = now();
    work()?;
    Ok(now() - start)
}
