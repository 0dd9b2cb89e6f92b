//! The adjugate by the Faddeev–LeVerrier recurrence. For a 0/1 matrix it only adds whole rows, and it needs no pivot.

use crate::matrix::BitMatrix;

/// adj(A) and det(A), for A of up to `W` rows.
pub(crate) struct Adjugate<const W: usize> {
    pub entries: [[i32; W]; W],
    pub determinant: i32,
}

impl<const W: usize> Adjugate<W> {
    /// From M₁ = I, let cₖ = tr(A·Mₖ)/k and Mₖ₊₁ = cₖ·I − A·Mₖ. Then Mₙ = adj(A) and cₙ = det(A).
    ///
    /// An entry of Mₖ sums at most C(15, k − 1) minors of order k − 1. By Hadamard's bound that is below 2²³, so a
    /// trace is below 2³¹ and nothing wraps.
    #[inline(always)]
    pub fn of(matrix: &BitMatrix) -> Self {
        let rows = matrix.rows();
        let (mut entries, mut product, mut coefficient) = ([[0i32; W]; W], [[0i32; W]; W], 1i32);
        for k in 1..=rows.len() {
            for (i, (entry_row, product_row)) in entries.iter_mut().zip(&product).enumerate() {
                for j in 0..W {
                    let diagonal = if i == j && i < rows.len() { coefficient } else { 0 };
                    entry_row[j] = diagonal.wrapping_sub(product_row[j]);
                }
            }
            for (product_row, &row) in product.iter_mut().zip(rows) {
                let mut sum = [0i32; W];
                for (j, entry_row) in entries[..rows.len()].iter().enumerate() {
                    let chosen = i32::from(row >> (j & 15) & 1).wrapping_neg();
                    (0..W).for_each(|l| sum[l] = sum[l].wrapping_add(entry_row[l] & chosen));
                }
                *product_row = sum;
            }
            coefficient =
                (0..W).fold(0i32, |trace, i| trace.wrapping_add(product[i][i])) / k as i32;
        }
        Self { entries, determinant: coefficient }
    }

    /// The places (i, j) where deleting row i and column j leaves a non-singular matrix.
    #[inline(always)]
    pub fn nonzero_minors(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..W * W).map(|k| (k / W, k % W)).filter(|&(i, j)| self.entries[j][i] != 0)
    }
}
