//! The rows that a matrix may have: the ±1 vectors of length n + 1, up to sign.

/// The most columns that a flat has: 12, for the totals at n = 11.
pub(super) const COLUMNS: usize = 12;

/// The largest determinant of an n×n 0/1 matrix, from n = 0 (OEIS A003432).
const LARGEST_DETERMINANT: [usize; COLUMNS] = [1, 1, 1, 2, 3, 5, 9, 32, 56, 144, 320, 1458];

/// The 2^n rows whose last entry is +1. A row is named by a number, whose bit j is set if entry j is negative.
///
/// Rows are halved, so that two of them differ by 0 or ±1 in each entry. For n = 2, row 1 is (−½, ½, ½).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cube {
    pub n: usize,
}

impl Cube {
    /// m, the number of columns.
    #[inline(always)]
    pub fn columns(self) -> usize {
        self.n + 1
    }

    #[inline(always)]
    pub fn rows(self) -> usize {
        1 << self.n
    }

    /// The number of the row that has these minus signs, or the opposite ones.
    #[inline(always)]
    pub fn row_with(self, minus_signs: u16) -> u16 {
        if minus_signs >> self.n == 0 { minus_signs } else { !minus_signs & ((1 << self.n) - 1) }
    }

    /// A bound on the determinant of any three points of a quotient.
    pub fn largest_determinant(self) -> usize {
        LARGEST_DETERMINANT[self.n]
    }

    /// Hadamard's bound on the Gram determinant of rows that span a flat of this codimension.
    pub fn largest_gram_determinant(self, codimension: usize) -> usize {
        let rank = (self.n - codimension) as u32;
        ((self.n as u64 + 1).pow(rank + 1) >> (2 * rank)) as usize
    }
}

/// The value of a linear form at row 0, which is (½, …, ½).
///
/// A form that vanishes on a ±1 row has coefficients with an even sum, so the half is exact.
#[inline(always)]
pub(super) fn at_row_zero<T: Copy + Into<i32>>(form: &[T; COLUMNS]) -> i32 {
    form.iter().fold(0i32, |sum, &coefficient| sum.wrapping_add(coefficient.into())) / 2
}

/// Sets `values[r]` to `first` plus the sum of `step(j)` over the set bits j of r, for all r below 2^bits. It calls
/// `add` once for each value after the first.
#[inline(always)]
pub(super) fn tabulate<T: Copy>(
    values: &mut [T],
    first: T,
    bits: usize,
    step: impl Fn(usize) -> T,
    add: impl Fn(T, T) -> T,
) {
    values[0] = first;
    for bit in 0..bits {
        let (known, rest) = values.split_at_mut(1 << bit);
        let step = step(bit);
        for (next, &value) in rest.iter_mut().zip(&*known) {
            *next = add(value, step);
        }
    }
}
