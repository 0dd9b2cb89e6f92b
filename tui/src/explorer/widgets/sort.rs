//! The order of a table's rows.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sort {
    /// The column, as its screen numbers them.
    pub column: usize,
    pub descending: bool,
}

impl Sort {
    /// Sorts by `column`, or reverses the order if it is by that column already.
    pub fn by(&mut self, column: usize) {
        self.descending = column == self.column && !self.descending;
        self.column = column;
    }

    /// Puts `rows` in this order. `compare` is given the column and two rows; rows that tie keep their places.
    pub fn arrange<T>(self, rows: &mut [T], compare: impl Fn(usize, &T, &T) -> Ordering) {
        rows.sort_by(|first, second| match self.descending {
            true => compare(self.column, second, first),
            false => compare(self.column, first, second),
        });
    }
}
