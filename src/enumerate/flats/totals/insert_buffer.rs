//! Children that one thread has pushed, and that wait to be inserted in one stripe of the hash table.
//!
//! Inserting many at once takes the stripe's lock only once, and lets their cache misses overlap.
//!
//! A table entry takes a dozen cache lines or more, and a core that asks for several entries at once must wait for its
//! memory. So a child is merged in two visits to its stripe. The first only finds where its table entry lies. The thread
//! then [prefetches](Prefetches) those entries one at a time, while it computes other children, and the second visit
//! finds them in the cache.

use super::entry::Width;
use crate::enumerate::flats::flat::{Flat, Symmetry, Vector};
use crate::simd;
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

/// A buffer is flushed when it has this many words of new inserts.
pub(super) const INSERT_BUFFER_WORDS: usize = 384;

/// The contribution of one parent to one child.
pub(super) struct PendingInsert {
    /// The hash of the child's key.
    pub hash: u64,
    /// False if the child's Gram determinant is too large for a 16-bit key. Such a flat is merged with no other.
    pub keyed: bool,
    /// The child's K is computed from `parent`, `point` and `symmetry`, and only if the table does not have it yet.
    pub parent: Rc<Flat>,
    pub point: Vector<i16>,
    pub symmetry: Symmetry,
    /// The least width that a table entry needs to take these weights.
    pub width: Width,
    /// The multiplier of the limbs: the common factor of the parent's weights, times μ, the rows in the child's
    /// direction.
    pub times: u128,
    /// The range of [`Inserts::words`] that holds the key, followed by the limbs of the weights.
    pub words: Range<usize>,
}

#[derive(Default)]
pub(super) struct InsertBuffer {
    /// The inserts that have been added since the last flush.
    pub new: Inserts,
    /// The inserts whose table entries the last flush has looked up. The next flush merges them.
    pub looked_up: Inserts,
}

/// The table entries that one thread will soon add to. Their addresses are only hints, and are never read through.
#[derive(Default)]
pub(super) struct Prefetches(pub VecDeque<*const [u64]>);

impl Prefetches {
    /// Prefetches the next table entry, and one more if many are waiting.
    #[inline(always)]
    pub fn advance(&mut self) {
        for _ in 0..1 + usize::from(self.0.len() > 8) {
            if let Some(entry) = self.0.pop_front() {
                simd::prefetch(entry);
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Inserts {
    pub pending: Vec<PendingInsert>,
    /// The keys and limbs of the pending inserts. A flush does not clear this, so that it need not be zeroed again.
    pub words: Vec<u64>,
}

impl Inserts {
    /// Returns the range of `length` words that the next pending insert may use.
    #[inline(always)]
    pub fn reserve(&mut self, length: usize) -> Range<usize> {
        let start = self.used();
        if self.words.len() < start + length {
            self.words.resize(start + length, 0);
        }
        start..start + length
    }

    /// The number of words that the pending inserts occupy.
    #[inline(always)]
    pub fn used(&self) -> usize {
        self.pending.last().map_or(0, |insert| insert.words.end)
    }
}
