//! The memory of a table. It is mapped as the table grows, and kept from one unit to the next, since fresh pages cost
//! more than filling them does.

use memmap2::MmapMut;
use std::slice::IterMut;
use std::sync::{Arc, Mutex, PoisonError};

/// Memory is mapped in segments of this size. No entry of a table is nearly as large.
const SEGMENT_BYTES: u64 = 1 << 26;
/// A table without a cap stops at this size.
const MOST_BYTES: u64 = 1 << 41;

/// Clones share their memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Arena(Arc<Mutex<Segments>>);

#[derive(Debug, Default)]
struct Segments {
    maps: Vec<Option<MmapMut>>,
    /// The most bytes that a table has taken from them. Only those pages count as used.
    touched: u64,
}

/// Hands out the words of an arena to any thread. After its first refusal it refuses everything.
pub(super) struct Supply<'a>(Mutex<Stock<'a>>);

struct Stock<'a> {
    /// What is left of the current segment.
    segment: &'a mut [u64],
    later_segments: IterMut<'a, Option<MmapMut>>,
    /// The bytes of the segments that have been handed out or passed over.
    taken: u64,
    /// The bytes that may still be used. `None` after a refusal.
    allowance: Option<u64>,
}

impl Arena {
    /// Lends at most `bytes` to `work`. The words hold whatever the last borrower left in them.
    pub fn lend<T>(&self, bytes: u64, work: impl FnOnce(&Supply<'_>) -> T) -> T {
        let bytes = bytes.min(MOST_BYTES);
        let mut segments =
            std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if segments.touched > bytes {
            // The cap has fallen, so the pages above it go back to the system.
            segments.maps.truncate((bytes / SEGMENT_BYTES) as usize);
            segments.touched = bytes / SEGMENT_BYTES * SEGMENT_BYTES;
        }
        segments.maps.resize_with(bytes.div_ceil(SEGMENT_BYTES) as usize, || None);
        let supply = Supply(Mutex::new(Stock {
            segment: &mut [],
            later_segments: segments.maps.iter_mut(),
            taken: 0,
            allowance: Some(bytes),
        }));
        let result = work(&supply);
        let taken = supply.0.into_inner().unwrap_or_else(PoisonError::into_inner).taken;
        segments.touched = segments.touched.max(taken);
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = segments;
        result
    }
}

impl<'a> Supply<'a> {
    /// Takes `words`, and charges `bytes_elsewhere` too for what their owner keeps on the heap.
    pub fn take(&self, words: usize, bytes_elsewhere: u64) -> Option<&'a mut [u64]> {
        let stock = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Any early return leaves the allowance at `None`.
        let allowance = stock.allowance.take()?;
        let fits = words <= stock.segment.len();
        let passed_over = if fits { 0 } else { stock.segment.len() };
        let bytes = 8 * (passed_over + words) as u64;
        let left = allowance.checked_sub(bytes + bytes_elsewhere)?;
        if !fits {
            let next = stock.later_segments.next()?;
            if next.is_none() {
                *next = map_segment();
            }
            stock.segment = bytemuck::cast_slice_mut(next.as_mut()?);
        }
        let words = stock.segment.split_off_mut(..words)?;
        stock.taken += bytes;
        stock.allowance = Some(left);
        Some(words)
    }

    pub fn has_refused(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).allowance.is_none()
    }
}

/// `None` if the system refuses, as it does at a limit on the address space. The table is then full.
fn map_segment() -> Option<MmapMut> {
    let segment = MmapMut::map_anon(SEGMENT_BYTES as usize).ok()?;
    // Entries are reached at random, so large pages save a walk of the page tables for each. It is only advice.
    #[cfg(target_os = "linux")]
    let _ = segment.advise(memmap2::Advice::HugePage);
    Some(segment)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_is_final_and_only_what_is_used_is_mapped() {
        let arena = Arena::default();
        arena.lend(1000, |supply| {
            assert_eq!(supply.take(100, 100).map(|words| words.len()), Some(100));
            assert!(supply.take(10, 21).is_none());
            assert!(supply.take(1, 0).is_none() && supply.has_refused());
        });
        arena.lend(u64::MAX, |supply| assert!(supply.take(1 << 20, 0).is_some()));
        assert_eq!(arena.0.lock().unwrap().maps.iter().flatten().count(), 1);
    }
}
