//! From what a user gives to a 0/1 matrix.

use crate::elimination::RationalMatrix;
use crate::matrix::BitMatrix;
use crate::{Error, Result};
use itertools::iproduct;
use num_traits::{One, Zero};

/// `matrix` as a 0/1 matrix. Fails if it has any other entry, or more than 16 rows.
pub fn binary(matrix: &RationalMatrix) -> Result<BitMatrix> {
    let n = matrix.n();
    let is_other = |&place: &(usize, usize)| !matrix[place].is_zero() && !matrix[place].is_one();
    if let Some((i, j)) = iproduct!(0..n, 0..n).find(is_other) {
        return Err(Error::Input(format!(
            "only a matrix of 0s and 1s has a class, and the entry in row {}, column {} is neither",
            i + 1,
            j + 1
        )));
    }
    BitMatrix::from_fn(n, |i, j| matrix[(i, j)].is_one())
}
