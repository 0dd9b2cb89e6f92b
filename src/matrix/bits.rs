//! A 0/1 matrix of up to 16×16, and its text form.

use super::bit_set::members;
use crate::{Error, Result};
use std::fmt::{self, Write};
use std::str::FromStr;

/// An n×n matrix of zeros and ones, for 1 ≤ n ≤ 16. As text, it is its rows joined by `/`.
///
/// ```
/// use pivotless::matrix::BitMatrix;
///
/// let matrix: BitMatrix = "110/011/101".parse()?;
/// assert_eq!(matrix.transposed().to_string(), "101/110/011");
/// # Ok::<(), pivotless::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BitMatrix {
    n: u8,
    /// Zero outside the n×n block, so that the derived comparisons are right.
    rows: [u16; Self::MAX_SIZE],
}

impl BitMatrix {
    /// The largest n.
    pub const MAX_SIZE: usize = 16;

    /// The matrix with `entry(i, j)` in row i and column j, both from 0.
    pub fn from_fn(n: usize, entry: impl FnMut(usize, usize) -> bool) -> Result<Self> {
        Self::check_size(n)?;
        Ok(Self::tabulate(n, entry))
    }

    /// The matrix whose entry (i, j) is bit j of `rows[i]`.
    pub fn from_rows(rows: &[u16]) -> Result<Self> {
        let n = rows.len();
        Self::check_size(n)?;
        let matrix = Self::from_row_fn(n, |i| rows[i]);
        if matrix.rows() != rows {
            return Err(Error::Input(format!("a {n}x{n} matrix has a one past its last column")));
        }
        Ok(matrix)
    }

    pub(crate) fn check_size(n: usize) -> Result<()> {
        match n {
            1..=Self::MAX_SIZE => Ok(()),
            _ => Err(Error::Input(format!("a 0/1 matrix may have 1 to 16 rows, not {n}"))),
        }
    }

    /// As [`Self::from_fn`], for a size that is known to fit. Within the library it may also be 0.
    pub(crate) fn tabulate(n: usize, mut entry: impl FnMut(usize, usize) -> bool) -> Self {
        Self::from_row_fn(n, |i| (0..n).fold(0, |row, j| row | u16::from(entry(i, j)) << j))
    }

    /// The matrix whose row i is `row(i)`, without any bits past the last column.
    #[inline]
    pub(crate) fn from_row_fn(n: usize, mut row: impl FnMut(usize) -> u16) -> Self {
        let columns = ((1u32 << n) - 1) as u16;
        let mut rows = [0; Self::MAX_SIZE];
        rows[..n].iter_mut().enumerate().for_each(|(i, slot)| *slot = row(i) & columns);
        Self { n: n as u8, rows }
    }

    /// The number of rows, and of columns.
    #[inline]
    pub fn size(&self) -> usize {
        self.n.into()
    }

    /// The rows; bit j of each is its entry in column j.
    #[inline]
    pub fn rows(&self) -> &[u16] {
        &self.rows[..self.size()]
    }

    /// The entry in row i and column j, both from 0; false outside the matrix.
    #[inline]
    pub fn get(&self, i: usize, j: usize) -> bool {
        i.max(j) < Self::MAX_SIZE && self.rows[i] >> j & 1 == 1
    }

    /// The number of ones.
    pub fn ones(&self) -> usize {
        self.rows().iter().map(|row| row.count_ones() as usize).sum()
    }

    /// The transpose.
    pub fn transposed(&self) -> Self {
        let mut rows = [0; Self::MAX_SIZE];
        for (i, &row) in self.rows().iter().enumerate() {
            members(row.into()).for_each(|j| rows[j] |= 1 << i);
        }
        Self { n: self.n, rows }
    }

    /// The first k rows and columns.
    pub(crate) fn leading_block(&self, k: usize) -> Self {
        debug_assert!(k <= self.size());
        Self::from_row_fn(k, |i| self.rows[i])
    }

    /// The matrix without row i and column j.
    pub(crate) fn minor(&self, i: usize, j: usize) -> Self {
        debug_assert!(i.max(j) < self.size());
        let earlier_columns = (1 << j) - 1;
        Self::from_row_fn(self.size() - 1, |k| {
            let row = self.rows[k + usize::from(k >= i)];
            row & earlier_columns | row >> 1 & !earlier_columns
        })
    }

    /// The matrix with a further column x, row y and corner α, where `border` is x + 2ⁿ·y + 4ⁿ·α.
    pub(crate) fn bordered(&self, border: usize) -> Self {
        let n = self.size();
        debug_assert!(border >> (2 * n + 1) == 0);
        Self::from_row_fn(n + 1, |i| match i < n {
            true => self.rows[i] | (border as u16 >> i & 1) << n,
            false => (border >> n) as u16,
        })
    }
}

impl FromStr for BitMatrix {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        if let Some(stray) = text.chars().find(|c| !matches!(c, '0' | '1' | '/')) {
            return Err(Error::Input(format!(
                "{stray:?} has no place in a 0/1 matrix; join its rows by /, as in 110/011/101"
            )));
        }
        if text.is_empty() {
            return Err(Error::Input("the matrix is empty; write it as in 110/011/101".into()));
        }
        let rows: Vec<&[u8]> = text.split('/').map(str::as_bytes).collect();
        let n = rows.len();
        Self::check_size(n)?;
        match rows.iter().position(|row| row.len() != n) {
            None => Ok(Self::tabulate(n, |i, j| rows[i][j] == b'1')),
            Some(i) => Err(Error::Input(format!(
                "the matrix is not square: row {} of {n} has length {}",
                i + 1,
                rows[i].len()
            ))),
        }
    }
}

impl fmt::Display for BitMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = arrayvec::ArrayString::<{ 16 * 17 }>::new();
        for i in 0..self.size() {
            for j in 0..self.size() {
                text.write_char(char::from(b'0' + u8::from(self.get(i, j))))?;
            }
            text.write_char('/')?;
        }
        f.pad(text.trim_end_matches('/'))
    }
}

impl fmt::Debug for BitMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl serde::Serialize for BitMatrix {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_text_names_its_fault() {
        let tall = ["1"; 17].join("/");
        for (text, cause) in [("", "empty"), ("12/01", "'2'"), ("10/1", "row 2"), (&tall, "17")] {
            let message = text.parse::<BitMatrix>().unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
        assert!(BitMatrix::from_rows(&[1, 4]).is_err());
    }

    #[test]
    fn a_minor_undoes_a_border() {
        let matrix: BitMatrix = "10/11".parse().unwrap();
        let bordered = matrix.bordered(0b1_10_01);
        assert_eq!(bordered.to_string(), "101/110/011");
        assert_eq!(bordered.minor(2, 2), matrix);
        assert_eq!(bordered.minor(0, 1).to_string(), "10/01");
    }
}
