//! Algorithm 1 as an [`Enumerator`].
//!
//! Level l below the top stores the classes of size l + 1, with a unit for each number of ones. The top level counts the
//! non-singular borders of the classes of size n − 1. Up to n = 8 it reads them from the level below. The 8×8 classes
//! are too many to store, so for n = 9 each top unit grows one part of them, counts their borders, and drops them.

use super::borders::count_extensions;
use super::extender::possible_ones;
use super::histograms::Histograms;
use super::list::ClassList;
use super::parents::{Parent, Parents};
use super::part::Part;
use super::row::ClassRow;
use super::step::{MAX_SLOTS, Step, is_presorted};
use super::sums::{StepCheck, Sums};
use super::table::BYTES_PER_SLOT;
use super::{blocks, checks};
use crate::canon::{Canonicalizer, Native, rearrangements};
use crate::enumerate::{Enumerator, Level, Shard, Tally, Unit, Work};
use crate::simd::Isa;
use crate::tables::Tables;
use crate::{Error, Result, parallel};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::sync::Arc;

/// The top units of the count for n = 9.
const PARTS: usize = 256;

/// The largest set of 8×8 classes with the same line sums cannot be split, and needs a table of this many slots.
const SLOTS_OF_LARGEST_HASH: u64 = 20_000_000;

/// Counts the strongly non-singular n×n matrices by their number of ones, by way of their classes.
#[derive(Clone)]
pub struct Classes {
    n: usize,
    backend: Arc<dyn Canonicalizer>,
    top: Top,
}

/// Where a top unit gets its classes of size n − 1.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Top {
    /// It reads those with one number of ones from the level below.
    Stored,
    /// It grows those same classes from nothing, which puts the backend to work in an audit.
    Regrown,
    /// It grows one of this many parts from the level below, which has the classes of size n − 2.
    InParts(usize),
}

impl Classes {
    /// The largest n.
    pub const MAX_SIZE: usize = 9;

    /// Fails unless 1 ≤ n ≤ 9, and the backend takes the matrices that the count needs.
    pub fn new(n: usize, backend: Arc<dyn Canonicalizer>) -> Result<Self> {
        match n {
            1..Self::MAX_SIZE => Ok(Self { n, backend, top: Top::Stored }),
            Self::MAX_SIZE => Self::in_parts(n, PARTS, backend),
            _ => Err(Error::Input(format!("the classes method counts for n from 1 to 9, not {n}"))),
        }
    }

    /// The count for n ≥ 3 whose top level has `parts` parts.
    pub(crate) fn in_parts(
        n: usize,
        parts: usize,
        backend: Arc<dyn Canonicalizer>,
    ) -> Result<Self> {
        // Telling a class of size n − 1 from its transpose takes a matrix of size n.
        if backend.max_size() < n {
            let (name, limit) = (backend.name(), backend.max_size());
            return Err(Error::Input(format!(
                "backend {name} takes up to {limit} rows, and this count needs {n}"
            )));
        }
        Ok(Self { n, backend, top: Top::InParts(parts) })
    }

    /// The count whose top units have the same sums as those of [`Self::new`], and all use the backend.
    pub(crate) fn for_audit(n: usize, backend: Arc<dyn Canonicalizer>) -> Result<Self> {
        let mut this = Self::new(n, backend)?;
        if this.top == Top::Stored {
            this.top = Top::Regrown;
        }
        Ok(this)
    }

    /// The histograms of the classes of size n − 1, from the tally of each top unit. `None` unless those keep them.
    pub(crate) fn histograms(n: usize, units: &[Tally]) -> Option<Histograms> {
        let mut all = Histograms::new(n - 1);
        for unit in units {
            all.merge(&Histograms::from_numbers(n - 1, unit.weights.get(1..)?).ok()?);
        }
        Some(all)
    }

    /// The number of levels below the top, which is also the largest size that is stored.
    fn stored_sizes(&self) -> usize {
        if matches!(self.top, Top::InParts(_)) { self.n - 2 } else { self.n - 1 }
    }

    /// A unit below the top: it stores the n×n classes that have `ones` ones. The tally holds both sides of their
    /// [`StepCheck`].
    fn store_classes(&self, n: usize, ones: usize, work: &Work<'_>) -> Result<Tally> {
        let parents = stored_parents(n - 1, work)?;
        let mut items = 0;
        let StepCheck { found, expected } =
            self.grow(&parents, Part::with_ones(ones), work, |rows| {
                items += rows.len() as u64;
                let mut blocks = rows.chunks(blocks::ROWS_PER_BLOCK);
                blocks.try_for_each(|rows| work.sink.put(blocks::encode(n, rows)))
            })?;
        Ok(Tally {
            items,
            sums: vec![found.matrices.into()],
            weights: [found.minors, expected.matrices, expected.minors].map(BigUint::from).to_vec(),
            ..Tally::default()
        })
    }

