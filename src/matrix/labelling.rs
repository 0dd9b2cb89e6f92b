//! The group that defines equivalence: orders of the rows and columns, and transposition.

use super::bits::BitMatrix;
use crate::{Error, Result};
use rand::Rng;
use rand::seq::SliceRandom;

type Order = [u8; BitMatrix::MAX_SIZE];

/// A rearrangement of n×n matrices: transpose or not, then list the rows and the columns in a new order.
///
/// With B the matrix or its transpose, entry (i, j) of the result is B(`rows()[i]`, `columns()[j]`).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Labelling {
    n: u8,
    transposes: bool,
    rows: Order,
    columns: Order,
}

impl Labelling {
    /// Fails unless `rows` and `columns` are both permutations of 0, …, n − 1, with 1 ≤ n ≤ 16.
    pub fn new(rows: &[u8], columns: &[u8], transposes: bool) -> Result<Self> {
        let n = rows.len();
        let permutes = |order: &[u8]| {
            let seen = order.iter().fold(0u32, |seen, &index| seen | 1 << index.min(31));
            order.len() == n && seen == (1 << n) - 1
        };
        if (1..=BitMatrix::MAX_SIZE).contains(&n) && permutes(rows) && permutes(columns) {
            return Ok(Self::tabulate(n, transposes, |k| (rows[k], columns[k])));
        }
        Err(Error::Input(format!(
            "rows {rows:?} and columns {columns:?} are not two permutations of one size"
        )))
    }

    /// The labelling in which `source(k)` gives the row and the column that go to place k.
    pub(crate) fn tabulate(n: usize, transposes: bool, source: impl Fn(usize) -> (u8, u8)) -> Self {
        let mut rows = Order::default();
        let mut columns = Order::default();
        for k in 0..n {
            (rows[k], columns[k]) = source(k);
        }
        Self { n: n as u8, transposes, rows, columns }
    }

    pub(crate) fn identity(n: usize) -> Self {
        Self::tabulate(n, false, |k| (k as u8, k as u8))
    }

    pub(crate) fn random(n: usize, random: &mut impl Rng) -> Self {
        let mut labelling = Self { transposes: random.random(), ..Self::identity(n) };
        labelling.rows[..n].shuffle(random);
        labelling.columns[..n].shuffle(random);
        labelling
    }

    /// The old index of each new row.
    pub fn rows(&self) -> &[u8] {
        &self.rows[..self.n.into()]
    }

    /// The old index of each new column.
    pub fn columns(&self) -> &[u8] {
        &self.columns[..self.n.into()]
    }

    /// Whether the matrix is transposed first.
    pub fn transposes(&self) -> bool {
        self.transposes
    }

    /// The rearranged matrix. Fails if the sizes differ.
    pub fn apply(&self, matrix: &BitMatrix) -> Result<BitMatrix> {
        if self.rows().len() != matrix.size() {
            return Err(Error::Input(format!(
                "a labelling of size {} cannot rearrange a matrix of size {}",
                self.n,
                matrix.size()
            )));
        }
        Ok(self.rearrange(matrix))
    }

    /// As [`Self::apply`], for a matrix that is known to have the right size.
    pub(crate) fn rearrange(&self, matrix: &BitMatrix) -> BitMatrix {
        debug_assert_eq!(self.rows().len(), matrix.size());
        let source = if self.transposes { matrix.transposed() } else { *matrix };
        BitMatrix::from_row_fn(matrix.size(), |i| {
            let row = source.rows()[usize::from(self.rows[i])];
            self.columns().iter().rev().fold(0, |new, &j| new << 1 | row >> (j & 15) & 1)
        })
    }
}
