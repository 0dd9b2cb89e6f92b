//! Square matrices of rational numbers.

use crate::{BigRational, Error, Result};
use std::ops::Index;

/// A square matrix of rational numbers, from 1×1 to 500×500. `matrix[(i, j)]` counts from 0.
///
/// [`str::parse`] reads one in any of the formats of [`read`](crate::read).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalMatrix {
    n: usize,
    entries: Vec<BigRational>,
}

impl RationalMatrix {
    /// The largest number of rows.
    pub const MAX_SIZE: usize = 500;

    /// The n×n matrix with these entries, row by row.
    pub fn new(n: usize, entries: Vec<BigRational>) -> Result<Self> {
        Self::check_shape(n, n)?;
        if entries.len() != n * n {
            return Err(Error::Input(format!("{} entries do not fill {n}×{n}", entries.len())));
        }
        Ok(Self { n, entries })
    }

    /// The number of rows, and of columns.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The rows, from the top.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[BigRational]> {
        self.entries.chunks(self.n)
    }

    pub(crate) fn from_fn(n: usize, mut entry: impl FnMut(usize, usize) -> BigRational) -> Self {
        Self { n, entries: (0..n * n).map(|at| entry(at / n, at % n)).collect() }
    }

    pub(crate) fn map(&self, change: impl FnMut(&BigRational) -> BigRational) -> Self {
        Self { n: self.n, entries: self.entries.iter().map(change).collect() }
    }

    pub(crate) fn transposed(&self) -> Self {
        Self::from_fn(self.n, |i, j| self[(j, i)].clone())
    }

    pub(crate) fn check_shape(rows: usize, columns: usize) -> Result<()> {
        let fault = match rows.max(columns) {
            0 => "empty",
            size if size > Self::MAX_SIZE => "past the limit of 500×500",
            _ if rows != columns => "not square",
            _ => return Ok(()),
        };
        Err(Error::Input(format!("the matrix is {rows}×{columns}, which is {fault}")))
    }
}

impl Index<(usize, usize)> for RationalMatrix {
    type Output = BigRational;

    fn index(&self, (i, j): (usize, usize)) -> &BigRational {
        &self.entries[i * self.n..][..self.n][j]
    }
}
