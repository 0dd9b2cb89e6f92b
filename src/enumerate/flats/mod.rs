//! The flats method: rows are chosen whole, and all choices with the same span are counted as one.
//!
//! Level i holds the flats of codimension n − i, up to the symmetries of the cube. A unit reads the whole level below,
//! and *pushes* each parent: it adds the parent's weights to those of its children that lie in the unit's bucket. The
//! unit then stores those children. At the top level, where the codimension is 3, it *finishes* them instead, which
//! means that it counts their last three rows by a formula.
//!
//! The module `totals` does this with one weight for each set of columns. The module `families` does it by ones, with
//! polynomials in x for each 0/1 flat. This file chooses between the two, and checks their sums. docs/method.md has the
//! proof, and [`plain`](super::plain) is a simpler form of the same method, which is the one to read first.

mod arena;
mod bucket;
mod checks;
mod children;
mod cost;
mod cube;
mod echelon;
mod families;
mod flat;
mod goal;
mod inverse;
mod normal_form;
mod plane;
mod record;
mod sample;
mod scan;
mod subsets;
#[cfg(test)]
mod tests;
mod threads;
mod totals;
mod zero_one_flat;

use super::{Enumerator, Level, Tally, Unit, Work, in_memory, invertible};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use arena::Arena;
use bucket::Bucket;
use cost::Cost;
use families::FamilyFilter;
use goal::Goal;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use record::Validator;
use std::sync::Arc;

/// The flats method for one size and one kind of weight. It counts the invertible matrices along the way.
#[derive(Clone, Debug)]
pub struct Flats {
    goal: Goal,
    /// The buckets and the estimated cost of each level.
    levels: Vec<Cost>,
    /// Whether a 0/1 flat goes to the bucket of its own D, as in format 1, and not to that of its family.
    split_families: bool,
    /// The memory that the estimated costs assume. It decides whether they count on pairs of top units.
    planned_memory: u64,
    arena: Arena,
    validator: Validator,
}

impl Flats {
    /// The largest n for [`Self::totals`].
    pub const LARGEST: usize = 11;
    /// The largest n for [`Self::by_ones`].
    pub const LARGEST_BY_ONES: usize = 10;
    /// The most buckets of a level.
    pub const MOST_BUCKETS: usize = 10_000;

    /// Counts N_n.
    pub fn totals(n: usize) -> Result<Self> {
        Self::within(Goal::totals(n), Self::LARGEST, "totals")
    }

    /// Counts N_{n,k} for every number of ones k.
    pub fn by_ones(n: usize) -> Result<Self> {
        Self::within(Goal::by_ones(n), Self::LARGEST_BY_ONES, "counts by ones")
    }

    /// Splits the last levels into the given numbers of buckets, in place of the usual ones. The result is the same.
    pub fn with_buckets(mut self, buckets: &[usize]) -> Result<Self> {
        if let Some(bad) = buckets.iter().find(|count| !(1..=Self::MOST_BUCKETS).contains(count)) {
            return Err(Error::Input(format!(
                "{bad} buckets are out of range: use 1 to {}",
                Self::MOST_BUCKETS
            )));
        }
        // Level 0 is one flat.
        for (level, &count) in self.levels[1..].iter_mut().rev().zip(buckets.iter().rev()) {
            level.buckets = count;
        }
        Ok(self)
    }

    /// Chooses the buckets of a run by ones that began in format 1, or else the current ones.
    pub(crate) fn with_split_families(self, split_families: bool) -> Self {
        Self { split_families, ..self }
    }

    /// The same count, with the costs of its larger levels measured on samples that fit in `memory`.
    pub(crate) fn measured(mut self, isa: Isa, memory: u64) -> Result<Self> {
        self.planned_memory = memory;
        if self.goal.cube.n >= sample::SMALLEST {
            let first = self.levels.len() - sample::LEVELS;
            sample::measure(&mut self.levels[first..], isa, memory)?;
        }
        Ok(self)
    }

    fn within(goal: Goal, largest: usize, what: &str) -> Result<Self> {
        let n = goal.cube.n;
        if !(1..=largest).contains(&n) {
            return Err(Error::Input(format!(
                "n = {n} is out of range: {what} go from 1 to {largest}"
            )));
        }
        Ok(Self::of(goal))
    }

