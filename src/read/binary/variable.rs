//! An array that a program has saved, and the matrix that it holds.

use super::numbers::Numbers;
use crate::BigRational;
use crate::elimination::RationalMatrix;
use crate::read::{By, Context, Entry, Refusal, Result, grid};
use itertools::iproduct;

const OTHER: &str =
    "it is text, a cell array or an array of structures; save the matrix as a variable of its own";

pub(crate) struct Variable {
    pub(super) shape: Vec<usize>,
    pub(super) storage: Storage,
}

pub(super) enum Storage {
    Dense(Numbers, By),
    /// Column j has the `rows` and the `values` from `starts[j]` up to `starts[j + 1]`.
    Sparse {
        rows: Numbers,
        starts: Numbers,
        values: Numbers,
    },
    /// Numbers that are not read, with the reason.
    Refused(String),
    /// Text, a cell array or an array of structures.
    Other,
}

impl Variable {
    /// Whether it may be the matrix that the user means: a square of numbers, and no scalar.
    pub(in crate::read) fn is_matrix(&self) -> bool {
        let is_square = matches!(self.shape[..], [rows, columns] if rows == columns && rows > 1);
        is_square && !matches!(self.storage, Storage::Other)
    }

    pub(in crate::read) fn read(&self, context: &mut Context) -> Result<RationalMatrix> {
        let size = || match self.shape[..] {
            [n, columns] => Ok(RationalMatrix::check_shape(n, columns).map(|()| n)?),
            ref all => {
                Err(Refusal::new(format!("the array is {}-dimensional, and no matrix", all.len())))
            }
        };
        let entries = match &self.storage {
            Storage::Dense(numbers, by) => dense(size()?, numbers, *by),
            Storage::Sparse { rows, starts, values } => sparse(size()?, rows, starts, values),
            Storage::Refused(cause) => return Err(Refusal::new(cause)),
            Storage::Other => return Err(Refusal::new(OTHER)),
        };
        let n = size()?;
        let misfit =
            || format!("the file is truncated or damaged: its entries do not fill {n}×{n}");
        grid::of_entries(n, entries.ok_or_else(|| Refusal::new(misfit()))?, context)
    }
}

fn dense(n: usize, numbers: &Numbers, by: By) -> Option<Vec<Entry>> {
    if numbers.bytes.len() != n * n * numbers.layout.width {
        return None;
    }
    let index = |(i, j)| if by == By::Rows { i * n + j } else { j * n + i };
    iproduct!(0..n, 0..n).map(|place| numbers.entry(index(place))).collect()
}

fn sparse(n: usize, rows: &Numbers, starts: &Numbers, values: &Numbers) -> Option<Vec<Entry>> {
    let mut entries = vec![None; n * n];
    for j in 0..n {
        let length = starts.size(j + 1)?.checked_sub(starts.size(j)?)?;
        for index in (starts.size(j)?..).take(length) {
            let i = rows.size(index).filter(|&i| i < n)?;
            if entries[i * n + j].replace(values.entry(index)?).is_some() {
                return None;
            }
        }
    }
    let zero = || Entry::Exact(BigRational::default());
    Some(entries.into_iter().map(|entry| entry.unwrap_or_else(zero)).collect())
}