    /// Takes a step of Algorithm 1 within a unit's memory, and shows it as the unit's progress.
    fn grow(
        &self,
        parents: &Parents,
        part: Part,
        work: &Work<'_>,
        take: impl FnMut(Vec<ClassRow>) -> Result<()>,
    ) -> Result<StepCheck> {
        let step = Step::new(parents, part, &*self.backend, work.isa, work.monitor);
        work.monitor.begin(step.borders()?);
        step.run(work.memory.saturating_sub(parents.bytes()), take)
    }

    /// A top unit whose classes the unit with the same number has stored.
    fn finish_stored(&self, unit: usize, work: &Work<'_>) -> Result<Tally> {
        let own: Vec<_> =
            (0..work.parents.count()).filter(|&b| work.parents.unit(b) == unit).collect();
        work.monitor.begin(own.len() as u64);
        let of_block = |index: usize| {
            let rows = blocks::decode(self.n - 1, &work.parents.read(own[index])?)?;
            work.monitor.advance(1)?;
            self.count_borders(&rows, work)
        };
        parallel::sum(own.len(), of_block, Tally::default(), |sum, more| sum.merge(&more))
    }

    /// A top unit that finds its classes with `ones` ones by itself.
    fn finish_regrown(&self, ones: usize, work: &Work<'_>) -> Result<Tally> {
        let size = self.n - 1;
        let rows = ClassList::grow_all(size - 1, &*self.backend, work.isa, work.monitor)?;
        let parents = Parents::of_rows(size - 1, &rows, work.isa);
        let mut tally = Tally::default();
        let step_check = self.grow(&parents, Part::with_ones(ones), work, |rows| {
            tally.merge(&self.count_borders(&rows, work)?);
            Ok(())
        })?;
        step_check.check(size, self.backend.name())?;
        Ok(tally)
    }

    /// A top unit that grows one part. Its check sums are followed by the [numbers](Histograms::to_numbers) of its
    /// histograms.
    fn finish_part(&self, shard: Shard, work: &Work<'_>) -> Result<Tally> {
        let size = self.n - 1;
        let parents = stored_parents(size - 1, work)?;
        let mut tally = self.count_borders(&[], work)?;
        let mut histograms = Histograms::new(size);
        let step_check = self.grow(&parents, Part::of_shard(shard), work, |rows| {
            let sums = parallel::try_map(rows.chunks(1 << 15), |rows| {
                let histograms = Histograms::of(size, rows, &*self.backend, work.isa)?;
                Ok((self.count_borders(rows, work)?, histograms))
            })?;
            for (more, more_histograms) in sums {
                tally.merge(&more);
                histograms.merge(&more_histograms);
            }
            Ok(())
        })?;
        step_check.check(size, self.backend.name())?;
        tally.weights.extend(histograms.to_numbers());
        Ok(tally)
    }

    /// What some classes of size n − 1 add to a top unit. The only check sum is the sum of their counts.
    fn count_borders(&self, rows: &[ClassRow], work: &Work<'_>) -> Result<Tally> {
        work.monitor.check()?;
        let sums = count_extensions(self.n - 1, rows, work.isa)?;
        Ok(Tally {
            items: rows.len() as u64,
            sums: sums.into_iter().map(BigUint::from).collect(),
            // No sum of counts exceeds N_8, which is below 2⁶⁴.
            weights: vec![rows.iter().map(ClassRow::count).sum::<u64>().into()],
            ..Tally::default()
        })
    }

    /// The estimated time in which one core grows all the n×n classes.
    fn seconds_to_grow(&self, n: usize) -> f64 {
        let seconds_a_border = match self.backend.name() {
            Native::NAME => 3e-8,
            _ if is_presorted(n, &*self.backend) => 1e-7,
            _ => 2e-6,
        };
        estimated_classes(n - 1) * f64::from(2 << (2 * n - 2)) * seconds_a_border
    }

    fn stored_level(&self, n: usize) -> Level {
        // The fullest unit has about a seventh of the classes, and a class takes between two and three slots.
        let table = estimated_classes(n) as u64 * BYTES_PER_SLOT / 3;
        Level {
            name: format!("classes of size {n}"),
            units: possible_ones(n).count(),
            core_seconds: self.seconds_to_grow(n),
            stored_bytes: estimated_classes(n) as u64 * blocks::RECORD_BYTES as u64,
            least_memory: 1_000_000 + table / 8,
            memory: 4_000_000 + table,
        }
    }

