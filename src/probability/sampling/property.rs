//! The property of a matrix whose probability is sampled.

use std::fmt;

/// What is asked of each matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// No leading minor is zero.
    StronglyNonsingular,
    /// The determinant is not zero.
    Invertible,
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::StronglyNonsingular => "strongly non-singular",
            Self::Invertible => "invertible",
        })
    }
}
