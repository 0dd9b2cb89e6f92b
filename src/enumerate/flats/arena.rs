//! The memory of a table. It is kept from one unit to the next, since fresh pages cost more than filling them does.

use crate::{Error, Result};
use memmap2::{MmapMut, MmapOptions};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Debug, Default)]
pub(super) struct Arena(Arc<Mutex<Option<MmapMut>>>);

impl Arena {
    /// At most `bytes`, and not much less. Only the pages that are touched count as used.
    pub fn take(&self, bytes: usize) -> Result<MmapMut> {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(arena) = kept.filter(|arena| (bytes - bytes / 8..=bytes).contains(&arena.len()))
        {
            return Ok(arena);
        }
        // A little less than is allowed, so that it still serves when the free memory has wavered.
        let arena = MmapOptions::new()
            .len((bytes - bytes / 32).next_multiple_of(8))
            .no_reserve_swap()
            .map_anon();
        let arena = arena.map_err(|error| {
            Error::Unavailable(format!("no memory for a bucket of flats: {error}"))
        })?;
        // Entries are reached at random, so large pages save a walk of the page tables for each. It is only advice.
        #[cfg(target_os = "linux")]
        let _ = arena.advise(memmap2::Advice::HugePage);
        Ok(arena)
    }

    pub fn give_back(&self, arena: MmapMut) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(arena);
    }
}
