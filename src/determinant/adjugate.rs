//! The adjugate by the Faddeev–LeVerrier recurrence. For a 0/1 matrix it only adds whole rows, and it needs no pivot.
//!
//! After step k it holds the k-th coefficient of the characteristic polynomial, up to sign, and the matrix that goes
//! with it. See "Determinants" in docs/classes.md.

use crate::matrix::{BitMatrix, members};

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
        let n = matrix.size();
        debug_assert!(n <= W);
        // The diagonal is a mask of all ones, so that `identity & c` is c·I.
        let mut identity = [[0i32; W]; W];
        (0..n).for_each(|i| identity[i][i] = !0);
        // After step k these are Mₖ, A·Mₖ and cₖ.
        let mut entries = [[0i32; W]; W];
        let mut product = [[0i32; W]; W];
        let mut coefficient = 1i32;
        for k in 1..=n {
            for i in 0..W {
                for j in 0..W {
                    entries[i][j] = (identity[i][j] & coefficient).wrapping_sub(product[i][j]);
                }
            }
            let mut trace = 0i32;
            for (i, &row) in matrix.rows().iter().enumerate() {
                let mut sum = [0i32; W];
                for j in members(row.into()) {
                    (0..W).for_each(|l| sum[l] = sum[l].wrapping_add(entries[j][l]));
                }
                product[i] = sum;
                trace = trace.wrapping_add(product[i][i]);
            }
            coefficient = trace / k as i32;
        }
        Self { entries, determinant: coefficient }
    }

    /// The places (i, j) where deleting row i and column j leaves a non-singular matrix.
    #[inline(always)]
    pub fn nonzero_minors(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..W * W).map(|k| (k / W, k % W)).filter(|&(i, j)| self.entries[j][i] != 0)
    }
}
