//! Telling labels from entries when both are numbers.
//!
//! Numbers are taken for labels only where the layout marks them so. Where dropping them would merely make the matrix
//! square, the user is asked.

use super::cells::is_value;
use crate::number::parse::quoted;
use crate::read::{Context, Refusal, Result, Row, Setting, grid, refuse};

/// Whether a header would give this name to a column of row labels.
pub(super) fn is_index_name(name: &str) -> bool {
    ["", "#", "id", "index", "row", "rows", "unnamed: 0"].contains(&&*name.to_lowercase())
}

/// Removes a numeric header and the index column from `body`. The `titles` are the lines of words above it.
pub(super) fn remove(titles: &[Row], body: &mut Vec<Row>, context: &mut Context) -> Result<()> {
    if is_size_line(body) && context.options.header.is_none() {
        context.note(format!("took line {} for the size", body.remove(0).line));
    }
    let Some(width) = body.last().map(|row| row.cells.len()) else { return Ok(()) };
    let has_names = titles.last().is_some_and(|title| title.cells.len() == width && width > 1);
    let is_marked = has_numeric_labels(body);
    let header = match context.options.header {
        // A header of words is among the titles already.
        Some(header) => header && !(has_names && body.len() <= width),
        None => is_marked,
    };
    if header {
        context.note(format!("took line {} for column labels", body.remove(0).line));
    }
    let index = match context.options.index {
        Some(index) => index,
        None => header && is_marked || has_index(titles, body, width)?,
    };
    // pandas and R leave the corner of a labelled table empty.
    let lacks_corner = |title: &Row| title.cells.len() == 1 || title.cells[0].is_empty();
    let is_marked = header || titles.last().is_some_and(lacks_corner);
    if (body.len(), width) == (1, 2) && index && !is_marked && context.options.index.is_none() {
        let readings = "they are symbols, which are not read, or the labels of a 1×1 matrix";
        let cause = format!("one number stands among words: {readings}");
        return Err(Refusal::at_line(body[0].line, cause).asking(Setting::Labels));
    }
    if index {
        context.note("took the first column for row labels");
        body.iter_mut().for_each(|row| drop(row.cells.remove(0)));
    }
    question_shape(body, header || has_names, index, context)
}

/// A first line `3` or `3 3` above three rows of three.
fn is_size_line(body: &[Row]) -> bool {
    let Some((first, rest)) = body.split_first() else { return false };
    let n = rest.len();
    first.cells.len() < n.min(3)
        && first.cells.iter().all(|cell| cell.parse() == Ok(n))
        && rest.iter().all(|row| row.cells.len() == n)
}

/// Whether the labels are 0, 1, 2, … or 1, 2, 3, …
fn count_up<'a>(labels: impl Iterator<Item = &'a str> + Clone) -> bool {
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

/// Whether the first row and the first column are labels, although the first row holds numbers.
fn has_numeric_labels(body: &[Row]) -> bool {
    let [first, rest @ ..] = body else { return false };
    let has_empty_corner = first.cells[0].is_empty();
    let top = first.cells.iter().map(|cell| &**cell).skip(usize::from(has_empty_corner));
    let side = first_column(rest);
    let lacks_corner = rest.first().is_some_and(|row| row.cells.len() == top.clone().count() + 1);
    let sides_agree = has_empty_corner && top.clone().eq(side.clone());
    let look_like_labels =
        has_word_labels(rest) || sides_agree || count_up(top.clone()) && count_up(side);
    let has_named_corner =
        has_word_labels(&body[..1]) && body.len() == first.cells.len() && body.len() > 2;
    let below_corner = top.clone().skip(1);
    let are_named_labels = has_word_labels(rest) && count_up(below_corner.clone())
        || below_corner.eq(first_column(rest));
    lacks_corner && look_like_labels || has_named_corner && are_named_labels
}

/// Whether the first column holds labels, by their words or by the header above them.
fn has_index(titles: &[Row], body: &[Row], width: usize) -> Result<bool> {
    let full = titles.last().filter(|title| title.cells.len() == width && width > 1);
    // A row of units may stand below the header, and the header may name columns that are empty.
    let has_empty_corner =
        |title: &Row| title.cells.len() >= width && width > 1 && title.cells[0].is_empty();
    if has_word_labels(body)
        || titles.iter().rev().take(2).any(has_empty_corner) && count_up(first_column(body))
        || full.is_some() && !first_column(body).any(is_value)
        || full.is_some_and(|title| is_index_name(&title.cells[0]))
    {
        return Ok(true);
    }
    let short = titles.iter().rev().take(2).find(|title| title.cells.len() + 1 == width);
    match short.filter(|_| count_up(first_column(body))) {
        Some(title) if body.len() == width && width > 2 => {
            let cause = "ambiguous: this is a title, or a header above row labels";
            Err(Refusal::at_line(title.line, cause).asking(Setting::Index))
        }
        short => Ok(short.is_some() && body.len() + 1 == width),
    }
}

/// Speaks up where one more row or column of labels would explain the shape.
fn question_shape(body: &[Row], header: bool, index: bool, context: &mut Context) -> Result<()> {
    let open_header = !header && context.options.header.is_none();
    let open_index = !index && context.options.index.is_none();
    let Some(first) = body.first().filter(|row| !row.cells.is_empty()) else { return Ok(()) };
    let doubt = "the first row and column may be labels";
    let ask_both =
        |refusal: Refusal| refusal.followed_by(format!("; {doubt}")).asking(Setting::Labels);
    let lacks_corner = open_header
        && body.len() > 1
        && (first.cells[0].is_empty() || first.cells.len() + 1 == body.len());
    let width = grid::width(body)
        .map_err(|refusal| if lacks_corner { ask_both(refusal) } else { refusal })?;
    let has_word_corner = open_index && has_word_labels(&body[..1]) && body.len() == width;
    if lacks_corner && first.cells[0].is_empty() || open_header && has_word_corner {
        let corner = &first.cells[0];
        let fault = if corner.is_empty() {
            "the entry is missing".into()
        } else {
            quoted(corner) + " is not a number"
        };
        return Err(ask_both(Refusal::at_line(first.line, format!("row 1, column 1: {fault}"))));
    }
    // An empty row after a whole square, where its own rows have none, starts another block.
    let step = |k: usize| body[k].line - body[k - 1].line;
    if (2..body.len()).contains(&width) && step(width) > step(1) {
        refuse!(body[width].line, "there are several blocks of numbers; give one");
    }

    let are_values = body.iter().flat_map(|row| &row.cells).all(|cell| is_value(cell));
    let ask = |doubt: &str, setting| {
        let shape =
            Refusal::new(format!("the matrix is {}×{width}, which is not square", body.len()));
        Err(context.explain(shape).followed_by(doubt).asking(setting))
    };
    if are_values && open_header && body.len() == width + 1 {
        return ask("; the first row may be a header", Setting::Header);
    }
    if are_values && open_index && body.len() + 1 == width {
        return ask("; the first column may be an index", Setting::Index);
    }
    let top = first.cells[1..].iter().map(|cell| &**cell);
    let both_count_up = count_up(top) && count_up(first_column(&body[1..]));
    if open_header && open_index && width > 2 && both_count_up {
        context.note_choice(format!("read every number as an entry, but {doubt}"), Setting::Labels);
    }
    Ok(())
}