    fn top_level(&self) -> Level {
        let size = self.n - 1;
        let borders = estimated_classes(size) * f64::from(2 << (2 * size));
        let mut level = Level {
            name: format!("borders of the classes of size {size}"),
            units: possible_ones(size).count(),
            core_seconds: borders * 6e-12,
            stored_bytes: 0,
            least_memory: 1_000_000,
            memory: 4_000_000,
        };
        if let Top::InParts(parts) = self.top {
            let parents = estimated_classes(size - 1) as u64 * size_of::<Parent>() as u64;
            level.name = format!("classes of size {size} and their borders");
            level.units = parts;
            level.core_seconds += self.seconds_to_grow(size);
            level.least_memory += parents + SLOTS_OF_LARGEST_HASH * BYTES_PER_SLOT;
            level.memory += parents + MAX_SLOTS * BYTES_PER_SLOT;
        }
        level
    }
}

/// The classes of size n, which the level below has stored.
fn stored_parents(n: usize, work: &Work<'_>) -> Result<Parents> {
    if n == 0 {
        return Ok(Parents::of_rows(0, &[ClassRow::EMPTY], work.isa));
    }
    let of_block = |block: usize| {
        let rows = blocks::decode(n, &work.parents.read(block)?)?;
        Ok(Parent::of_rows(n, &rows, work.isa))
    };
    let all = Vec::with_capacity(estimated_classes(n) as usize);
    let all = parallel::sum(work.parents.count(), of_block, all, |all, more| all.extend(more))?;
    Ok(Parents::new(n, all))
}

/// Roughly how many n×n classes there are, for estimates of cost. Most have no symmetry, and so 2·n!² members.
pub(super) fn estimated_classes(n: usize) -> f64 {
    let invertible = Tables::published().invertible(n).and_then(|count| count.to_f64());
    1.0 + 1.15 * invertible.unwrap_or(0.0) / rearrangements(n) as f64
}

impl Enumerator for Classes {
    fn levels(&self) -> Vec<Level> {
        let stored = (1..=self.stored_sizes()).map(|n| self.stored_level(n));
        stored.chain([self.top_level()]).collect()
    }

    fn run(&self, unit: Unit, work: &Work<'_>) -> Result<Tally> {
        let absent = || Error::Input(format!("this count has no {unit:?}"));
        let ones = |n: usize| possible_ones(n).nth(unit.index).ok_or_else(absent);
        if unit.level < self.stored_sizes() {
            return self.store_classes(unit.level + 1, ones(unit.level + 1)?, work);
        }
        match self.top {
            _ if unit.level > self.stored_sizes() => Err(absent()),
            _ if self.n == 1 => ones(0).and_then(|_| self.count_borders(&[ClassRow::EMPTY], work)),
            Top::Stored => ones(self.n - 1).and_then(|_| self.finish_stored(unit.index, work)),
            Top::Regrown => self.finish_regrown(ones(self.n - 1)?, work),
            Top::InParts(parts) => {
                self.finish_part(Shard::new(unit.index, parts).map_err(|_| absent())?, work)
            }
        }
    }

    fn check(&self, level: usize, tally: &Tally, _: Isa) -> Result<Vec<String>> {
        if level >= self.stored_sizes() {
            let mut passed = checks::of_table(self.n, tally)?;
            if matches!(self.top, Top::InParts(_)) {
                let numbers = tally.weights.get(1..).unwrap_or_default();
                passed.extend(checks::of_histograms(&Histograms::from_numbers(
                    self.n - 1,
                    numbers,
                )?)?);
            }
            return Ok(passed);
        }
        let n = level + 1;
        let impossible = || Error::Check(format!("the classes of size {n} have an impossible sum"));
        let narrow = |sum: &BigUint| sum.to_u128().ok_or_else(impossible);
        let [minors, matrices, parents_minors] = &tally.weights[..] else {
            return Err(Error::Check(format!("the classes of size {n} came without their sums")));
        };
        let found =
            Sums { matrices: narrow(&tally.total())?, minors: narrow(minors)?, children: 0 };
        let expected =
            Sums { matrices: narrow(matrices)?, minors: narrow(parents_minors)?, children: 0 };
        StepCheck { found, expected }.check(n, self.backend.name())?;
        // One sentence, at the last stored level, reports the checks of all levels, since a failure at a lower level
        // would have ended the count.
        let passed = format!(
            "the classes up to size {n} hold the members and minors that their parents imply"
        );
        Ok(if n == self.stored_sizes() { vec![passed] } else { Vec::new() })
    }

    fn share(&self, tally: &Tally, _: Isa) -> Option<f64> {
        Some(tally.weights.first()?.to_f64()? / Tables::counted().total(self.n - 1)?.to_f64()?)
    }
}
