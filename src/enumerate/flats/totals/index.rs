//! Finds the table entries of one stripe by the hashes of their keys.
//!
//! This is open addressing with linear probing. It is written out because the table prefetches a slot ahead of its use.

use crate::simd;

/// A hash and the words of its table entry, or `None` in a free slot.
type Slot<'a> = Option<(u64, &'a mut [u64])>;

pub(super) struct Index<'a> {
    /// The number of slots is a power of two, and at most half of them are filled.
    slots: Vec<Slot<'a>>,
    filled: usize,
}

impl Default for Index<'_> {
    fn default() -> Self {
        Self::with_slots(64)
    }
}

impl<'a> Index<'a> {
    fn with_slots(count: usize) -> Self {
        Self { slots: std::iter::repeat_with(|| None).take(count).collect(), filled: 0 }
    }

    /// The slot at which the search for this hash starts.
    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        hash as usize & (self.slots.len() - 1)
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        simd::prefetch(&self.slots[self.home(hash)..][..1]);
    }

    /// Returns the slot whose table entry has this hash and satisfies `wanted`, or else the free slot that ends the
    /// search.
    #[inline(always)]
    pub fn find(&mut self, hash: u64, wanted: impl Fn(&[u64]) -> bool) -> &mut Slot<'a> {
        let mut at = self.home(hash);
        while self.slots[at].as_ref().is_some_and(|(other, entry)| *other != hash || !wanted(entry))
        {
            at = self.home(at as u64 + 1);
        }
        &mut self.slots[at]
    }

    /// Adds a table entry without looking for an equal one. The slots are doubled first if half of them are filled.
    pub fn insert(&mut self, hash: u64, entry: &'a mut [u64]) -> &mut &'a mut [u64] {
        if 2 * self.filled >= self.slots.len() {
            let old = std::mem::replace(self, Self::with_slots(2 * self.slots.len()));
            for (hash, entry) in old.slots.into_iter().flatten() {
                self.insert(hash, entry);
            }
        }
        self.filled += 1;
        &mut self.find(hash, |_| false).insert((hash, entry)).1
    }

    pub fn into_entries(self) -> impl Iterator<Item = &'a [u64]> {
        self.slots.into_iter().flatten().map(|(_, entry)| &*entry)
    }
}
