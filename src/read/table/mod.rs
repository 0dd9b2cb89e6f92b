//! Tables: CSV, sheets, and the prints of pandas, Julia, MATLAB and R.
//!
//! One rule holds for all: find the block of numbers, account for every other cell, and refuse where two readings
//! remain. `blocks` accounts for the lines above and below the numbers, `columns` for the cells beside them, and
//! `labels` for the first row and column.

mod blocks;
pub(super) mod cells;
mod columns;
mod labels;
pub(super) mod marks;
pub(super) mod triplets;

use super::{Context, Line, Result, Row, grid};
use crate::elimination::RationalMatrix;
use blocks::Table;

/// Rows of bits are spelled out up to this size, so that a matrix just past the limit is refused for its size.
const MAX_BITS: usize = 1000;

/// Reads `lines`, with the `separator` that is known, or declared by `sep=;`, or else fits best.
pub(super) fn read(
    lines: &[Line],
    separator: Option<char>,
    context: &mut Context,
) -> Result<RationalMatrix> {
    let declared = lines.first().and_then(|line| line.text.strip_prefix("sep=")?.chars().next());
    let lines = &lines[usize::from(declared.is_some())..];
    let separator =
        separator.or(declared).unwrap_or_else(|| cells::separator(lines, context.options.decimal));
    let mut rows = cells::rows(lines, separator)?;
    if lines.first().is_some_and(|line| line.text.contains("Matrix of class")) {
        // R's Matrix package prints a dot for a zero.
        let cells = rows.iter_mut().flat_map(|row| &mut row.cells);
        cells.filter(|cell| *cell == ".").for_each(|cell| *cell = "0".into());
    }
    read_rows(rows, separator, context)
}

/// Reads rows that are cut into cells already. Each has at least one.
pub(super) fn read_rows(
    rows: Vec<Row>,
    separator: char,
    context: &mut Context,
) -> Result<RationalMatrix> {
    let mut table = blocks::arrange(rows, separator, context)?;
    grid::check_complete(&table.body)?;
    columns::trim(&mut table, separator, context)?;
    let Table { titles, mut body } = table;
    split_bits(&mut body, context);
    labels::remove(&titles, &mut body, context)?;
    marks::normalise(&mut body, separator, context)?;
    grid::matrix(body, context).map_err(|refusal| context.explain(refusal))
}

/// Rows like `110` hold a digit for each entry.
fn split_bits(rows: &mut [Row], context: &mut Context) {
    let is_bits =
        |word: &str| word.len() <= MAX_BITS && word.bytes().all(|byte| b"01".contains(&byte));
    let is_one_word = |row: &Row| matches!(&row.cells[..], [word] if is_bits(word));
    if (2..=MAX_BITS).contains(&rows.len()) && rows.iter().all(is_one_word) {
        // No number starts with a zero.
        if context.in_workbook || !rows.iter().any(|row| row.cells[0].starts_with('0')) {
            context.note("took each number of the column for a row of bits");
        }
        for row in rows {
            row.cells = row.cells[0].chars().map(|bit| bit.to_string().into()).collect();
        }
    }
}
