//! Levels that are kept in memory.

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
    /// Units must come in order.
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

/// The tally of each level of a small count, with no checks, no checkpoints and no cap on memory.
pub(crate) fn tallies(enumerator: &dyn Enumerator, isa: Isa) -> Result<Vec<Tally>> {
    let mut parents = MemoryLevel::default();
    let mut tallies = Vec::new();
    for (level, plan) in enumerator.levels().iter().enumerate() {
        let (mut made, mut tally) = (MemoryLevel::default(), Tally::default());
        for index in 0..plan.units {
            let sink = MemorySink::default();
            let work = Work {
                parents: &parents,
                sink: &sink,
                memory: u64::MAX,
                isa,
                monitor: &Monitor::new(),
            };
            tally.merge(&enumerator.run(Unit { level, index }, &work)?);
            made.push(index, sink);
        }
        parents = made;
        tallies.push(tally);
    }
    Ok(tallies)
}
