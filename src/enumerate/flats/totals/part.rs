//! Parts of a bucket that is too large for the memory.

/// The flats of a bucket whose keys hash to `index`, modulo `count`.
#[derive(Clone, Copy, Debug)]
pub(in super::super) struct KeySubset {
    pub index: u32,
    pub count: u32,
}

impl KeySubset {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
    /// A bucket is cut into no more parts than this.
    pub const MOST: u32 = 1 << 12;

    #[inline(always)]
    pub fn holds(self, hash: u64) -> bool {
        self.count == 1 || u32::from((hash >> 24) as u16) % self.count == self.index
    }

    pub fn halves(self) -> [Self; 2] {
        [self.index, self.index + self.count].map(|index| Self { index, count: 2 * self.count })
    }
}
