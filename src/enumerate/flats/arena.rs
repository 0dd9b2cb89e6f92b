//! The memory of a table. It is mapped as the table grows, and kept from one unit to the next, since fresh pages cost
//! more than filling them does.

use crate::memory::address_space_left;
use memmap2::MmapMut;
use std::slice::IterMut;
use std::sync::{Arc, Mutex, PoisonError};

/// Memory is mapped in segments of this size, but for a shorter last one. No entry of a table is nearly as large.
const SEGMENT_BYTES: u64 = 1 << 26;
/// A table without a cap stops at this size.
const MOST_BYTES: u64 = 1 << 41;

/// Clones share their memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Arena(Arc<Mutex<Vec<Segment>>>);

/// A stretch of memory that is mapped when it is first needed.
#[derive(Debug, Default)]
struct Segment {
    bytes: u64,
    map: Option<MmapMut>,
}

/// Hands out the words of an arena to any thread. After its first refusal it refuses everything.
pub(super) struct BumpAllocator<'a>(Mutex<Stock<'a>>);

struct Stock<'a> {
    /// What is left of the current segment.
    segment: &'a mut [u64],
    later_segments: IterMut<'a, Segment>,
    /// The bytes that may still be used. `None` after a refusal.
    allowance: Option<u64>,
}

impl Arena {
    /// Lends at most `bytes` to `work`. The words hold whatever the last borrower left in them.
    pub fn with_allocator<T>(&self, bytes: u64, work: impl FnOnce(&BumpAllocator<'_>) -> T) -> T {
        // A borrower that names no cap must still leave address space for its other buffers.
        let cap = if bytes == u64::MAX { address_space_left() / 4 } else { bytes };
        let bytes = cap.min(MOST_BYTES);
        let mut segments =
            std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        segments.resize_with(bytes.div_ceil(SEGMENT_BYTES) as usize, Segment::default);
        // No more is mapped than is lent, since a limit on address space counts untouched pages too.
        for (index, segment) in segments.iter_mut().enumerate() {
            let wanted = (bytes - index as u64 * SEGMENT_BYTES).min(SEGMENT_BYTES) / 8 * 8;
            if segment.bytes != wanted {
                *segment = Segment { bytes: wanted, map: None };
            }
        }
        let allocator = BumpAllocator(Mutex::new(Stock {
            segment: &mut [],
            later_segments: segments.iter_mut(),
            allowance: Some(bytes),
        }));
        let result = work(&allocator);
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = segments;
        result
    }
}

impl<'a> BumpAllocator<'a> {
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
            if next.map.is_none() {
                next.map = map_segment(next.bytes);
            }
            stock.segment = bytemuck::cast_slice_mut(next.map.as_mut()?);
        }
        let words = stock.segment.split_off_mut(..words)?;
        stock.allowance = Some(left);
        Some(words)
    }

    pub fn has_refused(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).allowance.is_none()
    }
}

/// `None` if the system refuses, as it does at a limit on the address space. The table is then full.
fn map_segment(bytes: u64) -> Option<MmapMut> {
    let segment = MmapMut::map_anon(bytes as usize).ok()?;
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
        arena.with_allocator(1000, |allocator| {
            assert_eq!(allocator.take(100, 100).map(|words| words.len()), Some(100));
            assert!(allocator.take(10, 21).is_none());
            assert!(allocator.take(1, 0).is_none() && allocator.has_refused());
        });
        arena.with_allocator(u64::MAX, |allocator| assert!(allocator.take(1 << 20, 0).is_some()));
        assert_eq!(mapped_bytes(&arena), SEGMENT_BYTES);
    }

    #[test]
    fn no_more_is_mapped_than_is_lent() {
        let arena = Arena::default();
        for bytes in [SEGMENT_BYTES + 8000, 1_000_000, 8000, 2_000_000] {
            arena.with_allocator(bytes, |allocator| while allocator.take(512, 0).is_some() {});
            assert_eq!(mapped_bytes(&arena), bytes);
        }
    }

    fn mapped_bytes(arena: &Arena) -> u64 {
        let segments = arena.0.lock().unwrap();
        segments.iter().flat_map(|segment| &segment.map).map(|map| map.len() as u64).sum()
    }
}
