//! The shape of a count: levels of independent, numbered units with exact, mergeable results.

use super::invertible::WeightSums;
use crate::simd::Isa;
use crate::{Monitor, Result};
use num_bigint::BigUint;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// A way to count. Each level is built from the one below it, a unit at a time, in any order and on any host.
///
/// A level below the top is stored as *blocks*: byte strings that only the enumerator understands, and that read the
/// same on every CPU. The top level stores nothing, and its tallies add up to the result.
///
/// [`Task::custom`](crate::run::Task::custom) gives any enumerator checkpoints, shards and progress.
pub trait Enumerator: Send + Sync {
    /// The levels, lowest first. They depend only on what the enumerator was made from.
    fn levels(&self) -> Vec<Level>;

    /// Does one unit, on the current rayon pool. The tally's sums do not depend on the threads, memory or code path.
    fn run(&self, unit: Unit, work: &Work<'_>) -> Result<Tally>;

    /// Whether a run in a folder should do the top units [in pairs](Self::run_pair), when they may use `memory` bytes.
    fn pairs_top_units(&self, _memory: u64) -> bool {
        false
    }

    /// Does two different top units, with the sums that [`Self::run`] gives for each. An enumerator overrides this if
    /// they can share work, such as the pass over the level below.
    fn run_pair(&self, [first, second]: [Unit; 2], work: &Work<'_>) -> Result<[Tally; 2]> {
        Ok([self.run(first, work)?, self.run(second, work)?])
    }

    /// Tests the merged tally of a whole level, and describes each check that it passed.
    fn check(&self, level: usize, tally: &Tally, isa: Isa) -> Result<Vec<String>>;

    /// As [`Self::check`], within `memory` bytes and with cancellation. A run calls this one, so an enumerator whose
    /// checks are costly overrides it.
    fn check_within(
        &self,
        level: usize,
        tally: &Tally,
        isa: Isa,
        _memory: u64,
        _monitor: &Monitor,
    ) -> Result<Vec<String>> {
        self.check(level, tally, isa)
    }

    /// Tests whole levels against each other, and describes each check that they passed. `levels` has the merged tally
    /// of each level, lowest first, or `None` for one that is not there. A run calls it last.
    fn check_between(&self, _levels: &[Option<Tally>]) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// The fraction of the result that a top unit is expected to hold, for estimates during a run. `None` means that
    /// all units hold the same fraction.
    fn share(&self, _tally: &Tally, _isa: Isa) -> Option<f64> {
        None
    }

    /// The same count with its last levels split into these numbers of units, or `None` if it has only one split.
    ///
    /// The last number is for the top level, the one before it for the level below, and so on. A level that gets no
    /// number, or that cannot be split, keeps its units. The levels and the result must stay the same.
    ///
    /// A run calls this for [`Task::with_buckets`](crate::run::Task::with_buckets), to make units small enough for a
    /// memory limit, and to return to the split that a folder began with. So the numbers alone must decide what each
    /// unit holds.
    fn resplit(&self, _unit_counts: &[usize]) -> Result<Option<Arc<dyn Enumerator>>> {
        Ok(None)
    }

    /// The same count, in the same units, with the costs of its levels measured on this machine within `memory` bytes.
    /// `None` means that [`Task::measured_plan`](crate::run::Task::measured_plan) uses the costs of [`Self::levels`].
    fn measure(&self, _isa: Isa, _memory: u64) -> Result<Option<Arc<dyn Enumerator>>> {
        Ok(None)
    }

    /// Whether the top units divide the blocks of the level below between them, so that each block is read once.
    /// Otherwise a plan assumes that every unit, or pair of units, reads them all.
    fn top_units_divide_parents(&self) -> bool {
        false
    }

    /// Describes a check that a level has passed, and that [`Self::check`] leaves out of its own list. A run records
    /// it in its history only, and not in its result.
    #[doc(hidden)]
    fn check_for_history(&self, _level: usize) -> Option<String> {
        None
    }

    /// The same count with the buckets of format 1, which split the families of flats, or else with the current ones.
    /// `None` means that the units are the same in every format.
    #[doc(hidden)]
    fn with_format_1_buckets(&self, _format_1: bool) -> Option<Arc<dyn Enumerator>> {
        None
    }
}

/// One level of a count, with its expected cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    /// What it holds, such as `flats of rank 6`.
    pub name: String,
    /// How many units it is split into.
    pub units: usize,
    /// The estimated time of all its units on one core.
    pub core_seconds: f64,
    /// The estimated size of its blocks.
    pub stored_bytes: u64,
    /// The least [`Work::memory`] with which a unit can run.
    pub least_memory: u64,
    /// The most memory that a unit is expected to use when it has no memory limit.
    pub memory: u64,
}

