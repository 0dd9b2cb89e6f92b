//! Algorithm 1 as an [`Enumerator`].
//!
//! Level l below the top holds the classes of size l + 1, with a unit for each number of ones. The top level needs no
//! canonical form: each of its units counts the non-singular borders of the parents with one number of ones.

use super::blocks;
use super::extender::possible_ones;
use super::row::ClassRow;
use super::step::Step;
use super::sums::{Balance, Sums};
use super::table::BYTES_PER_CLASS;
use crate::canon::{Canonicalizer, Native, rearrangements};
use crate::determinant::{DeterminantEngine, Sweep};
use crate::enumerate::{Enumerator, Level, Tally, Unit, Work};
use crate::simd::Isa;
use crate::tables::Tables;
use crate::{Error, Result, parallel};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::sync::Arc;

/// Counts the strongly non-singular n×n matrices by their number of ones, by way of their classes.
#[derive(Clone)]
pub struct Classes {
    n: usize,
    backend: Arc<dyn Canonicalizer>,
}

impl Classes {
    /// The largest n. The next would need some 3.2 billion classes of size 8.
    pub const MAX_SIZE: usize = 8;

    /// Fails unless 1 ≤ n ≤ 8.
    pub fn new(n: usize, backend: Arc<dyn Canonicalizer>) -> Result<Self> {
        match n {
            1..=Self::MAX_SIZE => Ok(Self { n, backend }),
            _ => Err(Error::Input(format!("the classes method counts for n from 1 to 8, not {n}"))),
        }
    }

    /// A unit below the top: it stores the n×n classes that have `ones` ones. The tally holds both sides of their
    /// [`Balance`].
    fn grow(&self, n: usize, ones: usize, work: &Work<'_>) -> Result<Tally> {
        let mut parents = if n == 1 { vec![ClassRow::EMPTY] } else { Vec::new() };
        for block in 0..work.parents.count() {
            parents.extend(blocks::decode(n - 1, &work.parents.read(block)?)?);
        }
        let memory = work.memory.saturating_sub(size_of_val(&*parents) as u64);
        let mut items = 0;
        let step = Step {
            n,
            ones,
            parents: &parents,
            backend: &*self.backend,
            isa: work.isa,
            monitor: work.monitor,
        };
        work.monitor.begin(step.borders());
        let Balance { found, expected } = step.run(memory, |rows| {
            items += rows.len() as u64;
            let mut lots = rows.chunks(blocks::ROWS_PER_BLOCK);
            lots.try_for_each(|lot| work.sink.put(blocks::encode(n, lot)))
        })?;
        Ok(Tally {
            items,
            sums: vec![found.matrices.into()],
            weights: [found.minors, expected.matrices, expected.minors].map(BigUint::from).to_vec(),
            ..Tally::default()
        })
    }

    /// A unit of the top level: it counts the borders of the classes that unit `unit` below it stored.
    /// The only weight in its tally is the sum of those classes' counts.
    fn finish(&self, unit: usize, work: &Work<'_>) -> Result<Tally> {
        let engine = Sweep::new(work.isa);
        let sweep = |parents: &[ClassRow]| {
            // The sums cannot overflow: a count is below 2³², and a parent has at most 2¹⁵ borders.
            let mut sums = vec![0u128; self.n * self.n + 1];
            let mut weight = 0u128;
            for parent in parents {
                let children = engine.count_borders(&parent.matrix())?;
                for (sum, children) in sums[parent.ones()..].iter_mut().zip(children) {
                    *sum += u128::from(parent.count() * u64::from(children));
                }
                weight += u128::from(parent.count);
            }
            work.monitor.advance(1)?;
            Ok(Tally {
                items: parents.len() as u64,
                sums: sums.into_iter().map(BigUint::from).collect(),
                weights: vec![weight.into()],
                ..Tally::default()
            })
        };
        if self.n == 1 {
            return sweep(&[ClassRow::EMPTY]);
        }
        let own: Vec<_> =
            (0..work.parents.count()).filter(|&b| work.parents.unit(b) == unit).collect();
        work.monitor.begin(own.len() as u64);
        let of_block =
            |index: usize| sweep(&blocks::decode(self.n - 1, &work.parents.read(own[index])?)?);
        parallel::sum(own.len(), of_block, Tally::default(), |sum, more| sum.merge(&more))
    }

