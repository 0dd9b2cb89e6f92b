//! Accounting for the cells that share a row with the entries: remarks, totals and empty columns.

use super::blocks::Table;
use super::cells::is_value;
use crate::number::parse::quoted;
use crate::read::titles::is_in;
use crate::read::{Context, Refusal, Result, Row, Setting, refuse};
use itertools::Itertools;

/// The names of a row or a column that sums up the others.
const TOTALS: &str =
    "total totals subtotal sum sums all margin mean average summe gesamt somme ∑ σ";

/// The names of a column that may stay empty.
const REMARKS: &str = "note notes remark remarks comment comments";

/// Leaves only the entries and their labels in the body of `table`.
pub(super) fn trim(table: &mut Table, separator: char, context: &mut Context) -> Result<()> {
    if separator != ' ' && !context.options.skip_titles {
        check_names(table)?;
    }
    skip_remarks(table, context)?;
    close_gaps(table, context)?;
    skip_totals(table, separator, context)?;

    // A name such as `A =` may stand to the left of one row.
    let has_name = |row: &Row| !row.cells[0].is_empty();
    let is_entry_or_alone = |row: &Row| is_value(&row.cells[0]) || row.cells.len() == 1;
    let named: Vec<&Row> = table.body.iter().filter(|row| has_name(row)).collect();
    if named.len() <= 1 && table.body.len() > 2 && !named.iter().any(|row| is_entry_or_alone(row)) {
        named.iter().try_for_each(|row| context.skip_beside(row.line, &row.cells[0]))?;
        table.body.iter_mut().for_each(|row| drop(row.cells.remove(0)));
    }
    Ok(())
}

/// The columns in which any of the `rows` has a cell that `counts`.
fn columns(rows: &[Row], counts: fn(&str) -> bool) -> Vec<usize> {
    let of_rows = rows.iter().flat_map(|row| row.cells.iter().positions(|cell| counts(cell)));
    of_rows.unique().sorted().collect()
}

fn is_filled(cell: &str) -> bool {
    !cell.is_empty()
}

/// Refuses a header that names an empty column, as the correlations of a constant variable leave one.
fn check_names(Table { titles, body }: &Table) -> Result<()> {
    let Some(header) = titles.iter().rfind(|title| title.cells.len() > 1) else { return Ok(()) };
    let is_name = |cell: &str| is_filled(cell) && !is_in(REMARKS, &cell.to_lowercase());
    let names = header.cells.iter().filter(|cell| is_name(cell)).count();
    let is_caption = header.cells.iter().any(|cell| cell.ends_with(':'));
    let filled = columns(body, is_filled);
    // An empty corner stands above the row labels.
    let has_labels = header.cells[0].is_empty() && filled.first() == Some(&0);
    let filled = filled.len() - usize::from(has_labels);
    if names <= filled || is_caption || body.is_empty() {
        return Ok(());
    }
    let empty = names - filled;
    let cause = format!("entries are missing: {empty} of the {names} named columns are empty");
    Err(Refusal::at_line(header.line, cause).asking(Setting::Titles))
}