    fn of(goal: Goal) -> Self {
        // Below n = 3 there is one level, which costs as little as that of n = 3.
        let n = goal.cube.n.max(3);
        let levels = (3..=n).rev().map(|codimension| Cost::modelled(goal.at_size(n), codimension));
        Self {
            goal,
            levels: levels.collect(),
            split_families: false,
            planned_memory: u64::MAX,
            arena: Arena::default(),
            validator: Validator::default(),
        }
    }

    /// Below n = 3 there are no three rows to finish, and the definition is quick.
    fn by_definition(&self) -> Tally {
        let mut tally = Tally {
            sums: vec![BigUint::ZERO; 5],
            invertible: vec![BigUint::ZERO; 5],
            ..Tally::default()
        };
        let n = self.goal.cube.n;
        for matrix in 0..1usize << (n * n) {
            // A smaller matrix has the minors of itself with an identity beside it.
            let entry =
                |i, j| if i < n && j < n { matrix >> (i * n + j) & 1 } else { usize::from(i == j) };
            if entry(0, 0) * entry(1, 1) != entry(0, 1) * entry(1, 0) {
                let power = if self.goal.by_ones { matrix.count_ones() as usize } else { 0 };
                tally.invertible[power] += 1u8;
                tally.sums[power] += entry(0, 0);
            }
        }
        tally
    }

    /// Computes a unit. At the top level, its sums still count each matrix once for each order of the columns.
    fn gather(&self, unit: Unit, cost: &Cost, work: &Work<'_>) -> Result<Tally> {
        let Cost { goal, codimension, buckets, .. } = *cost;
        let Self { arena, validator, .. } = self;
        let largest = goal.cube.largest_gram_determinant(codimension);
        let bytes = cost.mean_bucket_bytes() as u64;
        if goal.by_ones {
            let layout = families::Layout::new(goal.cube, codimension);
            if unit.level == 0 {
                return families::root(layout, arena, work);
            }
            let filter = FamilyFilter::new(unit.index, buckets, largest, self.split_families);
            let [tally, _] =
                families::Gathering { layout, filter, bytes, arena, validator, work }.run()?;
            Ok(tally)
        } else {
            let layout = totals::Layout::new(goal.cube, codimension);
            if unit.level == 0 {
                return totals::root(layout, work);
            }
            let bucket = Bucket::new(unit.index, buckets, largest);
            totals::Gathering { layout, bucket, bytes, arena, validator, work }.run()
        }
    }

    /// As [`Self::gather`], for two top units by ones in one table.
    fn gather_pair(&self, indices: [usize; 2], cost: &Cost, work: &Work<'_>) -> Result<[Tally; 2]> {
        let Cost { goal, codimension, buckets, .. } = *cost;
        let layout = families::Layout::new(goal.cube, codimension);
        let filter =
            FamilyFilter::pair(indices, buckets, goal.cube.largest_gram_determinant(codimension));
        let bytes = 2 * cost.mean_bucket_bytes() as u64;
        let Self { arena, validator, .. } = self;
        families::Gathering { layout, filter, bytes, arena, validator, work }.run()
    }

    /// Whether two top units can share a hash table. They cannot in format 1, where one family may lie in both.
    fn can_pair(&self) -> bool {
        self.goal.by_ones && !self.split_families
    }

    fn cost_of(&self, unit: Unit) -> Result<&Cost> {
        let cost = self.levels.get(unit.level).filter(|cost| unit.index < cost.buckets);
        cost.ok_or_else(|| Error::Input(format!("this count has no {unit:?}")))
    }

    /// Checks the sums that [`Self::gather`] gave, and divides them so that each matrix is counted once.
    fn checked_and_divided(&self, unit: Unit, mut tally: Tally) -> Result<Tally> {
        checks::new_unit(self.goal, self.goal.cube.n - unit.level, &tally)?;
        checks::divide_by_orders(self.goal, unit.index, &mut tally.sums)?;
        Ok(trimmed(tally))
    }

    /// Computes another whole count for the checks of this one, in this one's arena.
    fn recount(&self, goal: Goal, isa: Isa, memory: u64, monitor: &Monitor) -> Result<Tally> {
        let flats = Self { arena: self.arena.clone(), ..Self::of(goal) };
        in_memory::run_levels(&flats, isa, memory, |_, run| run(&monitor.part()), |_, _| Ok(()))
    }
}

