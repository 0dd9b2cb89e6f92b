//! The adjugates and determinants of a batch of matrices, by the Faddeev–LeVerrier recurrence.
//!
//! From M₁ = I, let cₖ = tr(A·Mₖ)/k and Mₖ₊₁ = cₖ·I − A·Mₖ. Then Mₙ = adj(A) and cₙ = det(A). The recurrence needs no
//! pivot, so every lane takes the same steps, and a product with a 0/1 matrix is only a sum of chosen rows. A batch
//! costs n⁴ vector additions.
//!
//! Sixteen bits are exact for n ≤ 8. An entry of Mₖ is a sum of at most C(7, k − 1) minors of order k − 1, and cₖ is a
//! sum of C(8, k) minors of order k. With the greatest minors of 0/1 matrices, no trace exceeds 7·8·32 = 1,792.

use super::batch::{Batch, Bytes, LANES};
use crate::simd::Lanes;

/// One integer for each matrix of a batch.
pub type Integers = Lanes<i16, LANES>;

/// adj(A) and det(A) for each matrix A of a batch. The entries past the size are zero.
#[repr(align(64))]
pub struct Adjugates {
    pub entries: [[Integers; 8]; 8],
    pub determinants: Integers,
}

impl Adjugates {
    /// The matrices of `batch` are n×n.
    #[inline(always)]
    pub fn of(n: usize, batch: &Batch) -> Self {
        let zero = Integers::splat(0);
        let mut this = Self { entries: [[zero; 8]; 8], determinants: Integers::splat(1) };
        // After step k, `this` holds Mₖ and cₖ, and `product` is A·Mₖ.
        let mut product = [[zero; 8]; 8];
        for k in 1..=n {
            for (i, row) in product[..n].iter().enumerate() {
                for (entry, &subtrahend) in this.entries[i].iter_mut().zip(row) {
                    *entry = zero - subtrahend;
                }
                this.entries[i][i] += this.determinants;
            }
            let mut trace = zero;
            for (i, row) in product[..n].iter_mut().enumerate() {
                add_chosen_rows(&this.entries, batch.0[i], &mut row[..n]);
                trace += row[i];
            }
            this.determinants = exact_quotients(trace, k as i32);
        }
        this
    }
}

/// Each integer modulo 256.
#[inline(always)]
pub fn low_bytes(integers: Integers) -> Bytes {
    integers.map(|integer| integer as u8)
}

/// Sets `sums`, in each lane, to the sum of the rows j for which bit j of `choice` is set.
#[inline(always)]
fn add_chosen_rows(rows: &[[Integers; 8]; 8], choice: Bytes, sums: &mut [Integers]) {
    let choice = choice.map(i16::from);
    let mut is_chosen = [choice; 8];
    for (j, is_chosen) in is_chosen.iter_mut().enumerate() {
        let bit = Integers::splat(1 << j);
        *is_chosen = (choice & bit).equals(bit);
    }
    for (column, sum) in (0..8).zip(sums) {
        // The compiler unrolls the inner loop and turns this one into vectors.
        for lane in 0..LANES {
            let terms = rows.iter().zip(&is_chosen);
            let terms = terms.map(|(row, is_chosen)| row[column].0[lane] & is_chosen.0[lane]);
            sum.0[lane] = terms.fold(0, i16::wrapping_add);
        }
    }
}

/// Divides multiples of `divisor` by it. Vectors cannot divide, so this multiplies by ⌊2¹⁶/divisor⌋ and rounds. For
/// a multiple of at most 1,792 the product is off by less than 1,792/2¹⁶, and rounding removes that.
#[inline(always)]
fn exact_quotients(multiples: Integers, divisor: i32) -> Integers {
    let reciprocal = (1 << 16) / divisor;
    multiples.map(|multiple| {
        let scaled = i32::from(multiple).wrapping_mul(reciprocal);
        (scaled.wrapping_add(1 << 15) >> 16) as i16
    })
}
