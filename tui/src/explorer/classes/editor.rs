//! A matrix that is changed a cell at a time.

use crate::explorer::keys::stepped;
use pivotless::matrix::BitMatrix;

#[derive(Clone, Copy)]
pub struct Editor {
    pub matrix: BitMatrix,
    /// The cell under the cursor, counted row by row.
    pub cell: usize,
}

impl Editor {
    pub fn new(matrix: BitMatrix) -> Self {
        Self { matrix, cell: 0 }
    }

    pub fn shift(&mut self, down: i64, right: i64) {
        let n = self.matrix.size();
        let row = stepped(self.cell / n, down, 0..=n - 1);
        let column = stepped(self.cell % n, right, 0..=n - 1);
        self.cell = n * row + column;
    }

    pub fn toggle(&mut self, cell: usize) {
        let old = self.matrix;
        let n = old.size();
        self.cell = cell.min(n * n - 1);
        self.matrix =
            BitMatrix::from_fn(n, |i, j| old.get(i, j) ^ (n * i + j == cell)).unwrap_or(old);
    }

    /// Sets the cell under the cursor, and moves on to the next.
    pub fn enter(&mut self, value: bool) {
        let n = self.matrix.size();
        if self.matrix.get(self.cell / n, self.cell % n) != value {
            self.toggle(self.cell);
        }
        self.cell = (self.cell + 1) % (n * n);
    }

    /// Drops or adds a last row and column. A new corner is 1, which keeps the determinant.
    pub fn resize(&mut self, step: i64) {
        let old = self.matrix;
        let n = old.size();
        let entry = |i, j| old.get(i, j) || (i, j) == (n, n);
        if let Ok(matrix) = BitMatrix::from_fn(n.saturating_add_signed(step as isize), entry) {
            *self = Self::new(matrix);
        }
    }
}
