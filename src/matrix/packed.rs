//! A 0/1 matrix of up to 8×8 in one register.

use super::bits::BitMatrix;
use crate::{Error, Result};

/// The entries of a matrix of up to 8×8, with (i, j) at bit 8i + j. It does not store its size, so the caller must know
/// it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Packed(pub(crate) u64);

impl Packed {
    /// The largest size that fits.
    pub const MAX_SIZE: usize = 8;

    /// Packs `matrix`, if it fits.
    #[inline]
    pub fn new(matrix: &BitMatrix) -> Option<Self> {
        (matrix.size() <= Self::MAX_SIZE).then(|| Self::corner(matrix))
    }

    /// The leading n×n block, for 1 ≤ n ≤ 8.
    pub fn unpack(self, n: usize) -> Result<BitMatrix> {
        Self::check_size(n).map(|()| self.block(n))
    }

    pub(crate) fn check_size(n: usize) -> Result<()> {
        match n {
            1..=Self::MAX_SIZE => Ok(()),
            _ => Err(Error::Input(format!("a packed matrix may have 1 to 8 rows, not {n}"))),
        }
    }

    /// The leading 8×8 block of `matrix`.
    #[inline]
    pub(crate) fn corner(matrix: &BitMatrix) -> Self {
        Self(matrix.rows().iter().rev().fold(0, |word, &row| word << 8 | u64::from(row as u8)))
    }

    /// As [`Self::unpack`], for a size that is known to fit.
    #[inline]
    pub(crate) fn block(self, n: usize) -> BitMatrix {
        BitMatrix::from_row_fn(n, |i| self.0.to_le_bytes()[i].into())
    }

    #[inline]
    pub(crate) fn ones(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Exchanges the off-diagonal quarters of every 2×2 block, then of every 4×4 block, then of the whole.
    #[inline(always)]
    pub(crate) fn transposed(self) -> Self {
        let exchange = |word: u64, upper: u64, distance: u32| {
            let differing = (word ^ word >> distance) & upper;
            word ^ differing ^ differing << distance
        };
        let word = exchange(self.0, 0x00AA_00AA_00AA_00AA, 7);
        let word = exchange(word, 0x0000_CCCC_0000_CCCC, 14);
        Self(exchange(word, 0x0000_0000_F0F0_F0F0, 28))
    }
}
