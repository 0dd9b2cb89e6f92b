//! The flats method: rows are chosen whole, and all choices with the same span are counted as one.
//!
//! Level i holds the flats of codimension n − i, up to the symmetries of the cube. Each level is *pushed* from the one
//! below, and the flats of codimension 3 are *finished*. docs/method.md has the proof.

mod arena;
mod bucket;
mod checks;
mod cost;
mod cube;
mod finish;
mod flat;
mod inverse;
mod normal_form;
mod push;
mod record;
mod sample;
mod subsets;
#[cfg(test)]
mod tests;
mod unit;
mod weights;

use super::{Enumerator, Level, Tally, Unit, Work, in_memory};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use arena::Arena;
use bucket::Bucket;
use cost::Cost;
use cube::{Cube, Geometry};
use flat::Flat;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use push::{Layout, Shape};
use unit::Gathering;

/// The flats method for one size and one kind of weight. It counts the invertible matrices along the way.
#[derive(Clone, Debug)]
pub struct Flats {
    cube: Cube,
    /// The buckets and the estimated cost of each level.
    levels: Vec<(usize, Cost)>,
    /// Whether a 0/1 flat goes to the bucket of its own D, as in format 1, and not to that of its family.
    split_families: bool,
    arena: Arena,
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
        Self::within(Cube { geometry: Geometry::Signs, n }, Self::LARGEST, "totals")
    }

    /// Counts N_{n,k} for every number of ones k.
    pub fn by_ones(n: usize) -> Result<Self> {
        Self::within(Cube { geometry: Geometry::Ones, n }, Self::LARGEST_BY_ONES, "counts by ones")
    }

    /// Cuts the last levels into the given numbers of buckets, in place of the usual ones. The result is the same.
    pub fn with_buckets(mut self, buckets: &[usize]) -> Result<Self> {
        if let Some(bad) = buckets.iter().find(|count| !(1..=Self::MOST_BUCKETS).contains(count)) {
            return Err(Error::Input(format!(
                "{bad} buckets are out of range: use 1 to {}",
                Self::MOST_BUCKETS
            )));
        }
        // Level 0 is one flat.
        self.levels[1..]
            .iter_mut()
            .rev()
            .zip(buckets.iter().rev())
            .for_each(|(level, &count)| level.0 = count);
        Ok(self)
    }

    /// Chooses the buckets of a run by ones that began in format 1, or else those of today.
    pub(crate) fn with_split_families(self, split_families: bool) -> Self {
        Self { split_families, ..self }
    }

    /// The same count, with the costs of its larger levels measured on samples.
    pub(crate) fn measured(mut self, isa: Isa) -> Result<Self> {
        if self.cube.n >= sample::SMALLEST {
            let first = self.levels.len() - sample::LEVELS;
            sample::measure(&mut self.levels[first..], isa)?;
        }
        Ok(self)
    }

    fn within(cube: Cube, largest: usize, what: &str) -> Result<Self> {
        if !(1..=largest).contains(&cube.n) {
            return Err(Error::Input(format!(
                "n = {} is out of range: {what} go from 1 to {largest}",
                cube.n
            )));
        }
        Ok(Self::of(cube))
    }

    fn of(cube: Cube) -> Self {
        // Below n = 3 there is one level, which costs as little as that of n = 3.
        let n = cube.n.max(3);
        let costs =
            (3..=n).rev().map(|codimension| Cost::modelled(Cube { n, ..cube }, codimension));
        let levels = costs.map(|cost| (cost.units(), cost)).collect();
        Self { cube, levels, split_families: false, arena: Arena::default() }
    }

    /// Below n = 3 there are no three rows to finish, and the definition is quick.
    fn by_definition(&self) -> Tally {
        let mut tally = Tally {
            sums: vec![BigUint::ZERO; 5],
            invertible: vec![BigUint::ZERO; 5],
            ..Tally::default()
        };
        let n = self.cube.n;
        for matrix in 0..1usize << (n * n) {
            // A smaller matrix has the minors of itself with an identity beside it.
            let entry =
                |i, j| if i < n && j < n { matrix >> (i * n + j) & 1 } else { usize::from(i == j) };
            if entry(0, 0) * entry(1, 1) != entry(0, 1) * entry(1, 0) {
                tally.invertible[self.cube.power(matrix)] += 1u8;
                tally.sums[self.cube.power(matrix)] += entry(0, 0);
            }
        }
        tally
    }
}

