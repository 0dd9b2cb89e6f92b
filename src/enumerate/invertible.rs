//! The checks of the invertible count, which the flats method and the plain one share.
//! See docs/method.md, "Checks of the invertible count".

use super::Tally;
use crate::{BigUint, Error, Result};
use itertools::Itertools;
use num_traits::Zero;

/// The four check sums ([`Tally::weights`]) of some flats, in a count that is not by ones.
///
/// A stored unit may hold only `strong`, and the other three then read as zero. Every flat adds something to `strong`.
/// So `covered` is less than `strong` exactly when a level has flats from such a unit.
#[derive(Default)]
pub(super) struct WeightSums {
    /// The weights that count the strongly non-singular matrices.
    pub strong: BigUint,
    /// The part of `strong` from the flats that are in the sums below, and whose units passed [`RowOrders::check_weights`].
    pub covered: BigUint,
    /// Σ w(V), where w is the invertible weight.
    pub invertible: BigUint,
    /// What `invertible` must be at the next level.
    pub predicted: BigUint,
}

impl WeightSums {
    pub fn of(tally: &Tally) -> Self {
        let [strong, covered, invertible, predicted] =
            [0, 1, 2, 3].map(|index| tally.weights.get(index).cloned().unwrap_or_default());
        Self { strong, covered, invertible, predicted }
    }

    pub fn into_weights(self) -> Vec<BigUint> {
        vec![self.strong, self.covered, self.invertible, self.predicted]
    }

    /// Whether there are flats, and all of them are in all four sums.
    pub fn are_complete(&self) -> bool {
        !self.strong.is_zero() && self.covered == self.strong
    }

    /// Whether `short` is the strong sum alone, and `long` holds the same one with the other sums.
    pub fn is_shortened(short: &[BigUint], long: &[BigUint]) -> bool {
        match (short, long) {
            ([alone], [strong, covered, _] | [strong, covered, _, _]) => {
                alone == strong && alone == covered
            }
            _ => false,
        }
    }
}

/// The ways to permute some rows and, if the entries are `symmetric` about 0, to negate them. No two of these make the
/// same list from independent rows, so their number divides the weight of the lists with a given span.
#[derive(Clone, Copy)]
pub(super) struct RowOrders {
    pub rows: usize,
    pub symmetric: bool,
}

impl RowOrders {
    /// The number of these ways. With at most 12 rows, it is under 2^41.
    pub fn count(self) -> u64 {
        (1..=self.rows as u64).map(|row| row << u8::from(self.symmetric)).product()
    }

    /// Tests the sum of the invertible weights of some flats, which include all that are symmetric to any of them.
    /// A single stored flat may fail, since symmetric flats that were not merged share their lists of rows in any way.
    pub fn check_weights(self, rank: usize, sum: &BigUint) -> Result<()> {
        if (sum % self.count()).is_zero() {
            return Ok(());
        }
        Err(Error::Check(format!(
            "the invertible weight of a unit at rank {rank} is not divisible by {self}"
        )))
    }

    /// Describes the check of [`Self::check_weights`], if every unit of `tally` passed it when it was computed.
    pub fn tested_weights(self, rank: usize, tally: &Tally) -> Option<String> {
        (self.count() > 1 && WeightSums::of(tally).are_complete()).then(|| {
            format!("the invertible weight of each unit at rank {rank} is divisible by {self}")
        })
    }

    /// Tests a count of invertible matrices with these rows, in each power of x, and says that it has passed.
    pub fn check_count(self, tally: &Tally) -> Result<Option<String>> {
        if tally.invertible.iter().any(|count| !(count % self.count()).is_zero()) {
            return Err(Error::Check(format!("the invertible count is not divisible by {self}")));
        }
        Ok((self.count() > 1).then(|| format!("the invertible count is divisible by {self}")))
    }
}

impl std::fmt::Display for RowOrders {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let rows = self.rows;
        if self.symmetric {
            write!(formatter, "2^{rows}·{rows}!")
        } else {
            write!(formatter, "{rows}!")
        }
    }
}

