//! Pushed children on their way to one shard of the table. They wait so that a lock and its cache misses are shared.

use super::entry::Width;
use crate::enumerate::flats::flat::{Flat, Symmetry, Vector};
use std::ops::Range;
use std::rc::Rc;

/// An outbox is delivered at this many words, which with their entries stay in the first-level cache.
pub(super) const OUTBOX_WORDS: usize = 768;

/// What one parent gives to one child.
pub(super) struct Parcel {
    pub hash: u64,
    /// False if the key is too narrow to name the flat, which then is merged with nothing.
    pub keyed: bool,
    /// The child's basis is made from these only if it is new.
    pub parent: Rc<Flat>,
    pub point: Vector<i16>,
    pub symmetry: Symmetry,
    /// The least width that an entry needs to take it.
    pub width: Width,
    /// What the limbs are multiplied by: the parent's common factor, times μ.
    pub times: u128,
    /// Where the key, and then the planes of limbs, lie among the outbox's words.
    pub words: Range<usize>,
}

#[derive(Default)]
pub(super) struct Outbox {
    pub parcels: Vec<Parcel>,
    /// Kept between deliveries, so that it is not zeroed again.
    pub words: Vec<u64>,
}

impl Outbox {
    /// Room for the next parcel's words.
    #[inline(always)]
    pub fn reserve(&mut self, length: usize) -> Range<usize> {
        let start = self.used();
        if self.words.len() < start + length {
            self.words.resize(start + length, 0);
        }
        start..start + length
    }

    #[inline(always)]
    pub fn used(&self) -> usize {
        self.parcels.last().map_or(0, |parcel| parcel.words.end)
    }
}
