//! Exact determinants of 0/1 matrices, one at a time or for all the borders of a parent.
//!
//! A *border* of an n×n matrix A is a column x, a row y and a corner α, which extend it to size n + 1. Its index is
//! x + 2ⁿ·y + 4ⁿ·α, where x and y are read as binary numbers, first entry lowest.

mod adjugate;
mod bareiss;
pub(crate) mod flags;
mod sweep;

pub(crate) use adjugate::Adjugate;
pub use bareiss::{Bareiss, Witness, determinant, is_strongly_nonsingular};
pub use sweep::Sweep;

use crate::matrix::BitMatrix;
use crate::{Error, Result};

/// The largest matrix whose borders can be listed. It has 2²¹ of them, with determinants up to 1,458.
pub const MAX_PARENT_SIZE: usize = 10;

/// For each k, the number of non-singular extensions whose border has k ones.
pub type BordersByOnes = [u32; 2 * MAX_PARENT_SIZE + 2];

/// A way to find the determinants of all the extensions of a matrix.
pub trait DeterminantEngine: Send + Sync {
    /// Replaces `determinants` by those of the extensions of `parent`, by the index of their border.
    /// Fails if `parent` is larger than [`MAX_PARENT_SIZE`].
    fn borders(&self, parent: &BitMatrix, determinants: &mut Vec<i16>) -> Result<()>;

    /// Counts the non-singular extensions of `parent`, by the number of ones in their border.
    fn count_borders(&self, parent: &BitMatrix) -> Result<BordersByOnes> {
        count_listed_borders(self, parent)
    }
}

fn count_listed_borders(
    engine: &(impl DeterminantEngine + ?Sized),
    parent: &BitMatrix,
) -> Result<BordersByOnes> {
    let (mut determinants, mut counts) = (Vec::new(), BordersByOnes::default());
    engine.borders(parent, &mut determinants)?;
    for (border, &determinant) in determinants.iter().enumerate() {
        counts[border.count_ones() as usize] += u32::from(determinant != 0);
    }
    Ok(counts)
}

fn number_of_borders(parent: &BitMatrix) -> Result<usize> {
    match parent.size() {
        n @ ..=MAX_PARENT_SIZE => Ok(2 << (2 * n)),
        n => Err(Error::Input(format!(
            "a {n}x{n} matrix has 2^{} extensions; they are listed for up to {MAX_PARENT_SIZE} rows",
            2 * n + 1
        ))),
    }
}

#[cfg(test)]
mod tests;
