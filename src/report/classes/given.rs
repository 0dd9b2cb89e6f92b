//! From what a user gives to a 0/1 matrix.

use crate::canon::ClassName;
use crate::elimination::RationalMatrix;
use crate::matrix::BitMatrix;
use crate::{Error, Result};
use itertools::iproduct;
use num_traits::{One, Zero};

/// The matrix that `text` spells in one of our own two ways: as the name of a class, or as rows of 0s and 1s that are
/// joined by `/` or stand a line each. Any other text gives `None`, and is for [`read`](crate::read).
pub fn spelled_matrix(text: &str) -> Option<Result<BitMatrix>> {
    if ClassName::resembles(text) {
        return Some(text.parse().map(|name: ClassName| name.matrix()));
    }
    let text = text.trim();
    if text.contains('\n') {
        // Lines of digits that make no square may be a column of entries.
        return text.replace('\n', "/").parse().ok().map(Ok);
    }
    let is_bits = text.bytes().all(|byte| matches!(byte, b'0' | b'1' | b'/'));
    let fits = text.split('/').count() <= BitMatrix::MAX_SIZE;
    (is_bits && fits).then(|| text.parse())
}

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
