//! One class, in 16 bytes.

use crate::canon::{ClassName, Native};
use crate::determinant::Witness;
use crate::matrix::{BitMatrix, Packed};
use rayon::prelude::*;

/// A class of non-singular matrices of up to 7×7.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClassRow {
    pub(super) form: Packed,
    /// At most 2·7!².
    pub(super) count: u32,
    /// At most 2·7!: the rows of a non-singular matrix differ, so the order of the columns fixes theirs.
    pub(super) group_order: u16,
    pub(super) determinant: u8,
    pub(super) shape: Shape,
}

/// The size of a class, and whether it is one of the two halves that a class falls into under permutations alone.
/// They share a byte, so that a row fits in 16.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape(u8);

impl Shape {
    const HALF: u8 = 0x80;

    pub const fn whole(n: usize) -> Self {
        Self(n as u8)
    }

    pub fn halved(self) -> Self {
        Self(self.0 | Self::HALF)
    }

    fn is_half(self) -> bool {
        self.0 & Self::HALF != 0
    }

    #[inline]
    pub fn size(self) -> usize {
        (self.0 & !Self::HALF).into()
    }
}

impl ClassRow {
    pub(super) fn sort_by_form(rows: &mut [Self]) {
        rows.par_sort_unstable_by_key(|row| row.form);
    }

    /// The class of the 0×0 matrix, from which all others grow. Both of its rearrangements fix it.
    pub(super) const EMPTY: Self =
        Self { form: Packed(0), count: 1, group_order: 2, determinant: 1, shape: Shape::whole(0) };

    /// The name of the class. [`Self::names`] is much faster for many.
    pub fn name(&self) -> ClassName {
        Self::names(&[*self])[0]
    }

    /// The name of each of `rows`.
    pub fn names(rows: &[Self]) -> Vec<ClassName> {
        let matrices: Vec<_> = rows.iter().map(Self::matrix).collect();
        let answers = Native::default().answers(&matrices);
        let name = |(row, answer): (&Self, _)| ClassName::of_answer(answer, row.shape.is_half());
        rows.iter().zip(&answers).map(name).collect()
    }

    /// The representative: the backend's canonical form. It need not be strongly non-singular.
    #[inline]
    pub fn matrix(&self) -> BitMatrix {
        self.form.block(self.shape.size())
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
