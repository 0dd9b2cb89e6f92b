//! A count for each matrix, in a hash table that all threads fill together.
//!
//! Whole matrices are compared, and the hash only chooses where the search for a slot begins. The table is far larger
//! than any cache, so its cost is that of waiting for memory. It therefore takes matrices in lists, and fetches the
//! slots of many before it reads any. It has no lock, and it never grows: a full table says so.

#![allow(unsafe_code)]

use super::row::{ClassRow, Shape};
use crate::matrix::Packed;
use crate::simd::prefetch;
use crate::{Error, Result, parallel};
use memmap2::MmapMut;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};

/// The most memory that a slot takes: itself, and the row that it becomes.
pub const BYTES_PER_SLOT: u64 = (size_of::<Slot>() + size_of::<ClassRow>()) as u64;

/// The slots in a cache line. A search begins at the first of them, and so seldom needs a second line.
const SLOTS_PER_LINE: usize = 4;

/// A search that passes this many slots finds the table full. That happens when about nine in ten are taken.
const MAX_PROBES: usize = 1024;

/// The slots of this many matrices are fetched together. They fit in the first cache.
const MATRICES_AT_ONCE: usize = 256;

/// A slot is empty while its matrix is zero, which no non-singular matrix is.
#[repr(C)]
struct Slot {
    matrix: AtomicU64,
    count: AtomicU32,
    /// Zero until a backend has given it.
    group_order: AtomicU32,
}

pub struct Table {
    memory: MmapMut,
    /// The start of `memory`, taken while it was borrowed mutably.
    slots: *const Slot,
    is_full: AtomicBool,
}

// SAFETY: `slots` points into memory that the table owns, and threads change that memory only through atomics.
unsafe impl Sync for Table {}

impl Table {
    pub fn new(slots: usize) -> Result<Self> {
        let bytes = slots.max(1).next_multiple_of(SLOTS_PER_LINE).saturating_mul(size_of::<Slot>());
        let mut memory = MmapMut::map_anon(bytes).map_err(|cause| {
            Error::Unavailable(format!("no memory for a table of {bytes} bytes: {cause}"))
        })?;
        // Huge pages spare most lookups of addresses. The table works without them too.
        #[cfg(target_os = "linux")]
        let _ = memory.advise(memmap2::Advice::HugePage);
        Ok(Self { slots: memory.as_mut_ptr().cast(), memory, is_full: false.into() })
    }

    fn slots(&self) -> &[Slot] {
        // SAFETY: the mapping is aligned to a page, and lives as long as `self`. It began as zeros, which are a valid
        // slot, and nothing but this function gives access to it.
        unsafe { std::slice::from_raw_parts(self.slots, self.memory.len() / size_of::<Slot>()) }
    }

    /// Whether [`Self::add`] has failed for want of a free slot.
    pub fn is_full(&self) -> bool {
        self.is_full.load(Relaxed)
    }

    /// Adds each of `counts` to its matrix. `group_order` gives |Aut| by the place in the list, or always zero.
    pub fn add(
        &self,
        matrices: &[Packed],
        counts: &[u32],
        group_order: impl Fn(usize) -> u32,
    ) -> Result<()> {
        let slots = self.slots();
        let mut places = [0; MATRICES_AT_ONCE];
        for (start, matrices) in
            (0..).step_by(MATRICES_AT_ONCE).zip(matrices.chunks(MATRICES_AT_ONCE))
        {
            for (place, &matrix) in places.iter_mut().zip(matrices) {
                *place = first_slot(matrix, slots.len());
                prefetch(&slots[*place..][..1]);
            }
            for (place, &matrix) in places.iter_mut().zip(matrices) {
                *place = find_or_claim(slots, *place, matrix).ok_or_else(|| self.full())?;
            }
            for (k, &place) in (start..).zip(&places[..matrices.len()]) {
                slots[place].add(counts[k], group_order(k))?;
            }
        }
        Ok(())
    }

