//! Splits a bucket that is too large for the memory into subsets, each of which is computed in one pass.
//!
//! Equal keys have equal hashes, so all contributions to one table entry fall in the same subset.

/// The flats of a bucket for which sixteen bits of the key's hash equal `index`, modulo `count`.
#[derive(Clone, Copy, Debug)]
pub(in super::super) struct KeySubset {
    pub index: u32,
    pub count: u32,
}

impl KeySubset {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
    /// A subset is not split further once its `count` has reached this.
    pub const MAX_COUNT: u32 = 1 << 12;

    /// Whether a key with this hash is in the subset. It uses bits 24 to 39; higher bits choose the table's stripe.
    #[inline(always)]
    pub fn holds(self, hash: u64) -> bool {
        self.count == 1 || u32::from((hash >> 24) as u16) % self.count == self.index
    }

    /// The two disjoint subsets that together make up this one.
    pub fn halves(self) -> [Self; 2] {
        [self.index, self.index + self.count].map(|index| Self { index, count: 2 * self.count })
    }
}
