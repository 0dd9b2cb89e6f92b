//! The memory for the entries of a unit's hash table, and a bump allocator that hands it out.
//!
//! An [`Arena`] maps memory in segments as the table grows. It keeps them from one unit to the next, because getting
//! fresh pages from the system costs more than filling them. Nothing is freed singly: each call of
//! [`Arena::with_allocator`] starts again at the first segment.

use crate::memory::address_space_left;
use memmap2::MmapMut;
use std::slice::IterMut;
use std::sync::{Arc, Mutex, PoisonError};

/// The size of every segment but the last, which may be shorter. No table entry is nearly as large.
const SEGMENT_BYTES: u64 = 1 << 26;
/// The size at which a table without a memory limit stops growing.
const MAX_BYTES: u64 = 1 << 41;

/// Memory that is reused from unit to unit. Clones share it.
#[derive(Clone, Debug, Default)]
pub(super) struct Arena(Arc<Mutex<Vec<Segment>>>);

/// A stretch of memory that is mapped when it is first needed.
#[derive(Debug, Default)]
struct Segment {
    bytes: u64,
    map: Option<MmapMut>,
}

/// Hands out consecutive slices of an arena to any thread. Once it has refused a request, it refuses all later ones.
pub(super) struct BumpAllocator<'a>(Mutex<BumpState<'a>>);

struct BumpState<'a> {
    /// What is left of the current segment.
    segment: &'a mut [u64],
    later_segments: IterMut<'a, Segment>,
    /// The bytes that may still be used. `None` after a refusal.
    remaining_bytes: Option<u64>,
}

impl Arena {
    /// Calls `work` with an allocator of at most `bytes`. The memory is not cleared: it holds what its last user wrote.
    pub fn with_allocator<T>(&self, bytes: u64, work: impl FnOnce(&BumpAllocator<'_>) -> T) -> T {
        // A caller without a memory limit must still leave address space for its other buffers.
        let limit = if bytes == u64::MAX { address_space_left() / 4 } else { bytes };
        let bytes = limit.min(MAX_BYTES);
        let mut segments =
            std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        segments.resize_with(bytes.div_ceil(SEGMENT_BYTES) as usize, Segment::default);
        // The segments add up to no more than `bytes`, since a limit on address space counts untouched pages too.
        for (index, segment) in segments.iter_mut().enumerate() {
            let wanted = (bytes - index as u64 * SEGMENT_BYTES).min(SEGMENT_BYTES) / 8 * 8;
            if segment.bytes != wanted {
                *segment = Segment { bytes: wanted, map: None };
            }
        }
        let allocator = BumpAllocator(Mutex::new(BumpState {
            segment: &mut [],
            later_segments: segments.iter_mut(),
            remaining_bytes: Some(bytes),
        }));
        let result = work(&allocator);
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = segments;
        result
    }
}

impl<'a> BumpAllocator<'a> {
    /// Allocates `words` 64-bit words, or returns `None` if they do not fit. `bytes_elsewhere` is what the caller keeps
    /// on the heap for them, and counts against the limit too.
    pub fn take(&self, words: usize, bytes_elsewhere: u64) -> Option<&'a mut [u64]> {
        let state = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Any early return leaves `remaining_bytes` at `None`, which makes the refusal final.
        let remaining_bytes = state.remaining_bytes.take()?;
        let fits = words <= state.segment.len();
        let skipped = if fits { 0 } else { state.segment.len() };
        let bytes = 8 * (skipped + words) as u64;
        let left = remaining_bytes.checked_sub(bytes + bytes_elsewhere)?;
        if !fits {
            let next = state.later_segments.next()?;
            if next.map.is_none() {
                next.map = map_segment(next.bytes);
            }
            state.segment = bytemuck::cast_slice_mut(next.map.as_mut()?);
        }
        let words = state.segment.split_off_mut(..words)?;
        state.remaining_bytes = Some(left);
        Some(words)
    }

    pub fn has_refused(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).remaining_bytes.is_none()
    }
}

/// Maps a segment. Returns `None` if the system refuses, as it does at a limit on address space. The table is then
/// full.
fn map_segment(bytes: u64) -> Option<MmapMut> {
    let segment = MmapMut::map_anon(bytes as usize).ok()?;
    // Table entries are accessed at random, so huge pages save a walk of the page tables for each access. This is only
    // advice to the system, and may fail.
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
    fn no_more_is_mapped_than_the_limit() {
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
