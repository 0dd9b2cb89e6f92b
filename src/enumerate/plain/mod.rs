//! The plain method: exact counts for any finite set of entries, with any weights.
//!
//! ```
//! use pivotless::Monitor;
//! use pivotless::enumerate::plain::Plain;
//!
//! let totals = Plain::new(3, &"-1,0,1".parse()?)?.count(&Monitor::new())?;
//! assert_eq!(totals.strongly_nonsingular, 6280u32.into());
//! assert_eq!(totals.invertible, 11808u32.into());
//! # Ok::<(), pivotless::Error>(())
//! ```
//!
//! Level k holds the flats of rank k, up to rank n − 3, and the top level finishes those. No code is shared with
//! [`flats`](super::flats), so each method checks the other. docs/entries.md has the argument, and names the four files
//! that hold the mathematics: `span`, `flat`, `push` and `finish`.

mod block;
mod cost;
mod cube;
mod entries;
mod finish;
mod flat;
mod integer;
mod limits;
mod push;
mod size_estimate;
mod small;
mod span;
mod symmetry;
#[cfg(test)]
mod tests;
mod words;

pub use entries::Entries;
#[doc(hidden)]
pub use entries::Shortcut;

use super::invertible::{self, WeightSums};
use super::{Enumerator, Level, Tally, Unit, Work, in_memory};
use crate::simd::Isa;
use crate::{BigRational, BigUint, Error, Monitor, Result};
use block::BlockWriter;
use cost::Cost;
use cube::Cube;
use flat::Flat;
use num_traits::{One, ToPrimitive};
use push::Push;
use std::sync::Arc;

/// The plain method for one size and one set of entries. It counts the invertible matrices along the way.
#[derive(Clone, Debug)]
pub struct Plain {
    entries: Entries,
    cube: Cube,
    levels: Vec<Cost>,
}

/// The result of a count. With weighted entries, each matrix counts as often as it weighs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Totals {
    /// The matrices with no leading minor of zero.
    pub strongly_nonsingular: BigUint,
    /// The matrices whose determinant is not zero.
    pub invertible: BigUint,
}

impl Plain {
    /// The largest n.
    pub const LARGEST: usize = limits::LARGEST;
    /// The most units of a level.
    pub const MOST_BUCKETS: usize = limits::MOST_BUCKETS;

    /// Plans the count of n×n matrices, and refuses it if it would take more than ten years on one core.
    pub fn new(n: usize, entries: &Entries) -> Result<Self> {
        if !(1..=Self::LARGEST).contains(&n) {
            return Err(Error::Input(format!(
                "n = {n} is out of range: counts for any entries go from 1 to {}",
                Self::LARGEST
            )));
        }
        let cube = Cube::new(n, entries);
        let levels = cost::of_levels(&cube)?;
        cost::refuse_if_out_of_reach(&cube, &levels)?;
        Ok(Self { entries: entries.clone(), cube, levels })
    }

    /// Splits the last levels into the given numbers of units, in place of the usual ones. The result is the same.
    pub fn with_buckets(mut self, buckets: &[usize]) -> Result<Self> {
        if let Some(bad) = buckets.iter().find(|count| !(1..=Self::MOST_BUCKETS).contains(count)) {
            return Err(Error::Input(format!(
                "{bad} buckets are out of range: use 1 to {}",
                Self::MOST_BUCKETS
            )));
        }
        // Level 0 is always one unit.
        for (level, &units) in self.levels[1..].iter_mut().rev().zip(buckets.iter().rev()) {
            level.units = units;
        }
        Ok(self)
    }

    /// The expected time on one core.
    pub fn core_seconds(&self) -> f64 {
        self.levels().iter().map(|level| level.core_seconds).sum()
    }

    /// Counts in memory, on the current rayon pool, with all checks. [`Run`](crate::run::Run) adds checkpoints, shards
    /// and a memory limit.
    pub fn count(&self, monitor: &Monitor) -> Result<Totals> {
        // The plain method has no vector code, so the choice of path changes nothing.
        let isa = Isa::PORTABLE;
        let levels = self.levels();
        let microseconds = |seconds: f64| (seconds * 1e6) as u64;
        monitor.begin(microseconds(self.core_seconds()));
        let mut tallies = Vec::new();
        let top = in_memory::run_levels(
            self,
            isa,
            u64::MAX,
            |unit, run| {
                let tally = run(&monitor.part())?;
                let level = &levels[unit.level];
                monitor.advance(microseconds(level.core_seconds / level.units as f64) + 1)?;
                Ok(tally)
            },
            |level, tally| {
                tallies.push(Some(tally.clone()));
                self.check(level, tally, isa).map(drop)
            },
        )?;
        self.check_between(&tallies)?;
        Ok(Totals { strongly_nonsingular: top.total(), invertible: top.invertible.iter().sum() })
    }

