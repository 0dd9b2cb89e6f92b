//! Tables: CSV, and the prints of pandas, Julia, MATLAB and R, with their titles and blocks of columns.

use super::cells::{self, is_value};
use super::grid::{self, Row};
use super::options::{Reader, at_line};
use super::source::Line;
use super::{labels, marks};
use crate::elimination::RationalMatrix;
use crate::number::parse::quoted;
use crate::number::parse::rational;
use crate::{BigRational, Error, Result};
use itertools::Itertools;

pub(super) fn read(lines: &[Line], reader: &mut Reader) -> Result<RationalMatrix> {
    let declared = lines.first().and_then(|line| line.text.strip_prefix("sep=")?.chars().next());
    let lines = &lines[usize::from(declared.is_some())..];
    let separator = declared.unwrap_or_else(|| cells::separator(lines, reader.options.decimal));
    let mut rows = cells::rows(lines, separator)?;
    let scale = take_scale(&mut rows, reader)?;
    if lines.first().is_some_and(|line| line.text.contains("Matrix of class")) {
        // R's Matrix package prints a dot for a zero.
        let cells = rows.iter_mut().flat_map(|row| &mut row.cells);
        cells.filter(|cell| *cell == ".").for_each(|cell| *cell = "0".into());
    }
    let (titles, mut body) = split_titles(rows, reader)?;
    grid::check_complete(&body)?;
    split_bits(&mut body);
    labels::remove(&titles, &mut body, reader)?;
    marks::normalise(&mut body, separator, reader)?;
    let matrix = grid::matrix(body, reader).map_err(|error| match &reader.notes[..] {
        [] => error,
        [.., last] => Error::Input(format!("{error} ({last})")),
    })?;
    Ok(match scale {
        Some(scale) => RationalMatrix::from_fn(matrix.n(), |i, j| &matrix[(i, j)] * &scale),
        None => matrix,
    })
}

/// MATLAB prints a common factor, `1.0e+03 *`, above the entries.
fn take_scale(rows: &mut Vec<Row>, reader: &mut Reader) -> Result<Option<BigRational>> {
    let is_scale = |row: &Row| matches!(&row.cells[..], [x, times] if times == "*" && is_value(x));
    let Some(place) = rows.iter().position(is_scale) else { return Ok(None) };
    let Row { line, cells } = rows.remove(place);
    let scale = rational(&cells[0]).map_err(|cause| at_line(line, cause))?;
    if scale.numer().bits() + scale.denom().bits() > 1100 {
        return Err(at_line(line, "the common factor is past the limit of a float"));
    }
    reader.note(format!("multiplied by the common factor {}; MATLAB rounds such prints", cells[0]));
    Ok(Some(scale))
}

/// The rows above the first row of entries, and the entries, with any blocks of columns joined.
fn split_titles<'a>(
    rows: Vec<Row<'a>>,
    reader: &mut Reader,
) -> Result<(Vec<Row<'a>>, Vec<Row<'a>>)> {
    let model = rows.iter().rfind(|row| is_mostly_values(row) && !is_block_mark(row)).cloned();
    let (mut titles, mut body, mut gap) = (vec![], Vec::<Row>::new(), Vec::<Row>::new());
    let runs = rows.into_iter().chunk_by(|row| model.as_ref().is_some_and(|m| is_data(row, m)));
    for (data, run) in &runs {
        let run: Vec<Row> = run.collect();
        if !data {
            gap = run;
        } else if body.is_empty() {
            (titles, body) = (std::mem::take(&mut gap), run);
        } else {
            let mark = &std::mem::take(&mut gap)[0];
            // pandas ends the header of a block with a backslash if another block follows.
            let indexed = titles
                .iter()
                .any(|title: &Row| title.cells.last().is_some_and(|cell| cell == "\\"));
            if indexed {
                reader.options.index.get_or_insert(true);
            }
            join(&mut body, mark, run, indexed)?;
        }
    }
    let width = body.last().map(|row| row.cells.len());
    // If the square lacks just the row above it, that is a row with a faulty first entry.
    let faulty = |title: &mut Row| {
        width == Some(body.len() + 1)
            && width == Some(title.cells.len())
            && is_mostly_values(title)
            && !labels::is_index_name(&title.cells[0])
            && reader.options.index != Some(true)
    };
    if let Some(row) = titles.pop_if(faulty) {
        body.insert(0, row);
    }
    // Below the entries, a line as wide as they are is a faulty row rather than a footer.
    body.extend(gap.extract_if(.., |row| Some(row.cells.len()) == width));
    for row in titles.iter().chain(&gap).filter(|row| !is_block_mark(row)) {
        reader.skip(row.line, &row.cells.join(" "))?;
    }
    Ok((titles, body))
}

fn is_mostly_values(row: &Row) -> bool {
    let values = row.cells.iter().filter(|cell| is_value(cell)).count();
    let filled = row.cells.iter().filter(|cell| !cell.is_empty()).count();
    // `3 x 3` and `[3 rows x 3 columns]` give a size.
    let size = row.cells.len() > 2 && row.cells[0] == row.cells[2] && row.cells[1] == "x";
    values > 0 && 2 * values >= filled && !size
}

/// Whether a row holds entries, faulty ones too, given a `model` that does.
fn is_data(row: &Row, model: &Row) -> bool {
    let is_word = |cell: &str| cell.contains(char::is_alphabetic) && !is_value(cell);
    let title = row.cells.len() != model.cells.len() && row.cells[1..].iter().any(|c| is_word(c));
    let header = is_word(&row.cells[0]) && is_value(&model.cells[0]);
    is_mostly_values(row) && !is_block_mark(row) && !title && !header
}

/// MATLAB's `Columns 1 through 7` or `Column 8`.
fn is_block_mark(row: &Row) -> bool {
    matches!(&*row.cells[0], "Column" | "Columns") && (2..=4).contains(&row.cells.len())
}

/// Adds a further block of columns. MATLAB announces one; R and pandas repeat the row labels.
fn join<'a>(body: &mut [Row<'a>], mark: &Row, block: Vec<Row<'a>>, indexed: bool) -> Result<()> {
    let labelled = !is_block_mark(mark);
    let same_labels = body.iter().zip(&block).all(|(left, right)| left.cells[0] == right.cells[0]);
    if body.len() != block.len()
        || labelled && !(same_labels && (indexed || labels::has_word_labels(body)))
    {
        let cause = format!("{} interrupts the rows of numbers", quoted(&mark.cells.join(" ")));
        return Err(at_line(mark.line, cause + "; give one matrix, and only numbers in it"));
    }
    for (left, right) in body.iter_mut().zip(block) {
        left.cells.extend(right.cells.into_iter().skip(usize::from(labelled)));
    }
    Ok(())
}

/// Rows like `110` hold a digit for each entry.
fn split_bits(rows: &mut [Row]) {
    let bits = |row: &Row| matches!(&row.cells[..], [word] if word.len() <= 1000 && word.bytes().all(|b| b == b'0' || b == b'1'));
    if (2..=1000).contains(&rows.len()) && rows.iter().all(bits) {
        for row in rows {
            row.cells = row.cells[0].chars().map(|bit| bit.to_string().into()).collect();
        }
    }
}
