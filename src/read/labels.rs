//! Telling labels from entries when both are numbers.
//!
//! Numbers are taken for labels only where the layout marks them so. Where dropping them would merely make the matrix
//! square, the user is asked.

use super::cells::is_value;
use super::grid::{self, Row};
use super::options::{Reader, at_line};
use crate::{Error, Result};

/// Whether a header would give this name to a column of row labels.
pub(super) fn is_index_name(name: &str) -> bool {
    ["", "#", "id", "index", "row", "rows", "unnamed: 0"].contains(&&*name.to_lowercase())
}

/// Removes a numeric header and the index column from `body`. The `titles` are the lines of words above it.
pub(super) fn remove(titles: &[Row], body: &mut Vec<Row>, reader: &mut Reader) -> Result<()> {
    if is_size_line(body) && reader.options.header.is_none() {
        reader.note(format!("took line {} for the size", body.remove(0).line));
    }
    let Some(width) = body.last().map(|row| row.cells.len()) else { return Ok(()) };
    let named = titles.last().is_some_and(|title| title.cells.len() == width && width > 1);
    let marked = has_numeric_labels(body);
    let header = match reader.options.header {
        // A header of words is among the titles already.
        Some(header) => header && !(named && body.len() <= width),
        None => marked,
    };
    if header {
        reader.note(format!("took line {} for column labels", body.remove(0).line));
    }
    let index = match reader.options.index {
        Some(index) => index,
        None => header && marked || has_index(titles, body, width)?,
    };
    if index {
        reader.note("took the first column for row labels");
        body.iter_mut().for_each(|row| drop(row.cells.remove(0)));
    }
    question_shape(body, header || named, index, reader)
}

/// A first line `3` or `3 3` above three rows of three.
fn is_size_line(body: &[Row]) -> bool {
    let Some((first, rest)) = body.split_first() else { return false };
    let n = rest.len();
    first.cells.len() < n.min(3)
        && first.cells.iter().all(|cell| cell.parse() == Ok(n))
        && rest.iter().all(|row| row.cells.len() == n)
}

/// 0, 1, 2, … or 1, 2, 3, …
fn counts<'a>(labels: impl Iterator<Item = &'a str> + Clone) -> bool {
    (0..2).any(|start| {
        labels.clone().zip(start..).all(|(label, k)| label.parse() == Ok(f64::from(k)))
    })
}

fn first_column<'a>(rows: &'a [Row]) -> impl Iterator<Item = &'a str> + Clone {
    rows.iter().map(|row| &*row.cells[0])
}

pub(super) fn has_word_labels(rows: &[Row]) -> bool {
    rows.iter().all(|row| row.cells.len() > 1)
        && first_column(rows).all(|label| {
            // Not `1O` or `1.2.3`, which are faulty entries.
            !is_value(label) && label.starts_with(|c: char| c.is_alphabetic() || c == '[')
        })
}

/// Whether the first row lacks its corner, and it and the first column look like labels.
fn has_numeric_labels(body: &[Row]) -> bool {
    let [first, rest @ ..] = body else { return false };
    let top = first.cells.iter().map(|cell| &**cell).skip(usize::from(first.cells[0].is_empty()));
    let side = first_column(rest);
    let repeated = first.cells[0].is_empty() && top.clone().eq(side.clone());
    let headed = has_word_labels(body) && body.len() == first.cells.len() && body.len() > 2;
    let cornerless = rest.first().is_some_and(|row| row.cells.len() == top.clone().count() + 1);
    cornerless && (has_word_labels(rest) || repeated || counts(top.clone()) && counts(side))
        || headed && counts(top.skip(1))
}

fn has_index(titles: &[Row], body: &[Row], width: usize) -> Result<bool> {
    let full = titles.last().filter(|title| title.cells.len() == width && width > 1);
    if has_word_labels(body)
        || full.is_some() && !first_column(body).any(is_value)
        || full.is_some_and(|title| is_index_name(&title.cells[0]))
    {
        return Ok(true);
    }
    let short = titles.iter().rev().take(2).find(|title| title.cells.len() + 1 == width);
    match short.filter(|_| counts(first_column(body))) {
        Some(title) if body.len() == width && width > 2 => Err(at_line(
            title.line,
            "ambiguous: this is a title, or a header above row labels; say --index no or --index yes",
        )),
        short => Ok(short.is_some() && body.len() + 1 == width),
    }
}

/// Speaks up where one more row or column of labels would explain the shape.
fn question_shape(body: &[Row], header: bool, index: bool, reader: &mut Reader) -> Result<()> {
    let open_header = !header && reader.options.header.is_none();
    let open_index = !index && reader.options.index.is_none();
    let Some(first) = body.first().filter(|row| !row.cells.is_empty()) else { return Ok(()) };
    let both = "if the first row and column are labels, say --header yes --index yes";
    let cornerless = open_header
        && body.len() > 1
        && (first.cells[0].is_empty() || first.cells.len() + 1 == body.len());
    let width = match grid::width(body) {
        Err(error) if cornerless => return Err(Error::Input(format!("{error}; {both}"))),
        width => width?,
    };
    let shape = format!("the matrix is {}×{width}, which is not square", body.len());
    let skipped = reader.notes.last().map(|note| format!(" ({note})")).unwrap_or_default();
    let ask = |question| Err(Error::Input(format!("{shape}{skipped}; {question}")));
    let valid = body.iter().flat_map(|row| &row.cells).all(|cell| is_value(cell));
    let top = first.cells.iter().map(|cell| &**cell);
    if cornerless && first.cells[0].is_empty() {
        Err(at_line(first.line, format_args!("row 1, column 1: the entry is missing; {both}")))
    } else if valid && open_header && body.len() == width + 1 {
        ask("if the first row is a header, say --header yes")
    } else if valid && open_index && body.len() + 1 == width {
        ask("if the first column is an index, say --index yes")
    } else {
        if open_header
            && open_index
            && width > 2
            && counts(top.skip(1))
            && counts(first_column(&body[1..]))
        {
            reader.note(format!("read every number as an entry; {both}"));
        }
        Ok(())
    }
}