impl Enumerator for Flats {
    fn levels(&self) -> Vec<Level> {
        let scratch = unit::scratch_bytes(rayon::current_num_threads());
        let describe = |(index, &(units, cost)): (usize, &(usize, Cost))| {
            let Cost { cube, codimension, .. } = cost;
            let parents = index.checked_sub(1).map_or(0.0, |below| self.levels[below].1.flats);
            let table = cost.table_bytes() / units as f64;
            Level {
                name: format!("flats of rank {}", cube.columns() - codimension),
                units,
                core_seconds: units as f64 * (cost::UNIT_SECONDS + parents * cost.scan)
                    + parents * cost.push
                    + cost.flats * cost.drain,
                stored_bytes: if codimension == 3 { 0 } else { cost.stored_bytes() as u64 },
                least_memory: unit::scratch_bytes(1) + (table / 24.0) as u64 + 4_000_000,
                memory: scratch + (table * 1.1) as u64,
            }
        };
        self.levels.iter().enumerate().map(describe).collect()
    }

    fn run(&self, unit: Unit, work: &Work<'_>) -> Result<Tally> {
        let cube = self.cube;
        let level = self.levels.get(unit.level).filter(|level| unit.index < level.0);
        let &(buckets, cost) =
            level.ok_or_else(|| Error::Input(format!("this count has no {unit:?}")))?;
        if cube.n < 3 {
            return Ok(trimmed(self.by_definition()));
        }
        let codimension = cube.n - unit.level;
        let layout = Layout::new(cube, codimension);
        let mut tally = if unit.level == 0 {
            // With signs the first row has used one column already, which may be either of the two outside a set.
            let sets = std::iter::repeat_n(1 + u128::from(cube.signed()), layout.plane_length - 1);
            let shape = Shape { start: 0, end: 1, wide: false };
            let root = layout.entry(&Flat::root(cube), shape, sets.chain([1]));
            unit::drain(layout, &[&root], work, 0)?
        } else {
            let bucket =
                Bucket::new(unit.index, buckets, cube.largest_gram_determinant(codimension));
            let bytes = cost.table_bytes() as u64 / buckets as u64;
            Gathering { layout, bucket, bytes, arena: &self.arena, work }.run()?
        };
        checks::divide_by_orders(cube, unit.index, &mut tally.sums)?;
        Ok(trimmed(tally))
    }

    fn check(&self, level: usize, tally: &Tally, isa: Isa) -> Result<Vec<String>> {
        checks::level(self.cube, self.cube.n.saturating_sub(level), tally, &|cube| count(cube, isa))
    }

    fn share(&self, tally: &Tally, isa: Isa) -> Option<f64> {
        let whole = (self.cube.n >= 3)
            .then(|| checks::weight_sum(self.cube, 3, &|cube| count(cube, isa)))?
            .ok()?;
        let [part, whole] =
            [&tally.weights, &whole].map(|sums| sums.iter().sum::<BigUint>().to_f64());
        Some(part? / whole?)
    }
}

/// The sums of a whole count, for the checks of a larger one.
fn count(cube: Cube, isa: Isa) -> Result<Vec<BigUint>> {
    let (flats, monitor) = (Flats::of(cube), Monitor::new());
    Ok(in_memory::climb(&flats, isa, u64::MAX, |_, run| run(&monitor), |_, _| Ok(()))?.sums)
}

fn trimmed(mut tally: Tally) -> Tally {
    for sums in [&mut tally.sums, &mut tally.invertible, &mut tally.weights] {
        sums.truncate(sums.iter().rposition(|sum| !sum.is_zero()).map_or(0, |last| last + 1));
    }
    tally
}
