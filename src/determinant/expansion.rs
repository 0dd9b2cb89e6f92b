//! The determinant of one bordered matrix, term by term, for a reader to follow.

use super::adjugate::Adjugate;
use crate::matrix::{BitMatrix, members};
use std::fmt;

/// det = α·det A − yᵀ·adj(A)·x, for a matrix with the leading block A, last column x, last row y and corner α.
///
/// It is displayed as the numbers of that formula, such as `1*2-3=-1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BorderExpansion {
    /// α, which is 0 or 1.
    pub corner: i64,
    /// det A.
    pub parent_determinant: i64,
    /// yᵀ·adj(A)·x.
    pub product: i64,
}

impl BorderExpansion {
    /// Expands the determinant of `bordered` along its last row and column.
    pub fn of(bordered: &BitMatrix) -> Self {
        let last = bordered.size() - 1;
        let parent = Adjugate::<{ BitMatrix::MAX_SIZE }>::of(&bordered.leading_block(last));
        Self::with_parent(bordered, &parent)
    }

    /// As [`Self::of`], given the adjugate of the leading block.
    pub(crate) fn with_parent<const W: usize>(bordered: &BitMatrix, parent: &Adjugate<W>) -> Self {
        let last = bordered.size() - 1;
        let ones_of_y = members(bordered.rows()[last].into()).filter(|&i| i < last);
        let mut product = 0;
        for i in ones_of_y {
            for j in (0..last).filter(|&j| bordered.get(j, last)) {
                product += i64::from(parent.entries[i][j]);
            }
        }
        let corner = bordered.get(last, last).into();
        Self { corner, parent_determinant: parent.determinant.into(), product }
    }

    /// The determinant of the bordered matrix, with its sign.
    pub fn determinant(&self) -> i64 {
        self.corner * self.parent_determinant - self.product
    }
}

impl fmt::Display for BorderExpansion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |value: i64| if value < 0 { format!("({value})") } else { value.to_string() };
        let parent = operand(self.parent_determinant);
        let product = operand(self.product);
        write!(f, "{}*{parent}-{product}={}", self.corner, self.determinant())
    }
}
