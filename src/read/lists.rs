//! From nested lists and JSON objects to a matrix.

use super::calls::{self, Call, is_list};
use super::grid::{self, Row};
use super::one_line;
use super::options::{By, Reader, at_line};
use super::source::Line;
use super::syntax::{Gap, Item};
use crate::elimination::RationalMatrix;
use crate::{Error, Result};
use itertools::Itertools;
use std::borrow::Cow;

/// Where a JSON object keeps its matrix, in order of preference.
const KEYS: [&str; 5] = ["matrix", "data", "entries", "values", "rows"];

pub(super) fn read(item: &Item, reader: &mut Reader) -> Result<RationalMatrix> {
    let Some(items) = &item.list else {
        return one_line::read(Line { number: item.line, text: item.text }, reader);
    };
    match calls::interpret(item, items)? {
        Call::Plain(items)
            if item.text != "rbind" && items.iter().any(|item| item.key.is_some()) =>
        {
            object(items, reader)
        }
        Call::Plain(items) => list(items, reader),
        Call::Columns(items) => Ok(list(items, reader)?.transposed()),
        Call::Fill { entries, sizes, by } => {
            let cells = calls::flat_entries(entries)?;
            if sizes.len() > 2 || sizes.iter().any(|&n| n.checked_mul(n) != Some(cells.len())) {
                let cause = format!("{} entries with sizes {sizes:?} are not square", cells.len());
                return Err(at_line(item.line, cause));
            }
            Ok(oriented(fill(item.line, &cells, reader)?, by))
        }
    }
}

fn list(items: &[Item], reader: &mut Reader) -> Result<RationalMatrix> {
    match items {
        [only] if only.list.is_some() && (is_list(only) || only.text == "Rational") => {
            read(only, reader)
        }
        [first, ..] if is_list(first) => {
            let matrix = nested(items, reader)?;
            // `[[1, 2] [3, 4]]` holds two columns in Julia, but may be two rows that lack their comma.
            let commas = first.list.iter().flatten().any(|item| item.gap == Gap::Comma);
            if commas && items[1].gap == Gap::Space { either(matrix, reader) } else { Ok(matrix) }
        }
        _ => flat(items, reader),
    }
}

/// A list for each row. Those with keys are put in the order of the first.
fn nested(items: &[Item], reader: &mut Reader) -> Result<RationalMatrix> {
    // pandas stores the label of a record under this key.
    let is_entry = |item: &&Item| item.key != Some("index");
    let first = || items[0].list.iter().flatten();
    if !first().all(|item| is_entry(&item)) {
        reader.note("took the key \"index\" for row labels");
    }
    let keys = first().filter(is_entry).filter_map(|item| item.key);
    let keys: Vec<&str> = keys.take(RationalMatrix::MAX_SIZE).collect();
    if let Some(word) = items.iter().find(|item| item.list.is_none()) {
        return Err(calls::unknown(word));
    }
    let mut rows = vec![];
    for item in items {
        let mut entries: Vec<&Item> = row_items(item)?.iter().filter(is_entry).collect();
        if !keys.is_empty() && entries.len() == keys.len() {
            let find = |&key| entries.iter().copied().find(|entry| entry.key == Some(key));
            let found: Option<_> = keys.iter().map(find).collect();
            entries = found.ok_or_else(|| at_line(item.line, "the rows have different keys"))?;
        }
        if entries.iter().any(|entry| entry.gap == Gap::Semicolon) {
            return Err(at_line(item.line, "a `;` stands inside a row"));
        }
        let cells = entries.into_iter().map(calls::entry).collect::<Result<_>>()?;
        rows.push(Row { line: item.line, cells });
    }
    if !keys.iter().all_unique() {
        return Err(at_line(items[0].line, "a key is repeated"));
    }
    grid::matrix(rows, reader)
}

fn row_items<'t, 'a>(item: &'t Item<'a>) -> Result<&'t [Item<'a>]> {
    let items = item.list.as_ref().ok_or_else(|| calls::unknown(item))?;
    match calls::interpret(item, items)? {
        Call::Plain([inner]) if !calls::is_plain(item.text) => row_items(inner),
        Call::Plain(items) => Ok(items),
        _ => Err(calls::unknown(item)),
    }
}

/// MATLAB's and Julia's `[1 2; 3 4]`, or all the entries in one list.
fn flat(items: &[Item], reader: &mut Reader) -> Result<RationalMatrix> {
    let mut rows: Vec<Row> = vec![];
    for item in items {
        let cell = calls::entry(item)?;
        match rows.last_mut() {
            Some(row) if matches!(item.gap, Gap::Space | Gap::Comma) => row.cells.push(cell),
            _ => rows.push(Row { line: item.line, cells: vec![cell] }),
        }
    }
    match &rows[..] {
        [row] if items.len() > 1 && items.len().isqrt().pow(2) == items.len() => {
            match reader.options.by {
                Some(by) => Ok(oriented(fill(row.line, &row.cells, reader)?, by)),
                None => Err(at_line(
                    row.line,
                    format_args!(
                        "a flat list of {} entries is not square; to fill a matrix with it, say --by rows or --by columns",
                        items.len()
                    ),
                )),
            }
        }
        _ => grid::matrix(rows, reader),
    }
}

fn object(items: &[Item], reader: &mut Reader) -> Result<RationalMatrix> {
    let holds = |key, item: &Item| item.key == Some(key) && (is_list(item) || key == "matrix");
    let mut tables = items.iter().filter(|item| item.list.iter().flatten().any(is_list));
    let known = KEYS.iter().find_map(|&key| items.iter().find(|item| holds(key, item)));
    match (known, tables.next(), tables.next()) {
        (Some(item), ..) | (None, Some(item), None) => read(item, reader),
        (None, None, _) if items.iter().all(is_list) => {
            let matrix = nested(items, reader)?;
            either(matrix, reader)
        }
        _ => Err(at_line(
            items[0].line,
            "the object holds no matrix, or several; put one under the key \"matrix\"",
        )),
    }
}

fn fill(line: usize, cells: &[Cow<str>], reader: &mut Reader) -> Result<RationalMatrix> {
    let rows = cells.chunks(cells.len().isqrt().max(1));
    grid::matrix(rows.map(|cells| Row { line, cells: cells.to_vec() }).collect(), reader)
}

fn oriented(matrix: RationalMatrix, by: By) -> RationalMatrix {
    if by == By::Rows { matrix } else { matrix.transposed() }
}

/// For lists that may be the rows or the columns.
fn either(matrix: RationalMatrix, reader: &Reader) -> Result<RationalMatrix> {
    match reader.options.by {
        Some(by) => Ok(oriented(matrix, by)),
        None if matrix == matrix.transposed() => Ok(matrix),
        None => Err(Error::Input(
            "ambiguous: the lists may be rows, or columns as pandas and Julia write them; say --by rows or --by columns".into(),
        )),
    }
}
