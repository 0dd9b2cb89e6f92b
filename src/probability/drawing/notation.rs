//! How a matrix is written on one line.

use crate::BigRational;
use num_traits::{One, Zero};

/// The text around and between the entries of a matrix.
#[derive(Clone, Copy, Default)]
pub(super) struct Notation {
    pub start: &'static str,
    pub between_entries: &'static str,
    pub between_rows: &'static str,
    pub end: &'static str,
}

impl Notation {
    /// `10/11` if all possible values are 0 or 1, and else `[1/2 -1; 0 3]`.
    pub fn of(values: &[BigRational]) -> Self {
        if values.iter().all(|value| value.is_zero() || value.is_one()) {
            Self { between_rows: "/", ..Self::default() }
        } else {
            Self { start: "[", between_entries: " ", between_rows: "; ", end: "]" }
        }
    }

    /// What follows an entry: within a row, at the end of a row, and at the end of the matrix.
    pub fn separators(self) -> [&'static str; 3] {
        [self.between_entries, self.between_rows, self.end]
    }
}

/// Which of [`Notation::separators`] follows the entry at this position, counted row by row.
pub(super) fn separator_after(position: usize, n: usize) -> usize {
    let next = position + 1;
    usize::from(next.is_multiple_of(n)) + usize::from(next == n * n)
}
