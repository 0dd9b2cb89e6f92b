//! One class, in 16 bytes.

use crate::determinant::Witness;
use crate::matrix::{BitMatrix, Packed};

/// A class of non-singular matrices of up to 7×7.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClassRow {
    pub(super) form: Packed,
    /// At most 2·7!².
    pub(super) count: u32,
    /// At most 2·7!: the rows of a non-singular matrix differ, so the order of the columns fixes theirs.
    pub(super) group_order: u16,
    pub(super) determinant: u8,
    pub(super) n: u8,
}

impl ClassRow {
    /// The class of the 0×0 matrix, from which all others grow. Both of its rearrangements fix it.
    pub(super) const EMPTY: Self =
        Self { form: Packed(0), count: 1, group_order: 2, determinant: 1, n: 0 };

    /// The representative: the backend's canonical form. It need not be strongly non-singular.
    #[inline]
    pub fn matrix(&self) -> BitMatrix {
        self.form.block(self.n.into())
    }

    /// A strongly non-singular member.
    pub fn witness(&self) -> BitMatrix {
        // A form is a rearrangement of a non-singular matrix, and was tested again when the row was made.
        Witness::of(&self.matrix()).map_or(self.matrix(), |witness| witness.matrix())
    }

    /// The number of strongly non-singular members.
    #[inline]
    pub fn count(&self) -> u64 {
        self.count.into()
    }

    /// The number of ones in each member.
    #[inline]
    pub fn ones(&self) -> usize {
        self.form.ones()
    }

    /// |det| of each member.
    #[inline]
    pub fn determinant(&self) -> u32 {
        self.determinant.into()
    }

    /// |Aut| of each member.
    #[inline]
    pub fn group_order(&self) -> u32 {
        self.group_order.into()
    }
}
