//! From nested lists and JSON objects to a matrix.

use super::calls::{self, Call, Shape, is_list};
use super::dtype::Dtype;
use super::syntax::{Gap, Item};
use crate::elimination::RationalMatrix;
use crate::number::parse::quoted;
use crate::read::one_line;
use crate::read::table::triplets;
use crate::read::{By, Context, Entry, Line, Refusal, Result, Row, Setting, grid};
use itertools::Itertools;
use std::borrow::Cow;

/// Where a JSON object keeps its matrix, in order of preference.
const KEYS: [&str; 5] = ["matrix", "data", "entries", "values", "rows"];

pub(in crate::read) fn read(item: &Item, context: &mut Context) -> Result<RationalMatrix> {
    let Some(items) = &item.list else {
        return one_line::read(Line { number: item.line, text: item.text }, context);
    };
    let Call { shape, dtype } = calls::interpret(item, items)?;
    let has_keys = |items: &[Item]| items.iter().any(|item| item.key.is_some());
    let matrix = match shape {
        Shape::Plain(items) if item.text != "rbind" && has_keys(items) => object(items, context)?,
        Shape::Plain(items) => list(items, context)?,
        Shape::Columns(items) => {
            check_names(items, context)?;
            list(items, context)?.transposed()
        }
        Shape::Fill { entries, sizes, by } => {
            let cells = calls::flat_entries(entries)?;
            if sizes.len() > 2 || sizes.iter().any(|&n| n.checked_mul(n) != Some(cells.len())) {
                let cause = format!("{} entries with sizes {sizes:?} are not square", cells.len());
                return Err(Refusal::at_line(item.line, cause));
            }
            oriented(fill(item.line, &cells, context)?, by)
        }
    };
    match dtype {
        Some(dtype) => cast(&matrix, dtype, context),
        None => Ok(matrix),
    }
}

fn cast(matrix: &RationalMatrix, dtype: Dtype, context: &mut Context) -> Result<RationalMatrix> {
    let entries = matrix.rows().flatten().map(|entry| dtype.cast(entry)).collect::<Result<_>>()?;
    let cast = RationalMatrix::new(matrix.n(), entries)?;
    if cast != *matrix {
        note_cast(dtype, context);
    }
    Ok(cast)
}

fn note_cast(dtype: Dtype, context: &mut Context) {
    let name = quoted(dtype.name);
    context.note(format!("converted the entries to the dtype {name}, which changes them"));
}

/// Refuses keys that mark the coordinates of a sparse matrix.
fn check_names(items: &[Item], context: &Context) -> Result<()> {
    let names: Vec<&str> = items.iter().filter_map(|item| item.key).collect();
    items.first().map_or(Ok(()), |first| triplets::check(first.line, &names, context))
}

fn list(items: &[Item], context: &mut Context) -> Result<RationalMatrix> {
    match items {
        [only] if only.list.is_some() && (is_list(only) || only.text == "Rational") => {
            read(only, context)
        }
        [_, .., method] if method.text.starts_with('.') && method.list.is_some() => {
            apply(&items[..items.len() - 1], method, context)
        }
        // NumPy's `matrix` takes a string such as "1 2; 3 4".
        [only] if only.text.contains(';') => read(only, context),
        [first, ..] if is_list(first) => {
            let matrix = nested(items, context)?;
            // `[[1, 2] [3, 4]]` holds two columns in Julia, but may be two rows that lack their comma.
            let has_commas = first.list.iter().flatten().any(|item| item.gap == Gap::Comma);
            if has_commas && items[1].gap == Gap::Space {
                either(matrix, context)
            } else {
                Ok(matrix)
            }
        }
        _ => flat(items, context),
    }
}

/// NumPy's `.astype(int)` or `.reshape(3, 3)`, applied to the array that `receiver` builds.
fn apply(receiver: &[Item], method: &Item, context: &mut Context) -> Result<RationalMatrix> {
    let unknown = || calls::unknown(method);
    let arguments = match method.list.as_deref().unwrap_or_default() {
        [Item { list: Some(tuple), text: "", .. }] => tuple,
        arguments => arguments,
    };
    match (method.text, arguments, receiver) {
        (".astype", [name], [_] | [_, _]) => {
            let dtype = Dtype::named(name.text).ok_or_else(unknown)?;
            cast(&list(receiver, context)?, dtype, context)
        }
        (".reshape", [rows, columns], [array]) if rows.text == columns.text => {
            let (entries, None) = row_items(array)? else { return Err(unknown()) };
            let n: usize = rows.text.parse().map_err(|_| unknown())?;
            if n.checked_mul(n) != Some(entries.len()) {
                return Err(unknown());
            }
            let cells: Vec<_> = entries.iter().map(calls::entry).collect::<Result<_>>()?;
            fill(array.line, &cells, context)
        }
        _ => Err(unknown()),
    }
}

