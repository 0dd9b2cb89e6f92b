//! Elimination of one large matrix of doubles, row by row: over the reals, or exactly modulo a prime.
//!
//! Rows are taken in blocks, and each pivot row above is subtracted from the whole block before the next is. When a
//! block is done, it and all rows above it hold their final entries of L and U. docs/probability.md says what each use
//! needs of it, under "Why each verdict is exact" and "Growth".

use crate::simd::{Kernel, Simd};

/// Rows that are cleared together, so that they stay in the cache while the pivot rows pass by.
const BLOCK: usize = 16;

/// What differs between one field and another.
pub(super) trait Arithmetic {
    /// Brings an entry to its normal form.
    fn settle(&self, x: f64) -> f64;
    /// The reciprocal of a non-zero settled entry.
    fn invert(&self, x: f64) -> f64;
}

/// Overwrites a matrix with L and U, and gives the number of pivots that were found before a zero one.
pub(super) struct Factorize<'a, A> {
    pub arithmetic: A,
    pub matrix: &'a mut [f64],
    pub size: usize,
    /// Swaps columns to avoid a zero pivot.
    pub pivoting: bool,
}

impl<A: Arithmetic> Kernel for Factorize<'_, A> {
    type Output = usize;

    crate::simd::entry_points!();

    /// Nothing is fused, so every code path gives the same bits.
    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> usize {
        let Self { arithmetic, matrix, size: n, pivoting } = self;
        let mut inverses = Vec::with_capacity(n);
        for start in (0..n).step_by(BLOCK) {
            let end = n.min(start + BLOCK);
            for k in 0..end {
                if k >= start {
                    let row = &mut matrix[k * n + k..(k + 1) * n];
                    for x in row.iter_mut() {
                        *x = arithmetic.settle(*x);
                    }
                    match row.iter().position(|&x| x != 0.0) {
                        Some(0) => {}
                        Some(j) if pivoting => {
                            matrix.chunks_exact_mut(n).for_each(|row| row.swap(k, k + j))
                        }
                        _ => return k,
                    }
                    inverses.push(arithmetic.invert(matrix[k * n + k]));
                }
                let (above, below) = matrix[..end * n].split_at_mut(start.max(k + 1) * n);
                let upper = &above[k * n + k + 1..(k + 1) * n];
                for row in below.chunks_exact_mut(n) {
                    let multiplier = arithmetic.settle(arithmetic.settle(row[k]) * inverses[k]);
                    row[k] = multiplier;
                    for (x, u) in row[k + 1..].iter_mut().zip(upper) {
                        *x -= multiplier * u;
                    }
                }
            }
        }
        n
    }
}
