//! The two geometries: which rows there are, and what each weighs.

/// The most columns that a flat has: 12, for the totals at n = 11.
pub(super) const COLUMNS: usize = 12;

/// The largest determinant of an n×n 0/1 matrix, from n = 0 (OEIS A003432).
const LARGEST_DETERMINANT: [usize; COLUMNS] = [1, 1, 1, 2, 3, 5, 9, 32, 56, 144, 320, 1458];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Geometry {
    /// Rows in {±1}^(n+1) up to sign, halved. Every row weighs 1.
    Signs,
    /// Rows in {0,1}^n. A row with k ones weighs x^k.
    Ones,
}

/// The 2^n rows of one geometry. Row number r is `origin + step · (the bits of r)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cube {
    pub geometry: Geometry,
    pub n: usize,
}

impl Cube {
    /// m, the number of columns.
    #[inline(always)]
    pub fn columns(self) -> usize {
        self.n + usize::from(self.signed())
    }

    #[inline(always)]
    pub fn rows(self) -> usize {
        1 << self.n
    }

    /// Whether negating a column is a symmetry.
    #[inline(always)]
    pub fn signed(self) -> bool {
        self.geometry == Geometry::Signs
    }

    /// The ±1 geometry of the same n. Its rows have the same numbers.
    #[inline(always)]
    pub fn with_signs(self) -> Self {
        Self { geometry: Geometry::Signs, ..self }
    }

    /// The power of x that a row weighs.
    #[inline(always)]
    pub fn power(self, row: usize) -> usize {
        if self.signed() { 0 } else { row.count_ones() as usize }
    }

    /// The value of a linear form at row 0, given the sum of its coefficients.
    ///
    /// With signs, row 0 is (½, …, ½). A form that vanishes on a ±1 row has an even sum, so the half is exact.
    #[inline(always)]
    pub fn at_origin(self, coefficient_sum: i32) -> i32 {
        if self.signed() { coefficient_sum / 2 } else { 0 }
    }

    /// What setting a bit of a row's number adds to that column.
    #[inline(always)]
    pub fn step(self) -> i32 {
        if self.signed() { -1 } else { 1 }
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

/// Fills `values[r]` with `first` plus the steps of the bits of r, for all r below 2^bits.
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