    #[cold]
    fn full(&self) -> Error {
        self.is_full.store(true, Relaxed);
        Error::Unavailable("the table of classes is full".into())
    }

    /// A row for each n×n matrix, with its count and its group order, in no order.
    pub fn into_rows(self, n: usize) -> Vec<ClassRow> {
        let stretches = self.slots().chunks(1 << 16);
        let taken = |slots: &[Slot]| slots.iter().filter(|slot| !slot.is_empty()).count();
        let lengths = parallel::map(stretches.clone(), taken);
        let mut rows = vec![ClassRow::EMPTY; lengths.iter().sum()];
        let mut unfilled = &mut rows[..];
        let places = lengths.iter().filter_map(|&length| unfilled.split_off_mut(..length));
        parallel::map(stretches.zip(places), |(slots, rows)| copy_taken_slots(n, slots, rows));
        rows
    }
}

impl Slot {
    fn is_empty(&self) -> bool {
        self.matrix.load(Relaxed) == 0
    }

    #[inline(always)]
    fn add(&self, count: u32, group_order: u32) -> Result<()> {
        let earlier_count = self.count.fetch_add(count, Relaxed);
        let mut known_order = self.group_order.load(Relaxed);
        if known_order != group_order {
            let exchanged = self.group_order.compare_exchange(0, group_order, Relaxed, Relaxed);
            known_order = exchanged.err().unwrap_or(group_order);
        }
        if known_order != group_order || earlier_count.checked_add(count).is_none() {
            return Err(inconsistent([known_order, group_order], earlier_count));
        }
        Ok(())
    }
}

/// The slot from `index` on that holds `matrix`, which takes the first empty one if it is new. `None` if the table is
/// full.
#[inline(always)]
fn find_or_claim(slots: &[Slot], mut index: usize, matrix: Packed) -> Option<usize> {
    // Most matrices are in their first line already. Finding the place by arithmetic avoids a branch that cannot be
    // predicted. A matrix is in one slot at most, so at most one term is not zero.
    let line = slots[index..][..SLOTS_PER_LINE].iter().enumerate();
    index +=
        line.map(|(k, slot)| k * usize::from(slot.matrix.load(Relaxed) == matrix.0)).sum::<usize>();
    for _ in 0..MAX_PROBES {
        let slot = &slots[index];
        let mut held = slot.matrix.load(Relaxed);
        if held == 0 {
            // Another thread may claim the slot first, for this matrix or for another.
            let claimed = slot.matrix.compare_exchange(0, matrix.0, Relaxed, Relaxed);
            held = claimed.err().unwrap_or(matrix.0);
        }
        if held == matrix.0 {
            return Some(index);
        }
        index = if index + 1 == slots.len() { 0 } else { index + 1 };
    }
    None
}

/// Where the search for `matrix` begins: its hash, scaled to the number of slots, at the start of a cache line.
#[inline(always)]
fn first_slot(matrix: Packed, slots: usize) -> usize {
    let hash = (matrix.0 ^ matrix.0 >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((u128::from(hash) * slots as u128) >> 64) as usize / SLOTS_PER_LINE * SLOTS_PER_LINE
}

/// `rows` has a place for each slot that is taken.
fn copy_taken_slots(n: usize, slots: &[Slot], rows: &mut [ClassRow]) {
    // Copying every slot and keeping only some avoids a branch that cannot be predicted.
    let mut filled = 0;
    for slot in slots {
        let Some(row) = rows.get_mut(filled) else { return };
        let shape = Shape::whole(n).with_group_order(slot.group_order.load(Relaxed));
        *row = ClassRow {
            form: Packed(slot.matrix.load(Relaxed)),
            count: slot.count.load(Relaxed),
            shape,
        };
        filled += usize::from(!slot.is_empty());
    }
}

/// The error for matrices of one form that cannot be one class.
#[cold]
pub fn inconsistent([first, second]: [u32; 2], count: u32) -> Error {
    Error::Check(format!(
        "matrices with one form do not make one class: their group orders are {first} and {second}, and they number \
         over {count}"
    ))
}
