//! From rows of text to a matrix, with the place of whatever is wrong.

use super::floats;
use super::options::{Reader, at_line, oversized, truncated};
use crate::elimination::RationalMatrix;
use crate::number::parse::{is_rational, rational};
use crate::{BigInt, BigRational, Error, Result};
use itertools::Itertools;
use std::borrow::Cow;

/// The limit on the length of all the entries together: `1e9999` is short to write, but not to hold.
const MAX_BITS: u64 = 1 << 28;

#[derive(Clone)]
pub(super) struct Row<'a> {
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
}

/// Reads entries, and keeps count of their length.
#[derive(Default)]
pub(super) struct Entries {
    bits: u64,
}

impl Entries {
    pub fn parse(&mut self, cell: &str) -> Result<BigRational> {
        let value = match symbol(cell) {
            Some(bit) => BigInt::from(bit).into(),
            None if cell.is_empty() => return Err(Error::Input("the entry is missing".into())),
            None => rational(cell)?,
        };
        self.bits += value.numer().bits() + value.denom().bits();
        if self.bits > MAX_BITS {
            return Err(Error::Input(
                "the entries pass the limit of 80 million digits in all".into(),
            ));
        }
        Ok(value)
    }
}

/// Truth values, and the dot that Julia prints for a zero.
fn symbol(cell: &str) -> Option<bool> {
    match cell {
        "true" | "True" | "TRUE" => Some(true),
        "false" | "False" | "FALSE" | "⋅" => Some(false),
        _ => None,
    }
}

pub(super) fn is_ellipsis(cell: &str) -> bool {
    matches!(cell, ".." | "..." | "…" | "⋮" | "⋱" | "⋯") || cell.starts_with("<<")
}

/// Whether a cell stands where an entry would, valid or not, and so is no label.
pub(super) fn is_entry(cell: &str) -> bool {
    let missing = ["nan", "na", "n/a", "#n/a", "inf", "-inf", "null", "none", "missing"];
    is_rational(cell)
        || symbol(cell).is_some()
        || is_ellipsis(cell)
        || missing.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn check_complete(rows: &[Row]) -> Result<()> {
    match rows.iter().find(|row| row.cells.iter().any(|cell| is_ellipsis(cell))) {
        Some(row) => Err(truncated(row.line)),
        None => Ok(()),
    }
}

/// The common length of the rows.
pub(super) fn width(rows: &[Row]) -> Result<usize> {
    check_complete(rows)?;
    let Some(first) = rows.first() else {
        return Err(Error::Input("the input is empty, or holds no row of numbers".into()));
    };
    let width = first.cells.len();
    match rows.iter().find_position(|row| row.cells.len() != width) {
        None => Ok(width),
        Some((i, row)) => Err(at_line(
            row.line,
            format_args!(
                "the rows are ragged: row {} has length {}, but row 1 has length {width}",
                i + 1,
                row.cells.len()
            ),
        )),
    }
}

pub(super) fn matrix(mut rows: Vec<Row>, reader: &mut Reader) -> Result<RationalMatrix> {
    let limit = RationalMatrix::MAX_SIZE;
    if let Some(row) = rows.iter().find(|row| row.cells.len() > limit).or(rows.get(limit)) {
        return Err(oversized(row.line));
    }
    let width = width(&rows)?;
    floats::shorten_savetxt(&mut rows, reader);
    let (mut parser, mut entries) = (Entries::default(), vec![]);
    for (i, row) in (1..).zip(&rows) {
        for (j, cell) in (1..).zip(&row.cells) {
            let placed = |cause| at_line(row.line, format_args!("row {i}, column {j}: {cause}"));
            entries.push(parser.parse(cell).map_err(placed)?);
        }
    }
    RationalMatrix::check_shape(rows.len(), width)?;
    RationalMatrix::new(width, entries)
}
