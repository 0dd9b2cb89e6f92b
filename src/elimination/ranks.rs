//! What the pivots modulo all the primes prove: whether L and U exist, and a row order that works.

use super::echelon::Echelon;

/// How many ways there are to write A = LU, with L unit lower triangular and U upper triangular.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LuExistence {
    /// One: the first n − 1 leading minors are non-zero. The last may vanish.
    Unique,
    /// Infinitely many: the matrix is singular, and elimination meets zero pivots, but can keep zeros below each.
    Many,
    /// None.
    None,
}

/// A rank is the largest of the ranks modulo the primes, since their product exceeds every minor.
pub(super) struct Ranks {
    /// The ranks of the leading k×k block, and of the first k columns, for k = 1…n.
    blocks: Vec<usize>,
    columns: Vec<usize>,
    /// Rows in an order whose leading minors are non-zero modulo some prime.
    pub row_order: Option<Vec<usize>>,
}

impl Ranks {
    pub fn new(n: usize) -> Self {
        Self { blocks: vec![0; n], columns: vec![0; n], row_order: None }
    }

    pub fn observe(&mut self, echelon: &Echelon) {
        let n = self.blocks.len();
        let pivots = &echelon.pivots;
        raise(&mut self.blocks, pivots.iter().map(|pivot| pivot.row.max(pivot.column)));
        raise(&mut self.columns, pivots.iter().map(|pivot| pivot.column));
        if pivots.len() == n {
            let mut order = vec![0; n];
            pivots.iter().for_each(|pivot| order[pivot.column] = pivot.row);
            self.row_order = self.row_order.take().into_iter().chain([order]).min();
        }
    }

    pub fn rank(&self) -> usize {
        self.columns[self.columns.len() - 1]
    }

    /// L and U exist exactly when, for each k, the leading block has the rank of the first k columns.
    pub fn existence(&self) -> LuExistence {
        if (1..self.blocks.len()).all(|k| self.blocks[k - 1] == k) {
            LuExistence::Unique
        } else if self.blocks == self.columns {
            LuExistence::Many
        } else {
            LuExistence::None
        }
    }
}

/// Raises each `ranks[k]` to the number of `places` that are at most k.
fn raise(ranks: &mut [usize], places: impl Iterator<Item = usize>) {
    let mut counts = vec![0; ranks.len()];
    places.for_each(|place| counts[place] += 1);
    let mut total = 0;
    for (rank, count) in ranks.iter_mut().zip(counts) {
        total += count;
        *rank = total.max(*rank);
    }
}
