//! What a count by flats is for: a total, or a table by ones.

use super::cube::Cube;
use crate::enumerate::invertible::RowOrders;

/// A size, and whether the matrices are told apart by their number of ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Goal {
    pub cube: Cube,
    pub by_ones: bool,
}

impl Goal {
    pub fn totals(n: usize) -> Self {
        Self { cube: Cube { n }, by_ones: false }
    }

    pub fn by_ones(n: usize) -> Self {
        Self { cube: Cube { n }, by_ones: true }
    }

    /// The same kind of count for another size.
    pub fn at_size(self, n: usize) -> Self {
        Self { cube: Cube { n }, ..self }
    }

    /// The columns whose orders are counted. By ones, the first column of the ±1 matrix is set aside.
    pub fn ordered_columns(self) -> usize {
        self.cube.columns() - usize::from(self.by_ones)
    }

    /// The orders of the rows that were chosen freely for a flat. The first row of a ±1 matrix is fixed.
    pub fn row_orders(self, codimension: usize) -> RowOrders {
        RowOrders { rows: self.cube.n - codimension, symmetric: false }
    }

    /// The length of a weight vector. It holds s(V, S) for each set S of d − 1 columns, and then the invertible weight.
    pub fn weight_vector_len(self, codimension: usize) -> usize {
        num_integer::binomial(self.ordered_columns(), codimension - 1) + 1
    }
}
