//! Elimination modulo one prime.
//!
//! Rows are taken in order, and each one's pivot is its leftmost entry that survives. The pivots then show the rank of
//! every leading block, so a vanishing minor does not hide the later ones.
//!
//! The invariant is that the rows so far equal L·U, where U has a row for each pivot. Each new entry of L or U is then one
//! dot product. See "Method" in docs/inspect.md.

use super::prime::Prime;
use super::scaled::Scaled;
use crate::simd::{Isa, Kernel, Simd};

pub(super) struct Pivot {
    pub row: usize,
    pub column: usize,
    value: u32,
    inverse: u32,
}

pub(super) struct Echelon {
    pub prime: Prime,
    /// From the top row down.
    pub pivots: Vec<Pivot>,
    /// The leading minors of sizes 0 to n.
    pub minors: Vec<u32>,
    n: usize,
    /// L by rows and U by columns, with a place in each for every pivot.
    lower: Vec<u32>,
    upper: Vec<u32>,
}

impl Echelon {
    pub fn new(matrix: &Scaled, prime: Prime, isa: Isa) -> Self {
        isa.run(Eliminate { matrix, prime })
    }

    /// Whether the first n − 1 leading minors are non-zero.
    pub fn is_regular(&self) -> bool {
        !self.minors[..self.n].contains(&0)
    }

    /// The minor on the first min(i, j) rows and columns with row i and column j, if the echelon is regular.
    #[inline(always)]
    pub fn bordered_minor(&self, i: usize, j: usize) -> u32 {
        if i <= j {
            self.prime.mul(self.upper[j * self.n + i], self.minors[i])
        } else {
            self.prime.mul(self.lower[i * self.n + j], self.minors[j + 1])
        }
    }
}

struct Eliminate<'a> {
    matrix: &'a Scaled,
    prime: Prime,
}

impl Kernel for Eliminate<'_> {
    type Output = Echelon;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Echelon {
        let Self { matrix, prime } = self;
        let n = matrix.n;
        let mut lower = vec![0; n * n];
        let mut upper = vec![0; n * n];
        let mut pivots: Vec<Pivot> = vec![];
        // These are the columns that have no pivot yet.
        let mut free: Vec<usize> = (0..n).collect();
        for (row, entries) in matrix.residues(prime).chunks(n).enumerate() {
            let multipliers = &mut lower[row * n..][..n];
            let rank = pivots.len();
            for (t, pivot) in pivots.iter().enumerate() {
                let taken = prime.dot(&multipliers[..t], &upper[pivot.column * n..][..t]);
                multipliers[t] = prime.mul(prime.sub(entries[pivot.column], taken), pivot.inverse);
            }
            for &j in &free {
                let taken = prime.dot(&multipliers[..rank], &upper[j * n..][..rank]);
                upper[j * n + rank] = prime.sub(entries[j], taken);
            }
            if let Some(place) = free.iter().position(|&j| upper[j * n + rank] != 0) {
                let column = free.remove(place);
                let value = upper[column * n + rank];
                pivots.push(Pivot { row, column, value, inverse: prime.inverse(value) });
            }
        }
        Echelon { prime, minors: leading_minors(n, &pivots, prime), pivots, n, lower, upper }
    }
}

/// A leading block that holds a pivot in every row has their signed product for its determinant. Any other is singular.
fn leading_minors(n: usize, pivots: &[Pivot], prime: Prime) -> Vec<u32> {
    let mut minors = vec![0; n + 1];
    minors[0] = 1;
    let mut product = 1;
    let mut rightmost = 0;
    for (k, pivot) in pivots.iter().enumerate().take_while(|(k, pivot)| pivot.row == *k) {
        product = prime.mul(product, pivot.value);
        if pivots[..k].iter().filter(|above| above.column > pivot.column).count() % 2 == 1 {
            product = prime.sub(0, product);
        }
        rightmost = rightmost.max(pivot.column);
        if rightmost == k {
            minors[k + 1] = product;
        }
    }
    minors
}
