//! Pushed children on their way to one shard of the table. They wait so that a lock and its cache misses are shared.

use super::directions::Direction;
use super::entry::Shape;
use crate::enumerate::flats::flat::{Flat, Symmetry};
use std::ops::Range;
use std::rc::Rc;

pub(super) struct Parcel {
    pub hash: u64,
    /// False if the key is too narrow to name the flat, which then is merged with nothing.
    pub keyed: bool,
    /// The child's basis is made from these only if it is new.
    pub parent: Rc<Flat>,
    pub direction: Direction,
    pub symmetry: Symmetry,
    /// The least shape that an entry needs to take it.
    pub shape: Shape,
    /// The powers of the parent's weights.
    pub powers: Range<usize>,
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
