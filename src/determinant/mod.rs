//! Exact determinants of 0/1 matrices, one at a time or for all the borders of a parent.
//!
//! A *border* of an n×n matrix A is a column x, a row y and a corner α, which extend it to size n + 1. Its index is
//! x + 2ⁿ·y + 4ⁿ·α, where x and y are read as binary numbers, first entry lowest.

mod adjugate;
mod bareiss;
mod engine;
mod expansion;
pub(crate) mod flags;
mod permanent;
mod sweep;

pub(crate) use adjugate::Adjugate;
pub use bareiss::{Bareiss, Witness, determinant, is_strongly_nonsingular, leading_minors};
pub use engine::{BordersByOnes, DeterminantEngine, MAX_PARENT_SIZE};
pub use permanent::permanent;
pub(crate) use permanent::permanents;
pub use sweep::Sweep;

// For the command line, the explorer and the Python module.
#[doc(hidden)]
pub use expansion::BorderExpansion;

#[cfg(test)]
mod tests;
