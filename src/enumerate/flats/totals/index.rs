//! Entries by the hash of their key: open addressing, written out because a slot must be fetched ahead of its use.

use crate::simd;

type Slot<'a> = Option<(u64, &'a mut [u64])>;

pub(super) struct Index<'a> {
    /// A power of two of them, at most half full.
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

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        hash as usize & (self.slots.len() - 1)
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        simd::prefetch(&self.slots[self.home(hash)..][..1]);
    }

    /// The slot of the entry with this hash that is `wanted`, or else the free slot where it would go.
    #[inline(always)]
    pub fn find(&mut self, hash: u64, wanted: impl Fn(&[u64]) -> bool) -> &mut Slot<'a> {
        let mut at = self.home(hash);
        while self.slots[at].as_ref().is_some_and(|(other, entry)| *other != hash || !wanted(entry))
        {
            at = self.home(at as u64 + 1);
        }
        &mut self.slots[at]
    }

    /// Adds an entry, whether or not an equal one is there.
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
