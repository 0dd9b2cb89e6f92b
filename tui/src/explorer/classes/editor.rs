//! A matrix of the user's own: typed, pasted, or changed a cell at a time.

use crate::explorer::keys::stepped;
use anyhow::ensure;
use num_traits::{One, Zero};
use pivotless::elimination::read::{Options, from_text};
use pivotless::matrix::BitMatrix;

/// A 0/1 matrix in any form that `inspect` reads, with what was assumed in reading it.
pub fn read(text: &str) -> anyhow::Result<(BitMatrix, Vec<String>)> {
    let rows_of_bits = text.chars().all(|c| matches!(c, '0' | '1' | '/' | '\n'));
    if rows_of_bits {
        return Ok((text.trim().replace('\n', "/").parse()?, Vec::new()));
    }
    let reading = from_text(text, Options::default())?;
    let matrix = &reading.matrix;
    let binary = matrix.rows().flatten().all(|entry| entry.is_zero() || entry.is_one());
    ensure!(binary, "Only a matrix of 0s and 1s has a class. `pivotless inspect` takes any other.");
    Ok((BitMatrix::from_fn(matrix.n(), |i, j| matrix[(i, j)].is_one())?, reading.notes))
}

#[derive(Clone, Copy)]
pub struct Editor {
    pub matrix: BitMatrix,
    /// Counted row by row.
    pub cell: usize,
}

impl Editor {
    pub fn new(matrix: BitMatrix) -> Self {
        Self { matrix, cell: 0 }
    }

    pub fn shift(&mut self, down: i64, right: i64) {
        let n = self.matrix.size();
        self.cell =
            n * stepped(self.cell / n, down, 0..=n - 1) + stepped(self.cell % n, right, 0..=n - 1);
    }

    pub fn toggle(&mut self, cell: usize) {
        let (old, n) = (self.matrix, self.matrix.size());
        self.cell = cell.min(n * n - 1);
        self.matrix =
            BitMatrix::from_fn(n, |i, j| old.get(i, j) ^ (n * i + j == cell)).unwrap_or(old);
    }

    pub fn enter(&mut self, value: bool) {
        let n = self.matrix.size();
        if self.matrix.get(self.cell / n, self.cell % n) != value {
            self.toggle(self.cell);
        }
        self.cell = (self.cell + 1) % (n * n);
    }

    /// A new corner is 1, which keeps the determinant.
    pub fn resize(&mut self, step: i64) {
        let (old, n) = (self.matrix, self.matrix.size());
        let entry = |i, j| old.get(i, j) || (i, j) == (n, n);
        if let Ok(matrix) = BitMatrix::from_fn(n.saturating_add_signed(step as isize), entry) {
            *self = Self::new(matrix);
        }
    }
}