    /// Checks the ends of the table by ones. Only the identity has n ones. With one more, there are three matrices
    /// for each pair i < j: those whose block on {i, j} has three ones and a one in its first corner.
    fn check_top(&self, tally: &Tally) -> Result<Vec<String>> {
        let n = self.n;
        let sum = |k: usize| tally.sums.get(k).cloned().unwrap_or_default();
        let mut impossible = (0..tally.sums.len()).filter(|k| !possible_ones(n).contains(k));
        if impossible.any(|k| sum(k) != BigUint::ZERO)
            || sum(n) != 1u8.into()
            || sum(n + 1) != (3 * n * (n - 1) / 2).into()
        {
            return Err(Error::Check("the ends of the table by ones are wrong".into()));
        }
        let mut passed = vec!["the ends of the table by ones equal their closed forms".to_owned()];
        if let Some(known) = Tables::counted().total(n - 1) {
            if tally.weights.first() != Some(&known) {
                return Err(Error::Check(format!("the parents do not add up to N_{}", n - 1)));
            }
            passed.push(format!("the parents add up to N_{}", n - 1));
        }
        Ok(passed)
    }
}

/// Roughly how many n×n classes there are, for estimates of cost. Most have no symmetry, and so 2·n!² members.
pub(super) fn estimated_classes(n: usize) -> f64 {
    let invertible = Tables::published().invertible(n).and_then(|count| count.to_f64());
    1.0 + 1.15 * invertible.unwrap_or(0.0) / rearrangements(n) as f64
}

impl Enumerator for Classes {
    fn levels(&self) -> Vec<Level> {
        let seconds_a_border = if self.backend.name() == Native::NAME { 4e-8 } else { 2e-6 };
        let stored = (1..self.n).map(|n| {
            // The fullest unit has about a seventh of the classes.
            let table = estimated_classes(n) as u64 * BYTES_PER_CLASS / 6;
            Level {
                name: format!("classes of size {n}"),
                units: possible_ones(n).count(),
                core_seconds: estimated_classes(n - 1)
                    * f64::from(2 << (2 * n - 2))
                    * seconds_a_border,
                stored_bytes: estimated_classes(n) as u64 * blocks::RECORD_BYTES as u64,
                least_memory: 1_000_000 + table / 8,
                memory: 4_000_000 + table,
            }
        });
        let top = Level {
            name: format!("borders of the classes of size {}", self.n - 1),
            units: possible_ones(self.n - 1).count(),
            core_seconds: estimated_classes(self.n - 1) * 1e-6,
            stored_bytes: 0,
            least_memory: 1_000_000,
            memory: 4_000_000,
        };
        stored.chain([top]).collect()
    }

    fn run(&self, unit: Unit, work: &Work<'_>) -> Result<Tally> {
        let n = unit.level.saturating_add(1);
        let ones = possible_ones(n.min(self.n - 1)).nth(unit.index).filter(|_| n <= self.n);
        match ones {
            Some(_) if n == self.n => self.finish(unit.index, work),
            Some(ones) => self.grow(n, ones, work),
            None => Err(Error::Input(format!("this count has no {unit:?}"))),
        }
    }

    fn check(&self, level: usize, tally: &Tally, _: Isa) -> Result<Vec<String>> {
        if level >= self.n - 1 {
            return self.check_top(tally);
        }
        let n = level + 1;
        let narrow = |sum: &BigUint| sum.to_u128().unwrap_or(u128::MAX);
        let [minors, matrices, parents_minors] = &tally.weights[..] else {
            return Err(Error::Check(format!("the classes of size {n} came without their sums")));
        };
        let found = Sums { matrices: narrow(&tally.total()), minors: narrow(minors), children: 0 };
        let expected =
            Sums { matrices: narrow(matrices), minors: narrow(parents_minors), children: 0 };
        Balance { found, expected }.check(n, self.backend.name())?;
        // One line, at the last stored level, speaks for them all: a failure below it would have ended the count.
        let passed = format!(
            "the classes up to size {n} hold the members and minors that their parents imply"
        );
        Ok(if n == self.n - 1 { vec![passed] } else { Vec::new() })
    }

    fn share(&self, tally: &Tally, _: Isa) -> Option<f64> {
        Some(tally.weights.first()?.to_f64()? / Tables::counted().total(self.n - 1)?.to_f64()?)
    }
}
