//! From rows of cells to a matrix, with the place of whatever is wrong.

use super::{Context, Entry, Refusal, Result, floats, refuse};
use crate::elimination::RationalMatrix;
use crate::number::parse::{MINUS_SIGNS, is_rational, quoted};
use itertools::Itertools;
use std::borrow::Cow;

/// The cell of a workbook whose formula has never been calculated.
pub(super) const UNSAVED_FORMULA: &str = "#FORMULA!";

/// What programs put where a number is missing.
const MISSING: [&str; 10] =
    ["nan", "na", "n/a", "#n/a", "inf", "-inf", "infinity", "null", "none", "missing"];

#[derive(Clone)]
pub(super) struct Row<'a> {
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
}

pub(super) fn is_ellipsis(cell: &str) -> bool {
    matches!(cell, ".." | "..." | "…" | "⋮" | "⋱" | "⋯") || cell.starts_with("<<")
}

/// Whether a cell is an error such as `#DIV/0!`, `#N/A` or LibreOffice's `Err:502`.
pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    let is_code = cell.starts_with('#') && cell.ends_with(['!', '?']) && !cell.contains(' ');
    is_code || cell == "#N/A" || cell.starts_with("Err:")
}

/// Whether a cell stands where an entry would, valid or not, and so is no label.
pub(super) fn is_entry(cell: &str) -> bool {
    is_rational(cell.strip_suffix('%').unwrap_or(cell))
        || floats::symbol(cell).is_some()
        || is_ellipsis(cell)
        || is_spreadsheet_error(cell)
        || MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Refuses rows in which dots stand for entries.
pub(super) fn check_complete<'a>(rows: impl IntoIterator<Item = &'a Row<'a>>) -> Result<()> {
    match rows.into_iter().find(|row| row.cells.iter().any(|cell| is_ellipsis(cell))) {
        Some(row) => Err(Refusal::truncated(row.line)),
        None => Ok(()),
    }
}

/// The common length of the rows.
pub(super) fn width(rows: &[Row]) -> Result<usize> {
    check_complete(rows)?;
    let Some(first) = rows.first() else {
        return Err(Refusal::new("the input is empty, or holds no row of numbers"));
    };
    let width = first.cells.len();
    let Some((i, row)) = rows.iter().find_position(|row| row.cells.len() != width) else {
        return Ok(width);
    };
    let lengths = format!("length {}, but row 1 has length {width}", row.cells.len());
    refuse!(row.line, "the rows are ragged: row {} has {lengths}, so an entry is missing", i + 1)
}

pub(super) fn matrix(rows: Vec<Row>, context: &mut Context) -> Result<RationalMatrix> {
    let limit = RationalMatrix::MAX_SIZE;
    if let Some(row) = rows.iter().find(|row| row.cells.len() > limit).or(rows.get(limit)) {
        return Err(Refusal::oversized(row.line));
    }
    for (line, cell) in rows.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, cell))) {
        if cell == UNSAVED_FORMULA {
            refuse!(line, "a formula has no saved value; calculate the workbook, and save it");
        }
        if context.in_workbook && cell.contains(['^', '_']) {
            let cell = quoted(cell);
            refuse!(line, "{cell} has a superscript or subscript, which may be a power or a mark");
        }
    }
    let width = width(&rows)?;
    let entries = rows.iter().flat_map(|row| &row.cells).map(|cell| text_entry(cell)).collect();
    let place =
        |index: usize| format!("line {}: {}", rows[index / width].line, place(index, width));
    let values = floats::values(entries, context, &place)?;
    RationalMatrix::check_shape(rows.len(), width).map_err(|error| {
        let is_stack = width > 1 && rows.len() > width && rows.len().is_multiple_of(width);
        let hint = if is_stack { "; if these are several matrices, give one" } else { "" };
        Refusal::from(error).followed_by(hint)
    })?;
    Ok(RationalMatrix::new(width, values)?)
}

/// The n×n matrix with these entries, row by row.
pub(super) fn of_entries(
    n: usize,
    entries: Vec<Entry>,
    context: &mut Context,
) -> Result<RationalMatrix> {
    let values = floats::values(entries, context, &|index| place(index, n))?;
    Ok(RationalMatrix::new(n, values)?)
}

/// A cell as an entry, with the minus sign that the parser of floats knows.
pub(super) fn text_entry(cell: &str) -> Entry {
    let is_typeset = !cell.is_ascii() && is_rational(cell);
    Entry::Text(if is_typeset { cell.replace(MINUS_SIGNS, "-") } else { cell.into() })
}

fn place(index: usize, width: usize) -> String {
    format!("row {}, column {}", index / width + 1, index % width + 1)
}
