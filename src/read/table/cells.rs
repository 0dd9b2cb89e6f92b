//! Finding the separator of a table, and cutting its lines into cells.

use super::marks::is_marked_number;
use crate::read::grid::{Row, is_entry};
use crate::read::{DecimalMark, Line, Refusal, Result};

/// In order of preference. A space stands for any run of blanks.
pub(in crate::read) const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// Room for labels and empty columns beside 500×500 entries.
pub(in crate::read) const MAX_WIDTH: usize = 1100;
const MAX_CELLS: usize = 600_000;

/// Whether a cell is an entry, with either decimal mark.
pub(in crate::read) fn is_value(cell: &str) -> bool {
    is_entry(cell) || is_marked_number(cell)
}

/// The separator that leaves the most digits inside numbers, and then the most numbers.
pub(in crate::read) fn separator(lines: &[Line], decimal: Option<DecimalMark>) -> char {
    let sample = || lines.iter().take(12).chain(lines.iter().rev().take(12));
    let score = |&separator: &char| {
        let cells = sample().flat_map(|line| split(line.text, separator));
        let values: Vec<&str> = cells.filter(|cell| is_value(cell)).collect();
        let digits = values.iter().flat_map(|cell| cell.bytes()).filter(u8::is_ascii_digit).count();
        // With decimal commas, a comma separates only where nothing else can.
        (digits, separator != ',' || decimal != Some(DecimalMark::Comma), values.len())
    };
    let present = |&separator: &char| {
        separator == ' '
            || lines.last().into_iter().chain(sample()).any(|l| l.text.contains(separator))
    };
    SEPARATORS.into_iter().rev().filter(present).max_by_key(score).unwrap_or(' ')
}

/// The rows, without their empty margins on the left and on the right.
pub(in crate::read) fn rows<'a>(lines: &[Line<'a>], separator: char) -> Result<Vec<Row<'a>>> {
    let mut rows = vec![];
    let mut total = 0;
    // The most cells, empty ones included, that a line with a number has.
    let mut columns = 0;
    for line in lines {
        let mut cells = split(line.text, separator);
        total += cells.len();
        if cells.len() > MAX_WIDTH || total > MAX_CELLS {
            return Err(Refusal::oversized(line.number));
        }
        if cells.iter().any(|cell| is_value(cell)) {
            columns = columns.max(cells.len());
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        let cells: Vec<_> = cells.into_iter().map(Into::into).collect();
        rows.extend((!cells.is_empty()).then_some(Row { line: line.number, cells }));
    }
    // A line that has more commas than any line of numbers is a sentence. Tabs at the end of a line are not counted.
    let is_sentence = |row: &Row| row.cells.len() > columns && separator.is_ascii_punctuation();
    for row in rows.iter_mut().filter(|row| is_sentence(row)) {
        row.cells = vec![row.cells.join(", ").into()];
    }
    let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    let numeric = rows.iter().filter(|row| row.cells.iter().any(|cell| is_value(cell)));
    let margin = numeric.map(indent).min().unwrap_or(0);
    for row in &mut rows {
        row.cells.drain(..margin.min(indent(row)));
    }
    Ok(rows)
}

/// Trimmed and unquoted cells, up to one more than the limit.
pub(in crate::read) fn split(text: &str, separator: char) -> Vec<&str> {
    let by_blanks = separator == ' ';
    let text = if separator != ';' { text.trim_end().trim_end_matches(';') } else { text };
    // Bars that do not separate the cells may frame them.
    let text = inside_frame(text).filter(|_| separator != '|').unwrap_or(text);
    let mut inside_quotes = false;
    let cuts = |c: char| {
        inside_quotes ^= c == '"';
        !inside_quotes && if by_blanks { c.is_whitespace() } else { c == separator }
    };
    let cells = text.split(cuts).filter(|cell| !(by_blanks && matches!(*cell, "" | "|")));
    cells.take(MAX_WIDTH + 1).map(unquoted).collect()
}

/// What stands between the bars of a row, or between corners, which have become `+`.
fn inside_frame(row: &str) -> Option<&str> {
    let row = row.trim();
    // Macaulay2 may print a degree in front.
    let row =
        row.strip_prefix('{').and_then(|rest| rest.split_once("} ")).map_or(row, |(_, rest)| rest);
    let between = |left, right| row.strip_prefix(left)?.strip_suffix(right);
    between("|", "|").or_else(|| between("+ ", " +"))
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    let inside = |quote| cell.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).map_or(cell, str::trim)
}
