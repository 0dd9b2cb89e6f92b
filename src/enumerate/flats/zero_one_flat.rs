//! One 0/1 flat in the family of a ±1 flat, named by its pair (r₀, c₀). See docs/method.md, "Families".

use super::cube::Cube;

/// A choice of the first row and the first column of the ±1 matrix. Scaling both to ones leaves a 0/1 matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ZeroOneFlat {
    /// r₀, a row inside the flat.
    pub row: u16,
    /// c₀.
    pub column: u8,
}

impl ZeroOneFlat {
    /// The ones of the 0/1 row that `row` becomes: the columns in which it differs from r₀, once the two agree at c₀.
    #[inline(always)]
    pub fn ones(self, cube: Cube, row: u16) -> usize {
        let differing = row ^ self.row;
        let count = differing.count_ones() as usize;
        if differing >> self.column & 1 == 0 { count } else { cube.columns().wrapping_sub(count) }
    }

    /// The ±1 column that is column `index` of the 0/1 matrix. They keep their order, and c₀ is left out.
    #[inline(always)]
    pub fn column_of(self, index: usize) -> usize {
        index + usize::from(index >= self.column.into())
    }
}