/// Skips the words to the right of the numbers, such as `det 60`, if a square is left, with or without row labels.
fn skip_remarks(Table { titles, body }: &mut Table, context: &mut Context) -> Result<()> {
    // A single letter next to the numbers is a faulty entry.
    let starts_remark = |(before, cell): (&_, &_)| {
        let is_word = str::starts_with(cell, char::is_alphabetic) && !is_value(cell);
        is_word && (str::is_empty(before) || is_value(before) && cell.chars().count() > 1)
    };
    let end_of_entries = |row: &Row| {
        let mut pairs = row.cells.iter().map(|cell| &**cell).tuple_windows();
        let start = pairs.position(starts_remark).map_or(row.cells.len(), |before| before + 1);
        row.cells[..start].iter().rposition(|cell| is_filled(cell)).map_or(0, |last| last + 1)
    };
    let ends = body.iter().map(end_of_entries).all_equal_value();
    let Some(end) =
        ends.ok().filter(|&end| end > 1 && (body.len()..=body.len() + 1).contains(&end))
    else {
        return Ok(());
    };
    // A column with a name may hold any remark but an operation. Other remarks are judged as titles are.
    let mut header = titles.last_mut().filter(|header| header.cells.len() > end);
    for row in body.iter_mut().filter(|row| row.cells.len() > end) {
        let remark = row.cells.split_off(end);
        if remark.iter().filter(|cell| is_value(cell)).count() > 1 {
            refuse!(row.line, "several numbers stand beside the matrix; give one block of numbers");
        }
        let text = remark.iter().filter(|cell| is_filled(cell)).join(" ");
        if let Some(header) = &mut header {
            header.cells.truncate(end);
            context.check_aside(row.line, &text)?;
            context.note("skipped the column of remarks beside the numbers");
        } else {
            context.skip_beside(row.line, &text)?;
        }
    }
    Ok(())
}

/// Removes the empty columns, unless they may part several matrices, or be columns of missing entries.
fn close_gaps(Table { titles, body }: &mut Table, context: &mut Context) -> Result<()> {
    let numeric = columns(body, is_value);
    let filled = columns(body, is_filled);
    let follows_gap = |column: &usize| filled.binary_search(&(column - 1)).is_err();
    // The number of columns of numbers to the left of the last empty column.
    if let Some(left) = (1..numeric.len()).rfind(|&k| follows_gap(&numeric[k])) {
        if let Some((_, row)) = body.iter().tuple_windows().find(|(a, b)| a.line + 1 < b.line) {
            let readings = "either there are several blocks, or their entries are missing";
            refuse!(row.line, "an empty row and an empty column cross the numbers: {readings}");
        }
        let is_double_spaced = numeric[1..].iter().all(follows_gap);
        if left >= body.len() && !is_double_spaced {
            refuse!(body[0].line, "several blocks of numbers stand beside each other; give one");
        }
        context.note("joined the numbers across empty columns");
    }
    for row in titles.iter_mut().chain(body) {
        let mut is_kept = (0..).map(|column| column == 0 || filled.binary_search(&column).is_ok());
        row.cells.retain(|cell| is_kept.next() == Some(true) || is_filled(cell));
    }
    Ok(())
}

/// Skips a row or a column of totals. With both, the table is square either way, so the user is asked.
fn skip_totals(table: &mut Table, separator: char, context: &mut Context) -> Result<()> {
    let Table { titles, body } = table;
    let is_total = |name: &str| {
        let name = name.trim_end_matches(':').to_lowercase().replace(" result", "");
        is_in(TOTALS, &name) || [" total", " totals", " sum"].iter().any(|end| name.ends_with(end))
    };
    let row = body.iter().position(|row| is_total(&row.cells[0]));
    // Between blanks, the words of a title could pass for the names of columns.
    let headers = titles.last_mut().into_iter().chain(body.first_mut());
    let mut headers =
        headers.filter(|header| header.cells.len() > 1 && (separator != ' ' || row.is_some()));
    let header = headers.find(|header| header.cells.last().is_some_and(|name| is_total(name)));
    let column = header.and_then(|header| Some((header.line, header.cells.pop()?)));
    if let (Some(row), Some((_, name))) = (row, &column)
        && !context.options.skip_titles
    {
        let readings =
            "may be totals beside the matrix, or a part of it; rename them if they hold entries";
        let cause = format!("the row and the column {} {readings}", quoted(name));
        return Err(Refusal::at_line(body[row].line, cause).asking(Setting::Titles));
    }
    if let Some(row) = row {
        context.note(format!("skipped the totals in line {}", body.remove(row).line));
    }
    if let Some((line, name)) = column {
        for row in body.iter_mut().filter(|row| row.line != line) {
            row.cells.truncate(row.cells.len().max(2) - 1);
        }
        context.note(format!("skipped the totals in the column {}", quoted(&name)));
    }
    Ok(())
}