impl Enumerator for Flats {
    fn levels(&self) -> Vec<Level> {
        let parents = std::iter::once(None).chain(self.levels.iter().map(Some));
        let pairs_top_units = self.pairs_top_units(self.planned_memory);
        let describe = |(cost, parents): (&Cost, _)| {
            cost.describe(parents, pairs_top_units && cost.codimension == 3)
        };
        self.levels.iter().zip(parents).map(describe).collect()
    }

    fn run(&self, unit: Unit, work: &Work<'_>) -> Result<Tally> {
        let cost = self.cost_of(unit)?;
        if self.goal.cube.n < 3 {
            return Ok(trimmed(self.by_definition()));
        }
        self.checked_and_divided(unit, self.gather(unit, cost, work)?)
    }

    fn pairs_top_units(&self, memory: u64) -> bool {
        let [.., parents, top] = &self.levels[..] else { return false };
        let two_fit = 2.0 * top.mean_bucket_bytes() <= memory as f64;
        self.can_pair() && top.buckets > 1 && top.has_long_pass(parents) && two_fit
    }

    fn run_pair(&self, [first, second]: [Unit; 2], work: &Work<'_>) -> Result<[Tally; 2]> {
        let [cost, other] = [self.cost_of(first)?, self.cost_of(second)?];
        if first == second || cost.codimension != 3 || other.codimension != 3 {
            return Err(Error::Input(format!("{first:?} and {second:?} are not two top units")));
        }
        if !self.can_pair() {
            return Ok([self.run(first, work)?, self.run(second, work)?]);
        }
        let [one, two] = self.gather_pair([first.index, second.index], cost, work)?;
        Ok([self.checked_and_divided(first, one)?, self.checked_and_divided(second, two)?])
    }

    fn check(&self, level: usize, tally: &Tally, isa: Isa) -> Result<Vec<String>> {
        self.check_within(level, tally, isa, u64::MAX, &Monitor::new())
    }

    fn check_within(
        &self,
        level: usize,
        tally: &Tally,
        isa: Isa,
        memory: u64,
        monitor: &Monitor,
    ) -> Result<Vec<String>> {
        let codimension = self.goal.cube.n.saturating_sub(level);
        checks::level(self.goal, codimension, tally, &|goal| {
            self.recount(goal, isa, memory, monitor)
        })
    }

    fn check_between(&self, levels: &[Option<Tally>]) -> Result<Vec<String>> {
        // By ones, the invertible table is compared with its total instead.
        if self.goal.by_ones { Ok(Vec::new()) } else { invertible::check_between(levels) }
    }

    fn resplit(&self, unit_counts: &[usize]) -> Result<Option<Arc<dyn Enumerator>>> {
        Ok(Some(Arc::new(self.clone().with_buckets(unit_counts)?)))
    }

    fn measure(&self, isa: Isa, memory: u64) -> Result<Option<Arc<dyn Enumerator>>> {
        Ok(Some(Arc::new(self.clone().measured(isa, memory)?)))
    }

    fn check_for_history(&self, level: usize) -> Option<String> {
        // Every level is tested, but `check` describes all those tests together, at the top.
        let levels = self.levels();
        let (_top, lower) = levels.split_last()?;
        let name = &lower.get(level)?.name;
        Some(format!("the weights of the {name} have their predicted sum"))
    }

    fn with_format_1_buckets(&self, format_1: bool) -> Option<Arc<dyn Enumerator>> {
        Some(Arc::new(self.clone().with_split_families(format_1)))
    }

    fn share(&self, tally: &Tally, isa: Isa) -> Option<f64> {
        if self.goal.cube.n < 3 {
            return None;
        }
        // The count that this needs has at most eight rows, and takes a few megabytes.
        let recount = |goal| self.recount(goal, isa, u64::MAX, &Monitor::new());
        let whole = checks::weight_sum(self.goal, 3, &recount).ok()?;
        let [part, whole] = [checks::strong_weights(self.goal, tally), &whole]
            .map(|sums| sums.iter().sum::<BigUint>().to_f64());
        Some(part? / whole?)
    }
}

/// Drops the trailing zeros of each list of sums.
fn trimmed(mut tally: Tally) -> Tally {
    for sums in [&mut tally.sums, &mut tally.invertible, &mut tally.weights] {
        let last_non_zero = sums.iter().rposition(|sum| !sum.is_zero());
        sums.truncate(last_non_zero.map_or(0, |last| last + 1));
    }
    tally
}
