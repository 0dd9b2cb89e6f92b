//! The leading minors of a 0/1 matrix as it stands, and the verdict that they give.

use crate::determinant::leading_minors;
use crate::matrix::BitMatrix;

/// The leading minors of one matrix. Unlike its class, they change when its rows or columns are reordered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LeadingMinors(Vec<i64>);

impl LeadingMinors {
    /// Those of `matrix`.
    pub fn of(matrix: &BitMatrix) -> Self {
        Self(leading_minors(matrix))
    }

    /// The minors of orders 1 to n.
    pub fn values(&self) -> &[i64] {
        &self.0
    }

    /// The last of them.
    pub fn determinant(&self) -> i64 {
        self.0.last().copied().unwrap_or(1)
    }

    /// The order of the first that is zero. `None` means that the matrix is strongly non-singular.
    pub fn first_zero(&self) -> Option<usize> {
        self.0.iter().position(|&minor| minor == 0).map(|index| index + 1)
    }

    /// What they say of elimination without pivoting, in a phrase.
    pub fn verdict(&self) -> String {
        match self.first_zero() {
            None => "strongly non-singular: it needs no pivoting".into(),
            Some(_) if self.determinant() == 0 => {
                "not strongly non-singular: it is singular, so no order helps".into()
            }
            Some(order) => format!("not strongly non-singular: leading minor {order} is 0"),
        }
    }
}
