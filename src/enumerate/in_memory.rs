//! Runs an enumerator without a folder, and keeps its levels in memory. Runs without checkpoints use this, and so do
//! the smaller counts that the checks need.

use super::{Blocks, Enumerator, Sink, Tally, Unit, Work};
use crate::simd::Isa;
use crate::{Monitor, Result};
use std::borrow::Cow;
use std::sync::{Mutex, PoisonError};

/// A level's blocks, each with the index of its unit.
#[derive(Default)]
pub(crate) struct MemoryLevel(Vec<(usize, Vec<u8>)>);

/// Collects the blocks of one unit.
#[derive(Default)]
pub(crate) struct MemorySink(Mutex<Vec<Vec<u8>>>);

impl MemoryLevel {
    /// Appends the blocks of a unit. Units must be added in the order of their indices.
    pub fn push(&mut self, unit: usize, sink: MemorySink) {
        let blocks = sink.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.0.extend(blocks.into_iter().map(|block| (unit, block)));
    }

    pub fn bytes(&self) -> u64 {
        self.0.iter().map(|(_, block)| block.capacity() as u64).sum()
    }
}

impl Blocks for MemoryLevel {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn unit(&self, block: usize) -> usize {
        self.0[block].0
    }

    fn read(&self, block: usize) -> Result<Cow<'_, [u8]>> {
        Ok(Cow::Borrowed(&self.0[block].1))
    }
}

impl Sink for MemorySink {
    fn put(&self, block: Vec<u8>) -> Result<()> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(block);
        Ok(())
    }
}

/// Computes the levels in turn within `memory` bytes, and returns the tally of the top level.
///
/// `watch` is given each unit and a function that computes it, which it must call with a monitor of its choice. `check`
/// is given the merged tally of each complete level.
pub(crate) fn run_levels(
    enumerator: &dyn Enumerator,
    isa: Isa,
    memory: u64,
    watch: impl Fn(Unit, &dyn Fn(&Monitor) -> Result<Tally>) -> Result<Tally>,
    mut check: impl FnMut(usize, &Tally) -> Result<()>,
) -> Result<Tally> {
    let mut parents = MemoryLevel::default();
    let mut top = Tally::default();
    for (level, plan) in enumerator.levels().iter().enumerate() {
        let mut made = MemoryLevel::default();
        let mut tally = Tally::default();
        for unit in (0..plan.units).map(|index| Unit { level, index }) {
            let sink = MemorySink::default();
            let own_blocks = plan.stored_bytes / plan.units as u64;
            let memory = memory.saturating_sub(parents.bytes() + made.bytes() + own_blocks);
            let run = |monitor: &Monitor| {
                enumerator.run(unit, &Work { parents: &parents, sink: &sink, memory, isa, monitor })
            };
            tally.merge(&watch(unit, &run)?);
            made.push(unit.index, sink);
        }
        check(level, &tally)?;
        parents = made;
        top = tally;
    }
    Ok(top)
}