/// A list for each row. Those with keys are put in the order of the first.
fn nested(items: &[Item], context: &mut Context) -> Result<RationalMatrix> {
    // pandas stores the label of a record under this key.
    let is_entry = |item: &&Item| item.key != Some("index");
    let first = || items[0].list.iter().flatten();
    if !first().all(|item| is_entry(&item)) {
        context.note("took the key \"index\" for row labels");
    }
    let keys = first().filter(is_entry).filter_map(|item| item.key);
    let keys: Vec<&str> = keys.take(RationalMatrix::MAX_SIZE).collect();
    triplets::check(items[0].line, &keys, context)?;
    if let Some(word) = items.iter().find(|item| item.list.is_none()) {
        return Err(calls::unknown(word));
    }
    let mut rows = vec![];
    for item in items.iter().take(RationalMatrix::MAX_SIZE + 1) {
        let (row, dtype) = row_items(item)?;
        let mut entries: Vec<&Item> = row.iter().filter(is_entry).collect();
        if !keys.is_empty() && entries.len() == keys.len() {
            let find = |&key| entries.iter().copied().find(|entry| entry.key == Some(key));
            let found: Option<_> = keys.iter().map(find).collect();
            entries =
                found.ok_or_else(|| Refusal::at_line(item.line, "the rows have different keys"))?;
        }
        if entries.iter().any(|entry| entry.gap == Gap::Semicolon) {
            return Err(Refusal::at_line(item.line, "a `;` stands inside a row"));
        }
        let mut cells: Vec<_> = entries.into_iter().map(calls::entry).collect::<Result<_>>()?;
        if let Some(dtype) = dtype {
            cells.iter_mut().try_for_each(|cell| cast_cell(cell, dtype, context))?;
        }
        rows.push(Row { line: item.line, cells });
    }
    if !keys.iter().all_unique() {
        return Err(Refusal::at_line(items[0].line, "a key is repeated"));
    }
    grid::matrix(rows, context)
}

/// The entries of a row, and the dtype if the row is an array with one.
fn row_items<'t, 'a>(item: &'t Item<'a>) -> Result<(&'t [Item<'a>], Option<Dtype<'a>>)> {
    let items = item.list.as_ref().ok_or_else(|| calls::unknown(item))?;
    let Call { shape, dtype } = calls::interpret(item, items)?;
    match shape {
        Shape::Plain([inner]) if !calls::is_plain(item.text) && calls::is_plain(inner.text) => {
            Ok((row_items(inner)?.0, dtype))
        }
        Shape::Plain(items) => Ok((items, dtype)),
        _ => Err(calls::unknown(item)),
    }
}

fn cast_cell(cell: &mut Cow<str>, dtype: Dtype, context: &mut Context) -> Result<()> {
    let typed = Entry::Text(cell.to_string()).exact()?;
    let cast = dtype.cast(&typed)?;
    if cast != typed {
        note_cast(dtype, context);
        *cell = cast.to_string().into();
    }
    Ok(())
}

/// MATLAB's and Julia's `[1 2; 3 4]`, or all the entries in one list.
fn flat(items: &[Item], context: &mut Context) -> Result<RationalMatrix> {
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
            let Some(by) = context.options.by else {
                let cause = "a flat list of entries may fill a matrix by rows or by columns";
                return Err(Refusal::at_line(row.line, cause).asking(Setting::By));
            };
            Ok(oriented(fill(row.line, &row.cells, context)?, by))
        }
        _ => grid::matrix(rows, context),
    }
}

fn object(items: &[Item], context: &mut Context) -> Result<RationalMatrix> {
    check_names(items, context)?;
    let is_table = |item: &Item| item.list.iter().flatten().any(is_list);
    let holds =
        |key: &str, item: &Item| item.key == Some(key) && (is_list(item) || key == "matrix");
    let asked = context.part.as_deref().and_then(|key| items.iter().find(|item| holds(key, item)));
    if asked.is_some() {
        context.part = None;
    }
    let known =
        asked.or_else(|| KEYS.iter().find_map(|key| items.iter().find(|item| holds(key, item))));
    let tables: Vec<&Item> = items.iter().filter(|item| is_table(item)).collect();
    let chosen = match (known, &tables[..]) {
        (Some(item), _) | (None, &[item]) => item,
        (None, []) if items.iter().all(is_list) => return either(nested(items, context)?, context),
        (None, []) => {
            let cause = "the object holds no matrix; put one under the key \"matrix\"";
            return Err(Refusal::at_line(items[0].line, cause));
        }
        (None, _) => {
            let keys = tables.iter().filter_map(|item| item.key).take(12).map(quoted).join(", ");
            let cause = format!("the object holds several matrices: {keys}");
            return Err(Refusal::at_line(items[0].line, cause).asking(Setting::Part));
        }
    };
    for other in items.iter().filter(|&item| !std::ptr::eq(item, chosen)) {
        check_member(other, context)?;
    }
    read(chosen, context)
}

/// Refuses a member beside the matrix that may bear on it, such as `"scale": 1000` or `"order": "F"`.
fn check_member(member: &Item, context: &Context) -> Result<()> {
    let key = member.key.unwrap_or_default();
    match &member.list {
        Some(names) if key == "columns" => {
            triplets::check(member.line, &names.iter().map(|name| name.text).collect_vec(), context)
        }
        Some(_) => Ok(()),
        None if matches!(member.text, "false" | "False" | "null" | "None") => Ok(()),
        None if key == "order" && member.text == "F" => context.question(member.line, "order: F"),
        None => context.check_aside(member.line, &format!("{key}: {}", member.text)),
    }
}

fn fill(line: usize, cells: &[Cow<str>], context: &mut Context) -> Result<RationalMatrix> {
    let rows = cells.chunks(cells.len().isqrt().max(1));
    grid::matrix(rows.map(|cells| Row { line, cells: cells.to_vec() }).collect(), context)
}

fn oriented(matrix: RationalMatrix, by: By) -> RationalMatrix {
    if by == By::Rows { matrix } else { matrix.transposed() }
}

/// For lists that may be the rows or the columns.
fn either(matrix: RationalMatrix, context: &Context) -> Result<RationalMatrix> {
    match context.options.by {
        Some(by) => Ok(oriented(matrix, by)),
        None if matrix == matrix.transposed() => Ok(matrix),
        None => {
            let cause =
                "ambiguous: the lists may be rows, or columns as pandas and Julia write them";
            Err(Refusal::new(cause).asking(Setting::By))
        }
    }
}
