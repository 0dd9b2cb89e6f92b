//! The push: from the flats of one rank to those of the next, by one more row and one more column.
//!
//! The rows in one direction all give the same child V′, so w(V′, C) gains μ · s(V, C) for each set C of columns on
//! which the child's minor is not zero. This is the formula of docs/method.md, "Weights", with each set of unused
//! columns named by its complement. A unit keeps the children whose fingerprints lie in its range.

use super::block::{self, BlockWriter};
use super::cube::Cube;
use super::flat::{Flat, Weights};
use super::integer::Int;
use super::symmetry::{Symmetry, fingerprint};
use crate::enumerate::{Tally, Work};
use crate::{Error, Result, parallel};
use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// The number of fingerprints.
const FINGERPRINTS: u64 = 1 << 32;
/// The progress of a unit is counted in this many steps.
const STEPS: u64 = 1 << 48;
/// What a flat takes in a table besides its minors and weights, with room for the table to grow.
pub(super) const ENTRY_BYTES: u64 = 256;

/// One unit of a level of flats.
pub(super) struct Push<'a> {
    pub cube: &'a Cube,
    /// The rank of the children.
    pub rank: usize,
    pub work: &'a Work<'a>,
    /// The bytes that the table of children may take.
    pub capacity: u64,
}

impl Push<'_> {
    /// Computes and stores bucket `index` of `buckets`. If the bucket does not fit in memory, its range of fingerprints
    /// is halved until it does, and each subset takes a pass of its own. That changes none of its blocks.
    pub fn run(&self, index: usize, buckets: usize) -> Result<Tally> {
        let boundary = |index: usize| FINGERPRINTS * index as u64 / buckets as u64;
        let bucket = boundary(index)..boundary(index + 1);
        let steps_each = STEPS / (bucket.end - bucket.start);
        let mut writer = BlockWriter::new(self.cube, self.rank, self.work.sink);
        let mut grown = Int::ZERO;
        let mut start = bucket.start;
        let mut width = bucket.end - bucket.start;
        while start < bucket.end {
            let subset = start..bucket.end.min(start + width);
            self.work.monitor.begin(STEPS);
            self.work.monitor.advance((start - bucket.start) * steps_each)?;
            let table = self.gather(&subset, (subset.end - subset.start) * steps_each)?;
            if !table.is_full() {
                grown += &table.store(&mut writer)?;
                start = subset.end;
            } else if width > 1 {
                width = width.div_ceil(2);
            } else {
                return Err(Error::Unavailable(format!(
                    "{} bytes of memory are too few for the flats of rank {}",
                    self.work.memory, self.rank
                )));
            }
        }
        writer.finish(grown.magnitude())
    }

    /// Pushes every parent, and stops early if the table fills up.
    fn gather(&self, fingerprints: &Range<u64>, steps: u64) -> Result<Table> {
        let table = Table::new(self.capacity);
        let blocks = self.work.parents.count();
        parallel::for_each(blocks, &|index| {
            if table.is_full() {
                return Ok(());
            }
            let parents = block::read(self.cube, self.rank - 1, &self.work.parents.read(index)?)?;
            parallel::for_each(parents.len(), &|parent| {
                self.push(&parents[parent], fingerprints, &table)?;
                self.work.monitor.advance(steps / (blocks * parents.len()) as u64)
            })
        })?;
        Ok(table)
    }

    fn push(&self, parent: &Flat, fingerprints: &Range<u64>, table: &Table) -> Result<()> {
        let cube = self.cube;
        let ways: Vec<_> =
            cube.sets(self.rank).iter().map(|&set| parent.ways_into(cube, set)).collect();
        let quotient = parent.span.quotient(cube);
        let directions = quotient.directions(cube, self.work.monitor)?;
        let outside_parent: Int = directions.iter().map(|(_, mu)| mu).sum();
        let mut grown = Int::ZERO;
        for (point, mu) in directions {
            self.work.monitor.check()?;
            if table.is_full() {
                break;
            }
            let Some(span) = parent.span.with_row(cube, &quotient.row_at(&point)) else {
                return Err(Error::Check("a row outside a flat did not enlarge it".into()));
            };
            let fingerprint = fingerprint(&span);
            if !fingerprints.contains(&fingerprint.into()) {
                continue;
            }
            let filtered = |(minor, ways): (&Int, &Int)| {
                if minor.is_zero() { Int::ZERO } else { &mu * ways }
            };
            let weights = Weights {
                strong: span.minors.iter().zip(&ways).map(filtered).collect(),
                independent: &mu * &parent.weights.independent,
            };
            // The rows outside the child are those of the parent's other directions.
            grown += &(&weights.independent * &(&outside_parent - &mu));
            let symmetry = Symmetry::normalising(cube, &span);
            table.add(fingerprint, symmetry.apply(cube, Flat { span, weights }));
        }
        *table.grown.lock().unwrap_or_else(PoisonError::into_inner) += &grown;
        Ok(())
    }
}

/// A flat's fingerprint, and all its minors as they are stored.
type Key = (u32, Vec<u8>);

/// The children found so far. It is split into stripes so that threads seldom wait for each other.
struct Table {
    stripes: Vec<Mutex<HashMap<Key, Weights>>>,
    /// The invertible weight that the next level must have: that of each child, times the weight of the rows outside
    /// it.
    grown: Mutex<Int>,
    bytes: AtomicU64,
    capacity: u64,
}

impl Table {
    fn new(capacity: u64) -> Self {
        let stripes = (0..256).map(|_| Mutex::default()).collect();
        Self { stripes, grown: Mutex::new(Int::ZERO), bytes: 0.into(), capacity }
    }

    fn is_full(&self) -> bool {
        self.bytes.load(Relaxed) > self.capacity
    }

    fn add(&self, fingerprint: u32, flat: Flat) {
        let minors = block::encode(&flat.span.minors);
        let minor_bytes = minors.capacity() as u64;
        let stripe = &self.stripes[fingerprint as usize % self.stripes.len()];
        match stripe.lock().unwrap_or_else(PoisonError::into_inner).entry((fingerprint, minors)) {
            Entry::Occupied(known) => known.into_mut().add(&flat.weights),
            Entry::Vacant(new) => {
                // The entry is charged for its final size. Later additions fill the weights that are still zero, and no
                // weight will exceed the sum of the present ones by much.
                let bits = flat.weights.strong.iter().sum::<Int>().bits() + 8;
                let weight_bytes = (flat.weights.strong.len() as u64 + 1) * Int::bytes_for(bits);
                self.bytes.fetch_add(ENTRY_BYTES + minor_bytes + weight_bytes, Relaxed);
                new.insert(flat.weights);
            }
        }
    }

    /// Writes the flats in the order of their keys, which does not depend on the threads. Returns `grown`.
    fn store(self, writer: &mut BlockWriter<'_>) -> Result<Int> {
        let stripes = self.stripes.into_iter();
        let mut flats: Vec<_> = stripes
            .flat_map(|stripe| stripe.into_inner().unwrap_or_else(PoisonError::into_inner))
            .collect();
        flats.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        for ((fingerprint, minors), weights) in flats {
            writer.write(fingerprint, &minors, &weights)?;
        }
        Ok(self.grown.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
