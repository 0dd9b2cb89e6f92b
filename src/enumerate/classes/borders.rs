//! The last step of Algorithm 1, which counts the non-singular borders of each class by their ones and builds no child.
//!
//! The input is a list of n×n classes, and the output is what they add to N_{n+1,k} for each k. A border with the column
//! x, the row y and the corner α is singular if yᵀ·adj(A)·x equals α·det(A). Split y into its first four places and the
//! rest. For one x, each of the two halves has at most 16 values of that product, so a border costs one comparison of
//! two tabulated values, and one instruction makes it for 64 classes. An 8×8 class has 2¹⁷ borders, and so costs about
//! 2,000 comparisons.
//!
//! Bytes are exact: a 9×9 matrix of zeros and ones has |det| ≤ 144, so its determinant is zero if it is zero modulo 256.

use super::adjugates::{Adjugates, low_bytes};
use super::batch::{Batch, Bytes, LANES, subset_sums};
use super::row::ClassRow;
use crate::Result;
use crate::determinant::{DeterminantEngine, Sweep};
use crate::simd::{Isa, Kernel, Lanes, Simd, no_inline};

/// The places of y that make up its first half.
const FIRST_HALF: usize = 4;

/// For each number of ones in a border, a count for each class. No count exceeds C(17, 8) = 24,310.
type CountsByOnes = [Lanes<u16, LANES>; 18];

/// For each k, the strongly non-singular matrices with k ones whose leading n×n block is in one of the classes `rows`.
pub fn count_extensions(n: usize, rows: &[ClassRow], isa: Isa) -> Result<Vec<u128>> {
    // A count is below 2³² and a class has at most 2¹⁷ borders, so no list that fits in memory overflows a sum.
    let mut sums = vec![0; (n + 1) * (n + 1) + 1];
    if n >= FIRST_HALF {
        isa.run(Count { n, rows, sums: &mut sums });
        return Ok(sums);
    }
    for row in rows {
        let borders = Sweep::new(isa).count_borders(&row.matrix())?;
        for (sum, borders) in sums[row.ones()..].iter_mut().zip(borders) {
            *sum += u128::from(row.count) * u128::from(borders);
        }
    }
    Ok(sums)
}

struct Count<'a> {
    n: usize,
    rows: &'a [ClassRow],
    sums: &'a mut [u128],
}

impl Kernel for Count<'_> {
    type Output = ();

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        for rows in self.rows.chunks(LANES) {
            let batch = Batch::load(simd, rows.iter().map(|row| row.form));
            let adjugates = no_inline!(simd, find_adjugates, Adjugates::of(self.n, &batch));
            let counts =
                no_inline!(simd, nonsingular_borders, nonsingular_borders(self.n, &adjugates));
            for (lane, row) in rows.iter().enumerate() {
                for (sum, borders) in self.sums[row.ones()..].iter_mut().zip(&counts) {
                    *sum += u128::from(u64::from(row.count) * u64::from(borders.0[lane]));
                }
            }
        }
    }
}

/// Tables for the borders that have one column x.
#[repr(align(64))]
struct Products {
    /// adj(A)·x.
    of_column: [Bytes; 8],
    /// yᵀ·adj(A)·x, for each y that has ones only in its first half.
    of_first_halves: [Bytes; 16],
    /// The same for each y that has ones only in its second half.
    of_second_halves: [Bytes; 16],
    /// The non-singular borders by the number of ones in y and α. No count exceeds C(9, 4) = 126.
    nonsingular: [Bytes; 10],
}

/// Counts the non-singular borders of n×n matrices by their ones.
#[inline(always)]
fn nonsingular_borders(n: usize, adjugates: &Adjugates) -> CountsByOnes {
    let zero = Bytes::splat(0);
    let determinants = low_bytes(adjugates.determinants);
    let mut counts = [Lanes::splat(0); _];
    let mut products = Products {
        of_column: [zero; _],
        of_first_halves: [zero; _],
        of_second_halves: [zero; _],
        nonsingular: [zero; _],
    };
    // The columns follow a Gray code, in which each differs from the last in one place.
    for step in 0..1usize << n {
        let column = step ^ step >> 1;
        if step > 0 {
            let place = step.trailing_zeros() as usize;
            for (product, row) in products.of_column.iter_mut().zip(&adjugates.entries) {
                let entry = low_bytes(row[place]);
                *product =
                    if column >> place & 1 == 1 { *product + entry } else { *product - entry };
            }
        }
        subset_sums(&products.of_column[..FIRST_HALF], &mut products.of_first_halves);
        subset_sums(&products.of_column[FIRST_HALF..], &mut products.of_second_halves);
        products.nonsingular = [zero; _];
        for second_half in 0..1 << (n - FIRST_HALF) {
            products.count(second_half, &determinants);
        }
        let counts = &mut counts[column.count_ones() as usize..];
        for (count, more) in counts.iter_mut().zip(&products.nonsingular) {
            *count += more.map(u16::from);
        }
    }
    counts
}

impl Products {
    /// Counts the non-singular borders whose y has this second half: 16 first halves, with two corners each.
    #[inline(always)]
    fn count(&mut self, second_half: usize, determinants: &Bytes) {
        // The ways to have each number of ones in the first half and the corner.
        const BORDERS: [u8; FIRST_HALF + 2] = [1, 5, 10, 10, 5, 1];
        let of_second_half = &self.of_second_halves[second_half];
        let counts = &mut self.nonsingular[second_half.count_ones() as usize..][..BORDERS.len()];
        // The compiler turns this loop into vectors, but only if no loop is left inside it. Hence the macro.
        for lane in 0..LANES {
            // A border is singular if the product of its first half has this value: one for α = 0, one for α = 1.
            let without_corner = of_second_half.0[lane].wrapping_neg();
            let with_corner = without_corner.wrapping_add(determinants.0[lane]);
            let mut found = BORDERS;
            macro_rules! subtract_singular_borders {
                ($($first_half:literal)*) => {$(
                    let ones = u8::count_ones($first_half) as usize;
                    let product = self.of_first_halves[$first_half].0[lane];
                    found[ones] = found[ones].wrapping_sub(u8::from(product == without_corner));
                    found[ones + 1] = found[ones + 1].wrapping_sub(u8::from(product == with_corner));
                )*};
            }
            subtract_singular_borders!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
            for ones in 0..BORDERS.len() {
                counts[ones].0[lane] = counts[ones].0[lane].wrapping_add(found[ones]);
            }
        }
    }
}