/// The address of a unit of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unit {
    /// The level, from 0.
    pub level: usize,
    /// The unit within its level, from 0.
    pub index: usize,
}

/// What a unit is given to work with.
pub struct Work<'a> {
    /// The blocks of the level below; none for level 0.
    pub parents: &'a dyn Blocks,
    /// Takes the unit's own blocks.
    pub sink: &'a dyn Sink,
    /// The bytes that the unit may allocate.
    pub memory: u64,
    /// The code path of the hot loops.
    pub isa: Isa,
    /// The progress of this unit, and its cancellation.
    pub monitor: &'a Monitor,
}

/// A finished level, in memory or on disk. Blocks are ordered by their unit, then as that unit gave them.
pub trait Blocks: Sync {
    /// The number of blocks.
    fn count(&self) -> usize;

    /// The index of the unit that made a block.
    fn unit(&self, block: usize) -> usize;

    /// A block's bytes, verified if they come from disk.
    fn read(&self, block: usize) -> Result<Cow<'_, [u8]>>;

    /// The bytes of neighbouring blocks. From disk they come in few requests, into a `buffer` that can be reused.
    fn read_many<'a>(
        &'a self,
        blocks: Range<usize>,
        _buffer: &'a mut Vec<u8>,
    ) -> Result<Vec<Cow<'a, [u8]>>> {
        blocks.map(|block| self.read(block)).collect()
    }
}

/// Takes the blocks of a unit, from any thread.
pub trait Sink: Sync {
    /// Stores a block. Blocks are read whole by every thread at once, so keep them under about 256 kB.
    fn put(&self, block: Vec<u8>) -> Result<()>;
}

/// The exact result of a unit, or of several merged.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The flats or classes that were made. This measures work, and may differ between equal runs.
    pub items: u64,
    /// At the top level, matrices by their number of ones; a method that ignores ones uses index 0 alone.
    /// Below the top, the sums that [`Enumerator::check`] tests.
    pub sums: Vec<BigUint>,
    /// At the top level, the invertible matrices, indexed as `sums` is; empty if the method does not count them.
    pub invertible: Vec<BigUint>,
    /// The check sums: further sums for [`Enumerator::check`], if the method has any.
    pub weights: Vec<BigUint>,
}

impl Tally {
    /// Adds `other` to this tally.
    pub fn merge(&mut self, other: &Self) {
        self.items = self.items.saturating_add(other.items);
        let pairs = [
            (&mut self.sums, &other.sums),
            (&mut self.invertible, &other.invertible),
            (&mut self.weights, &other.weights),
        ];
        for (sums, more) in pairs {
            sums.resize(sums.len().max(more.len()), BigUint::ZERO);
            sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
        }
    }

    /// Whether all the exact sums are equal. A stored unit of a total may lack the [`Self::weights`] that check the
    /// invertible count, and is then compared on the sums that it has.
    pub fn same_sums(&self, other: &Self) -> bool {
        let same_weights = self.weights == other.weights
            || WeightSums::is_shortened(&self.weights, &other.weights)
            || WeightSums::is_shortened(&other.weights, &self.weights);
        self.sums == other.sums && self.invertible == other.invertible && same_weights
    }

    /// The sum of [`Self::sums`].
    pub fn total(&self) -> BigUint {
        self.sums.iter().sum()
    }
}
