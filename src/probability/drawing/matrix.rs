//! One matrix that was drawn.

use super::notation::{Notation, separator_after};
use crate::elimination::RationalMatrix;
use crate::matrix::BitMatrix;
use crate::{BigRational, Result};
use num_traits::{One, Zero};
use std::fmt;
use std::ops::Index;
use std::sync::Arc;

/// A random square matrix of up to 1,000 rows, with exact entries. `matrix[(i, j)]` counts from 0.
///
/// It displays on one line: as `110/011/101` if its distribution has only the values 0 and 1, and else as `[1/2 -1; 0 3]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SampledMatrix {
    n: usize,
    /// The possible entries, which all matrices of one request share.
    values: Arc<[BigRational]>,
    /// For each entry, row by row, its index in `values`.
    indices: Vec<usize>,
}

impl SampledMatrix {
    pub(in crate::probability) fn new(
        n: usize,
        values: Arc<[BigRational]>,
        indices: Vec<usize>,
    ) -> Self {
        Self { n, values, indices }
    }

    /// The memory that one matrix of this size takes.
    pub(super) fn bytes(n: usize) -> usize {
        size_of::<Self>() + n * n * size_of::<usize>()
    }

    /// The number of rows, and of columns.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The same matrix, if its entries are 0 or 1 and it has at most 16 rows.
    pub fn to_bits(&self) -> Option<BitMatrix> {
        let are_bits = self.entries().all(|entry| entry.is_zero() || entry.is_one());
        BitMatrix::from_fn(self.n, |i, j| self[(i, j)].is_one()).ok().filter(|_| are_bits)
    }

    /// The same matrix, as [`inspect`](crate::inspect) takes it. This fails past 500 rows.
    pub fn to_rational(&self) -> Result<RationalMatrix> {
        RationalMatrix::new(self.n, self.entries().cloned().collect())
    }

    fn entries(&self) -> impl Iterator<Item = &BigRational> {
        self.indices.iter().map(|&index| &self.values[index])
    }
}

impl Index<(usize, usize)> for SampledMatrix {
    type Output = BigRational;

    fn index(&self, (i, j): (usize, usize)) -> &BigRational {
        &self.values[self.indices[i * self.n..][..self.n][j]]
    }
}

impl fmt::Display for SampledMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let notation = Notation::of(&self.values);
        let separators = notation.separators();
        f.write_str(notation.start)?;
        for (position, entry) in self.entries().enumerate() {
            write!(f, "{entry}{}", separators[separator_after(position, self.n)])?;
        }
        Ok(())
    }
}
