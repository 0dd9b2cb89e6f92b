//! Telling the rows of entries from the lines around them, and joining the blocks in which a wide matrix is printed.

use super::cells::is_value;
use super::{labels, triplets};
use crate::number::parse::quoted;
use crate::read::{Context, Result, Row, grid, refuse};
use itertools::Itertools;
use std::mem::take;
use std::ops::Range;

pub(super) struct Table<'a> {
    /// The rows above the entries, of which the last may be a header.
    pub titles: Vec<Row<'a>>,
    pub body: Vec<Row<'a>>,
}

pub(super) fn arrange<'a>(
    rows: Vec<Row<'a>>,
    separator: char,
    context: &mut Context,
) -> Result<Table<'a>> {
    grid::check_complete(rows.iter().filter(|row| is_mostly_values(row)))?;
    let model = rows.iter().rfind(|row| is_mostly_values(row) && !is_block_mark(row)).cloned();
    let mut table = Table { titles: vec![], body: vec![] };
    // The rows of words since the last row of entries.
    let mut gap = vec![];
    let runs =
        rows.into_iter().chunk_by(|row| model.as_ref().is_some_and(|model| is_data(row, model)));
    for (holds_entries, run) in &runs {
        let run: Vec<Row> = run.collect();
        if !holds_entries {
            gap = run;
        } else if table.body.is_empty() {
            table = Table { titles: take(&mut gap), body: run };
        } else {
            table.join(&take(&mut gap), run, context)?;
        }
    }
    let Table { mut titles, mut body } = table;
    let width = body.last().map(|row| row.cells.len());

    // If the square lacks just the row above it, that is a row with a faulty first entry.
    let is_faulty_row = |title: &mut Row| {
        width == Some(body.len() + 1)
            && width == Some(title.cells.len())
            && is_mostly_values(title)
            && !labels::is_index_name(&title.cells[0])
            && (context.options.index != Some(true) || context.options.header == Some(true))
    };
    if let Some(row) = titles.pop_if(is_faulty_row) {
        body.insert(0, row);
    }
    // Below the entries, a line as wide as they are is a faulty row rather than a footer.
    body.extend(gap.extract_if(.., |row| Some(row.cells.len()) == width));

    let others = || titles.iter().chain(&gap).filter(|row| !is_block_mark(row));
    let has_numbers = |row: &&Row| is_mostly_values(row) && numbers(row).len() > 1;
    let mut neighbours = others().filter(has_numbers).tuple_windows();
    if let Some((_, row)) = neighbours.find(|(above, row)| above.line + 1 == row.line) {
        refuse!(row.line, "there are several blocks of numbers; give one");
    }
    for row in others() {
        skip(row, separator, context)?;
    }
    Ok(Table { titles, body })
}

/// Passes over a title, a header or a footer, unless it may bear on the values.
fn skip(row: &Row, separator: char, context: &mut Context) -> Result<()> {
    let names: Vec<&str> = row.cells.iter().map(|cell| &**cell).collect();
    triplets::check(row.line, &names, context)?;
    let text = names.join(" ");
    if separator == ' ' || names.len() < 2 || names.iter().any(|name| is_value(name)) {
        return context.skip_title(row.line, &text);
    }
    // These are the names of columns. One word is just a name, but a phrase may hold a unit.
    for name in names.iter().filter(|name| name.contains([' ', '(', '='])) {
        context.check_aside(row.line, name)?;
    }
    context.skip(row.line, &text)
}

impl<'a> Table<'a> {
    /// Adds a further block of columns. MATLAB announces one; R and pandas repeat the row labels.
    fn join(&mut self, gap: &[Row], block: Vec<Row<'a>>, context: &mut Context) -> Result<()> {
        let mark = &gap[0];
        let is_labelled = !is_block_mark(mark);
        let is_frame = is_labelled && self.is_frame(mark, &block);
        let same_labels =
            self.body.iter().zip(&block).all(|(left, right)| left.cells[0] == right.cells[0]);
        let repeats_labels = same_labels && (is_frame || labels::has_word_labels(&self.body));
        if self.body.len() != block.len() || is_labelled && !repeats_labels {
            let readings = "either its entries are missing, or there are several matrices";
            let text = quoted(&mark.cells.join(" "));
            refuse!(mark.line, "{text} interrupts the rows of numbers: {readings}");
        }
        for row in gap {
            context.check_aside(row.line, &row.cells.join(" "))?;
        }
        // A factor above a later block would hold for that block alone.
        gap[1..].iter().try_for_each(|row| context.skip_title(row.line, &row.cells.join(" ")))?;
        if is_frame {
            context.options.index.get_or_insert(true);
        }
        for (left, right) in self.body.iter_mut().zip(block) {
            left.cells.extend(right.cells.into_iter().skip(usize::from(is_labelled)));
        }
        Ok(())
    }

    /// Whether the blocks are those of a data frame, whose headers have no name for the column of labels.
    fn is_frame(&self, header: &Row, block: &[Row]) -> bool {
        // pandas ends the header of a block with a backslash if another block follows.
        let is_continued = |title: &Row| title.cells.last().is_some_and(|cell| cell == "\\");
        let width = self.body[0].cells.len();
        // Two 2×2 matrices, each under a name, would pass for a frame with one column in each block.
        let fewest = if block.len() > 2 { 1 } else { 2 };
        let has_names =
            self.titles.last().is_some_and(|title| (fewest..width).contains(&title.cells.len()));
        self.titles.iter().any(is_continued)
            || has_names && header.cells.len() + 1 == block[0].cells.len()
    }
}

fn is_mostly_values(row: &Row) -> bool {
    let values = row.cells.iter().filter(|cell| is_value(cell)).count();
    let filled = row.cells.iter().filter(|cell| !cell.is_empty()).count();
    // `3 x 3` gives a size.
    let is_size = row.cells.len() > 2 && row.cells[0] == row.cells[2] && row.cells[1] == "x";
    let has_number = || row.cells.iter().any(|cell| is_value(cell) && !grid::is_ellipsis(cell));
    values > 0 && 2 * values >= filled && !is_size && (values == filled || has_number())
}

/// The columns of the first numbers that stand side by side in a row.
fn numbers(row: &Row) -> Range<usize> {
    let start = row.cells.iter().take_while(|cell| !is_value(cell)).count();
    start..start + row.cells[start..].iter().take_while(|cell| is_value(cell)).count()
}

/// Whether a row holds entries, faulty ones too, given a `model` that does.
fn is_data(row: &Row, model: &Row) -> bool {
    let is_word = |cell: &str| cell.contains(char::is_alphabetic) && !is_value(cell);
    let is_title =
        row.cells.len() != model.cells.len() && row.cells[1..].iter().any(|cell| is_word(cell));
    let is_header = is_word(&row.cells[0]) && is_value(&model.cells[0]);
    // Numbers in the very columns of the model are entries, whatever stands beside them.
    let is_aligned = numbers(row) == numbers(model) && numbers(row).len() > 1;
    !is_block_mark(row) && (is_aligned || is_mostly_values(row) && !is_title && !is_header)
}

/// MATLAB's `Columns 1 through 7` or `Column 8`.
fn is_block_mark(row: &Row) -> bool {
    let is_numbered =
        row.cells.get(1).is_some_and(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
    matches!(&*row.cells[0], "Column" | "Columns") && is_numbered && row.cells.len() <= 4
}