    /// What the weights w of the flats of rank k add up to. They count k rows with k ordered columns, on which the rows
    /// are a strongly non-singular block; the other k·(n − k) entries are free. The smaller count is computed from scratch.
    fn weight_of_rank(&self, k: usize) -> Result<BigUint> {
        if k == 0 {
            return Ok(BigUint::one());
        }
        let n = self.cube.n;
        let blocks = Self::new(k, &self.entries)?.count(&Monitor::new())?.strongly_nonsingular;
        let orders: BigUint = (n - k + 1..=n).product();
        Ok(orders * blocks * num_traits::pow(self.cube.entry_weight().magnitude(), k * (n - k)))
    }
}

impl Enumerator for Plain {
    fn levels(&self) -> Vec<Level> {
        self.levels.iter().map(Cost::level).collect()
    }

    fn run(&self, unit: Unit, work: &Work<'_>) -> Result<Tally> {
        let cube = &self.cube;
        let cost = self.levels.get(unit.level).filter(|cost| unit.index < cost.units);
        let cost = cost.ok_or_else(|| Error::Input(format!("this count has no {unit:?}")))?;
        if cube.n < 3 {
            small::count(cube, work)
        } else if unit.level == 0 {
            let Flat { span, weights } = Flat::origin();
            let mut writer = BlockWriter::new(cube, 0, work.sink);
            writer.write(0, &block::encode(&span.minors), &weights)?;
            // Any row but that of zeros is independent.
            let [all_rows, zero_row] = [cube.entry_weight(), cube.zero_weight()]
                .map(|weight| num_traits::pow(weight.magnitude(), cube.n));
            writer.finish(all_rows - zero_row)
        } else if unit.level <= cube.n - 3 {
            let capacity = work.memory.saturating_sub(cost.scratch_bytes()).max(work.memory / 2);
            Push { cube, rank: unit.level, work, capacity }.run(unit.index, cost.units)
        } else {
            finish::unit(cube, unit.index, cost.units, work)
        }
    }

    fn check(&self, level: usize, tally: &Tally, _: Isa) -> Result<Vec<String>> {
        let n = self.cube.n;
        if n < 3 {
            return Ok(Vec::from_iter(self.cube.row_orders(n).check_count(tally)?));
        }
        // The top level reports the weights of the flats that it finished, which shows that it missed none.
        let rank = level.min(n - 3);
        let found = WeightSums::of(tally).strong;
        let expected = self.weight_of_rank(rank)?;
        if found != expected {
            return Err(Error::Check(format!(
                "the weights at rank {rank} add up to {found}, and not to {expected}"
            )));
        }
        Ok(if level > rank {
            let mut passed = vec![format!(
                "each flat of rank {rank} was finished, and each block's sum is divisible by {n}!"
            )];
            passed.extend(self.cube.row_orders(rank).tested_weights(rank, tally));
            passed.extend(self.cube.row_orders(n).check_count(tally)?);
            passed
        } else if rank > 0 {
            vec![format!("the weights at rank {rank} agree with a fresh count of size {rank}")]
        } else {
            Vec::new()
        })
    }

    fn check_between(&self, levels: &[Option<Tally>]) -> Result<Vec<String>> {
        invertible::check_between(levels)
    }

    fn resplit(&self, unit_counts: &[usize]) -> Result<Option<Arc<dyn Enumerator>>> {
        Ok(Some(Arc::new(self.clone().with_buckets(unit_counts)?)))
    }

    fn top_units_divide_parents(&self) -> bool {
        true
    }

    fn share(&self, tally: &Tally, _: Isa) -> Option<f64> {
        let whole = self.weight_of_rank(self.cube.n.checked_sub(3)?).ok()?;
        let part = WeightSums::of(tally).strong;
        (whole > BigUint::ZERO).then(|| BigRational::new_raw(part.into(), whole.into()).to_f64())?
    }
}

/// N_n and I_n for 0/1 matrices, by the plain method. They are counted as ±1 matrices of size n + 1, which have fewer
/// flats.
#[doc(hidden)]
pub fn count_zero_one(n: usize, monitor: &Monitor) -> Result<Totals> {
    if !(1..Plain::LARGEST).contains(&n) {
        return Err(Error::Input(format!(
            "n = {n} is out of range: plain counts of 0/1 matrices go from 1 to {}",
            Plain::LARGEST - 1
        )));
    }
    let signs = Entries::new([-BigRational::one(), BigRational::one()])?;
    let totals = Plain::new(n + 1, &signs)?.count(monitor)?;
    let free_signs = 2 * n + 1;
    Ok(Totals {
        strongly_nonsingular: totals.strongly_nonsingular >> free_signs,
        invertible: totals.invertible >> free_signs,
    })
}
