//! Fraction-free elimination: after step k every entry is a minor of order k + 1, so each division is exact.
//!
//! A 0/1 minor of order 16 is below 2²⁰, so the products fit 64 bits with room to spare.

use super::engine::{DeterminantEngine, number_of_borders};
use crate::Result;
use crate::matrix::{BitMatrix, Labelling};

const MAX: usize = BitMatrix::MAX_SIZE;

/// The plain engine: one elimination for each border.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bareiss;

impl DeterminantEngine for Bareiss {
    fn borders(&self, parent: &BitMatrix, determinants: &mut Vec<i16>) -> Result<()> {
        let borders = 0..number_of_borders(parent)?;
        determinants.clear();
        determinants.extend(borders.map(|border| determinant(&parent.bordered(border)) as i16));
        Ok(())
    }
}

/// The exact determinant.
pub fn determinant(matrix: &BitMatrix) -> i64 {
    Witness::of(matrix).map_or(0, |witness| {
        let last = witness.leading_minors().last().copied().unwrap_or(1);
        if witness.exchanges % 2 == 0 { last } else { -last }
    })
}

/// The determinants of the leading blocks, of orders 1 to n, with the rows as they stand. Any of them may be zero.
pub fn leading_minors(matrix: &BitMatrix) -> Vec<i64> {
    (1..=matrix.size()).map(|k| determinant(&matrix.leading_block(k))).collect()
}

/// Whether every leading minor is non-zero.
pub fn is_strongly_nonsingular(matrix: &BitMatrix) -> bool {
    Witness::of(matrix).is_some_and(|witness| witness.exchanges == 0)
}

/// A strongly non-singular member of the class of a matrix, found by reordering its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Witness {
    source: BitMatrix,
    /// The row of the source that goes to each place.
    rows: [u8; MAX],
    minors: [i64; MAX],
    /// Each exchange of two rows changed the sign of the determinant.
    exchanges: usize,
}

impl Witness {
    /// `None` exactly when `matrix` is singular. A strongly non-singular matrix is its own witness.
    pub fn of(matrix: &BitMatrix) -> Option<Self> {
        let n = matrix.size();
        let mut entries = [[0i32; MAX]; MAX];
        for (i, row) in entries[..n].iter_mut().enumerate() {
            (0..n).for_each(|j| row[j] = matrix.get(i, j).into());
        }
        let mut rows = std::array::from_fn(|i| i as u8);
        let mut minors = [0; MAX];
        let mut exchanges = 0;
        let mut previous_pivot = 1;
        for k in 0..n {
            let chosen = (k..n).find(|&i| entries[i][k] != 0)?;
            entries.swap(k, chosen);
            rows.swap(k, chosen);
            exchanges += usize::from(chosen != k);
            let pivot_row = entries[k];
            minors[k] = pivot_row[k].into();
            for row in &mut entries[k + 1..n] {
                for j in k + 1..n {
                    let cross = i64::from(row[k]) * i64::from(pivot_row[j]);
                    row[j] = ((minors[k] * i64::from(row[j]) - cross) / previous_pivot) as i32;
                }
            }
            previous_pivot = minors[k];
        }
        Some(Self { source: *matrix, rows, minors, exchanges })
    }

    /// The strongly non-singular matrix.
    pub fn matrix(&self) -> BitMatrix {
        let rows = self.source.rows();
        BitMatrix::from_row_fn(rows.len(), |i| rows[usize::from(self.rows[i])])
    }

    /// The rearrangement that gives it.
    pub fn labelling(&self) -> Labelling {
        Labelling::tabulate(self.source.size(), false, |k| (self.rows[k], k as u8))
    }

    /// Its leading minors, of orders 1 to n. None is zero.
    pub fn leading_minors(&self) -> &[i64] {
        &self.minors[..self.source.size()]
    }
}
