//! What an engine does: it finds the determinant of every border of a parent.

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

/// The plain way to count: list every determinant, and look at each.
pub(super) fn count_listed_borders(
    engine: &(impl DeterminantEngine + ?Sized),
    parent: &BitMatrix,
) -> Result<BordersByOnes> {
    let mut determinants = Vec::new();
    engine.borders(parent, &mut determinants)?;
    let mut counts = BordersByOnes::default();
    for (border, &determinant) in determinants.iter().enumerate() {
        counts[border.count_ones() as usize] += u32::from(determinant != 0);
    }
    Ok(counts)
}

/// The number of borders of an n×n parent, which is 2^(2n + 1). Fails if the parent is too large for its borders to be
/// listed.
pub(super) fn number_of_borders(parent: &BitMatrix) -> Result<usize> {
    match parent.size() {
        n @ ..=MAX_PARENT_SIZE => Ok(2 << (2 * n)),
        n => Err(Error::Input(format!(
            "a {n}x{n} matrix has 2^{} extensions; they are listed for up to {MAX_PARENT_SIZE} rows",
            2 * n + 1
        ))),
    }
}
