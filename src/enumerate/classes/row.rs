//! One class, in 16 bytes.

use crate::canon::{ClassName, Native, rearrangements};
use crate::determinant::{Witness, permanent, permanents};
use crate::matrix::{BitMatrix, Packed};
use crate::{BigRational, parallel};
use rayon::prelude::*;

/// A class of non-singular matrices of up to 8×8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClassRow {
    pub(super) form: Packed,
    /// At most 2·8!², which is below 2³².
    pub(super) count: u32,
    pub(super) shape: Shape,
}

/// The small numbers of a class, which share a word so that a row fits in 16 bytes. From the lowest bit they are the
/// size (4 bits), |det| (8) and |Aut| (18). The next bit is set in every class under permutations alone, and the last
/// in each of the two halves that a class may then fall into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape(u32);

impl Shape {
    /// 2·8!. The rows of a non-singular matrix differ, so in an automorphism the order of the columns fixes theirs.
    pub const MAX_AUTOMORPHISMS: u32 = 80_640;

    const SIZE: u32 = 0xF;
    const DETERMINANT: u32 = 0xFF << 4;
    const GROUP_ORDER: u32 = 0x3_FFFF << 12;
    const PERMUTATIONS_ALONE: u32 = 1 << 30;
    const HALF: u32 = 1 << 31;

    /// An n×n class whose |det| and |Aut| are not known yet, and read as zero.
    pub const fn whole(n: usize) -> Self {
        Self(n as u32)
    }

    /// The shape under permutations alone. A class either loses the automorphisms that transpose, or falls into halves.
    pub fn without_transposition(self, is_own_transpose: bool) -> Self {
        let shape = Self(self.0 | Self::PERMUTATIONS_ALONE);
        match is_own_transpose {
            true => shape.with_group_order(self.group_order() / 2),
            false => Self(shape.0 | Self::HALF),
        }
    }

    #[inline]
    pub const fn with_determinant(self, determinant: u8) -> Self {
        self.with(Self::DETERMINANT, determinant as u32)
    }

    #[inline]
    pub const fn with_group_order(self, order: u32) -> Self {
        self.with(Self::GROUP_ORDER, order)
    }

    fn is_half(self) -> bool {
        self.0 & Self::HALF != 0
    }

    #[inline]
    pub fn size(self) -> usize {
        self.get(Self::SIZE) as usize
    }

    #[inline]
    pub fn determinant(self) -> u32 {
        self.get(Self::DETERMINANT)
    }

    #[inline]
    pub fn group_order(self) -> u32 {
        self.get(Self::GROUP_ORDER)
    }

    #[inline]
    const fn with(self, field: u32, value: u32) -> Self {
        Self(self.0 & !field | value << field.trailing_zeros() & field)
    }

    #[inline]
    fn get(self, field: u32) -> u32 {
        (self.0 & field) >> field.trailing_zeros()
    }
}

impl ClassRow {
    pub(super) fn sort_by_form(rows: &mut [Self]) {
        rows.par_sort_unstable_by_key(|row| row.form);
    }

    /// The class of the 0×0 matrix, from which all others grow. Both of its rearrangements fix it.
    pub(super) const EMPTY: Self = Self {
        form: Packed(0),
        count: 1,
        shape: Shape::whole(0).with_determinant(1).with_group_order(2),
    };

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

    /// The number of all its members.
    #[inline]
    pub fn members(&self) -> u64 {
        // 2·8!² is below 2³².
        let with_transposition = rearrangements(self.shape.size()) as u32;
        let whole_group = with_transposition >> self.shape.get(Shape::PERMUTATIONS_ALONE);
        (whole_group / self.group_order()).into()
    }

    /// The fraction of its members that are strongly non-singular.
    pub fn share(&self) -> BigRational {
        BigRational::new(self.count().into(), self.members().into())
    }

    /// The permanent of each member.
    pub fn permanent(&self) -> u64 {
        permanent(&self.matrix())
    }

    /// The permanent of each of `rows`, which have one size. They are found on the current rayon pool.
    pub(crate) fn permanents(rows: &[Self]) -> impl Iterator<Item = u64> + use<> {
        let of_batch =
            |rows: &[Self]| permanents(&rows.iter().map(Self::matrix).collect::<Vec<_>>());
        parallel::map(rows.chunks(1024), of_batch).into_iter().flatten()
    }

    /// The number of ones in each member.
    #[inline]
    pub fn ones(&self) -> usize {
        self.form.ones()
    }

    /// |det| of each member.
    #[inline]
    pub fn determinant(&self) -> u32 {
        self.shape.determinant()
    }

    /// |Aut| of each member.
    #[inline]
    pub fn group_order(&self) -> u32 {
        self.shape.group_order()
    }
}
