//! The classes found so far, shared by all threads. Whole forms are compared; the hash only places them.

use super::row::ClassRow;
use crate::matrix::Packed;
use crate::{Error, Result};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

pub const SHARDS: usize = 64;

/// The most memory that a class takes: its slot in a table that has just doubled, and its row in the sorted result.
pub const BYTES_PER_CLASS: u64 = 56;

/// The classes whose hashes fall in a range of shards.
pub struct Table {
    /// Rows of other shards are dropped, and left for another pass.
    kept: Range<usize>,
    shards: [Mutex<HashTable<ClassRow>>; SHARDS],
    classes: AtomicUsize,
}

/// One thread's rows on their way to the table, by shard, so that it takes each lock once for many of them.
pub struct Outbox([Vec<ClassRow>; SHARDS]);

impl Outbox {
    pub fn new() -> Self {
        Self(std::array::from_fn(|_| Vec::new()))
    }

    #[inline]
    pub fn push(&mut self, row: ClassRow) {
        // Middle bits choose the shard, because its hash table uses the lowest bits and the highest seven.
        self.0[(hash(row.form) >> 40) as usize % SHARDS].push(row);
    }
}

#[inline]
fn hash(form: Packed) -> u64 {
    let product = u128::from(form.0) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

impl Table {
    pub fn new(kept: Range<usize>) -> Self {
        Self { kept, shards: std::array::from_fn(|_| Mutex::default()), classes: 0.into() }
    }

    pub fn len(&self) -> usize {
        self.classes.load(Relaxed)
    }

    /// Adds the count of each row to its class, and empties `outbox`.
    pub fn receive(&self, outbox: &mut Outbox) -> Result<()> {
        // Threads start at different shards, so that they do not queue behind each other.
        let first = rayon::current_thread_index().unwrap_or(0) * 27;
        for index in (first..first + SHARDS).map(|index| index % SHARDS) {
            let rows = &mut outbox.0[index];
            if self.kept.contains(&index) && !rows.is_empty() {
                let mut shard = self.shards[index].lock().unwrap_or_else(PoisonError::into_inner);
                let before = shard.len();
                rows.iter().try_for_each(|row| add(&mut shard, row))?;
                self.classes.fetch_add(shard.len() - before, Relaxed);
            }
            rows.clear();
        }
        Ok(())
    }

    pub fn into_rows(self) -> Vec<ClassRow> {
        let mut rows = Vec::with_capacity(self.len());
        for shard in self.shards {
            rows.extend(shard.into_inner().unwrap_or_else(PoisonError::into_inner));
        }
        rows
    }
}

#[inline]
fn add(shard: &mut HashTable<ClassRow>, row: &ClassRow) -> Result<()> {
    match shard.entry(hash(row.form), |known| known.form == row.form, |known| hash(known.form)) {
        Entry::Vacant(slot) => drop(slot.insert(*row)),
        Entry::Occupied(slot) => {
            let known = slot.into_mut();
            match known.count.checked_add(row.count) {
                Some(count) if known.group_order == row.group_order => known.count = count,
                _ => return Err(inconsistent(known, row)),
            }
        }
    }
    Ok(())
}

#[cold]
fn inconsistent(known: &ClassRow, row: &ClassRow) -> Error {
    Error::Check(format!(
        "matrices with the form {} do not make one class: their group orders are {} and {}, and they number over {}",
        known.matrix(),
        known.group_order,
        row.group_order,
        known.count
    ))
}