/// Compares the invertible weights of each level with the prediction of the one below, where both have complete sums.
/// Names the levels that have passed.
pub(super) fn check_between(levels: &[Option<Tally>]) -> Result<Vec<String>> {
    let sums =
        |level: usize| levels[level].as_ref().map(WeightSums::of).filter(WeightSums::are_complete);
    let mut passed = Vec::new();
    for level in 1..levels.len() {
        let Some((below, found)) = sums(level - 1).zip(sums(level)) else { continue };
        if found.invertible != below.predicted {
            return Err(Error::Check(format!(
                "the invertible weights of level {level} add up to {}, but the level below predicts {}",
                found.invertible, below.predicted
            )));
        }
        passed.push(level);
    }
    let names = match passed[..] {
        [] => return Ok(Vec::new()),
        [level] => format!("level {level}"),
        [first, .., last] if last - first + 1 == passed.len() => {
            format!("levels {first} to {last}")
        }
        _ => format!("levels {}", passed.iter().join(", ")),
    };
    Ok(vec![format!(
        "the invertible weights of {names} have the sum that the level below predicts"
    )])
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::Monitor;
    use crate::enumerate::flats::Flats;
    use crate::enumerate::in_memory::{MemoryLevel, MemorySink};
    use crate::enumerate::plain::Plain;
    use crate::enumerate::{Blocks, Enumerator, Sink, Unit, Work};
    use crate::simd::Isa;

    /// The tally of each unit of each level, when the first block of `changed_level` is changed after it was stored.
    fn units_after(
        enumerator: &dyn Enumerator,
        changed_level: usize,
        change: impl Fn(&[u8]) -> Vec<u8>,
    ) -> Result<Vec<Vec<Tally>>> {
        let mut parents = MemoryLevel::default();
        let mut levels = Vec::new();
        for (level, plan) in enumerator.levels().iter().enumerate() {
            let sink = MemorySink::default();
            let (isa, monitor) = (Isa::from_env()?, &Monitor::new());
            let work = Work { parents: &parents, sink: &sink, memory: 1 << 30, isa, monitor };
            let run = |index| enumerator.run(Unit { level, index }, &work);
            levels.push((0..plan.units).map(run).collect::<Result<_>>()?);

            let mut made = MemoryLevel::default();
            made.push(0, sink);
            let stored = MemorySink::default();
            for index in 0..made.count() {
                let block = made.read(index)?;
                let is_changed = (level, index) == (changed_level, 0);
                stored.put(if is_changed { change(&block) } else { block.into() })?;
            }
            parents = MemoryLevel::default();
            parents.push(0, stored);
        }
        Ok(levels)
    }

    fn checks(enumerator: &dyn Enumerator, levels: &[Vec<Tally>]) -> Result<Vec<String>> {
        let mut passed = Vec::new();
        let mut merged = Vec::new();
        for (level, units) in levels.iter().enumerate() {
            let mut tally = Tally::default();
            units.iter().for_each(|unit| tally.merge(unit));
            passed.extend(enumerator.check(level, &tally, Isa::from_env()?)?);
            merged.push(Some(tally));
        }
        passed.extend(enumerator.check_between(&merged)?);
        Ok(passed)
    }

    /// The checks of a count in which the first block of one level is changed after it was stored.
    pub fn checks_after(
        enumerator: &dyn Enumerator,
        level: usize,
        change: impl Fn(&[u8]) -> Vec<u8>,
    ) -> Result<Vec<String>> {
        checks(enumerator, &units_after(enumerator, level, change)?)
    }

    #[test]
    fn a_unit_without_the_invertible_sums_is_accepted_and_no_check_of_them_is_claimed() {
        let flats = Flats::totals(6).unwrap().with_buckets(&[2, 2]).unwrap();
        let plain =
            Plain::new(5, &"0,1,2".parse().unwrap()).unwrap().with_buckets(&[2, 2]).unwrap();
        for enumerator in [&flats as &dyn Enumerator, &plain] {
            let mut levels = units_after(enumerator, 0, <[u8]>::to_vec).unwrap();
            let whole = levels[3][0].clone();
            levels[3][0].weights.truncate(1);
            let short = &levels[3][0];
            assert!(short.same_sums(&whole) && whole.same_sums(short));
            for index in 0..3 {
                let mut wrong = whole.clone();
                wrong.weights[index] += 1u8;
                assert!(!wrong.same_sums(&whole));
                assert_eq!(wrong.same_sums(short), index == 2);
            }

            let passed = checks(enumerator, &levels).unwrap().join("\n");
            assert!(passed.contains("the invertible weights of levels 1 to 2 have"), "{passed}");
            assert!(!passed.contains("weight of each unit"), "{passed}");

            levels[1].iter_mut().for_each(|unit| unit.weights.truncate(1));
            let passed = checks(enumerator, &levels).unwrap().join("\n");
            assert!(!passed.contains("invertible weight"), "{passed}");

            levels[3][0].invertible[0] += 1u8;
            let message = checks(enumerator, &levels).unwrap_err().to_string();
            assert!(message.contains("the invertible count is not divisible"), "{message}");
        }
    }
}
