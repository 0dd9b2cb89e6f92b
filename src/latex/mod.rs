//! Tables as LaTeX that needs no package and fits the text block of a 10-point `article`.
//!
//! `cell.rs` sets one value and estimates its width. This file splits a table that is too wide into parts, and
//! `page.rs` folds each part that is too long.

mod cell;
mod page;

use crate::Error;
use crate::number::grouped;
use cell::{Line, Style};
use page::{Column, Font, PAGE_WIDTH};
use std::io::{self, Write};

/// The most rows of a list, which can already fill hundreds of pages.
const MAX_LIST_ROWS: u64 = 5000;

/// The first column identifies a row, together with the columns of these names that directly follow it.
const KEY_NAMES: [&str; 4] = ["p", "n", "k", "ones"];

/// The columns that hold 0/1 matrices. Only the name tells the matrix `10/11` from a fraction.
const MATRIX_NAMES: [&str; 4] = ["matrix", "witness", "bordered", "example"];

/// No cell is broken into lines that are narrower than this, in points.
const MIN_LINE_WIDTH: f64 = 40.0;

/// One or more `tabular`s with these cells. Each row must be as long as the header.
pub(crate) fn table(header: &[String], rows: &[Vec<String>]) -> String {
    let has_values = |&at: &usize| rows.is_empty() || rows.iter().any(|row| !row[at].is_empty());
    let shown: Vec<_> = (0..header.len()).filter(has_values).collect();
    if shown.is_empty() {
        return String::new();
    }
    let is_key = |&&at: &&usize| KEY_NAMES.contains(&header[at].as_str());
    let key_count = 1 + shown[1..].iter().take_while(is_key).count();
    let matrix_count = header.iter().filter(|name| MATRIX_NAMES.contains(&name.as_str())).count();
    let column = |at: usize, line_width: f64| {
        let style = match header[at].as_str() {
            "name" => Style::Code,
            name if !MATRIX_NAMES.contains(&name) => Style::Value,
            // Several matrices fit side by side only if each is set as a square.
            _ if matrix_count > 1 => Style::Square,
            _ => Style::Code,
        };
        let texts = || rows.iter().map(|row| row[at].as_str());
        let cells: Vec<_> = texts().map(|text| cell::lines(text, style, line_width)).collect();
        let is_broken = cells.iter().any(|lines| lines.len() > 1);
        let is_left_aligned = style != Style::Value || is_broken || texts().any(cell::is_decimal);
        Column { heading: cell::heading(&header[at]), cells, is_left_aligned }
    };

    let mut columns: Vec<_> = shown.iter().map(|&at| column(at, f64::INFINITY)).collect();
    let fits_normal = width(&columns, Font::NORMAL) <= PAGE_WIDTH;
    let fonts = if fits_normal { &[Font::NORMAL, Font::SMALL][..] } else { &[Font::SMALL] };
    if let Some(line_width) = line_width(&columns, key_count) {
        columns = shown.iter().map(|&at| column(at, line_width)).collect();
    }
    let parts = split(&columns, key_count);
    let tabulars: Vec<_> = parts.iter().flat_map(|part| page::tabulars(part, fonts)).collect();
    tabulars.join("\n\\medskip\n")
}

/// Writes a list of `length` rows, which `write_csv` gives as CSV with a header. A list past the limit is refused
/// before any of it is made, with an I/O error that wraps [`Error::Input`].
pub(crate) fn write_list(
    length: u64,
    out: &mut dyn Write,
    write_csv: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if length > MAX_LIST_ROWS {
        return Err(io::Error::other(Error::Input(format!(
            "a list in LaTeX has at most {} rows, and this one has {}; shorten it, or choose csv",
            grouped(MAX_LIST_ROWS),
            grouped(length)
        ))));
    }
    let mut bytes = Vec::new();
    write_csv(&mut bytes)?;
    let mut reader = csv::Reader::from_reader(&bytes[..]);
    let header: Vec<_> = reader.headers()?.iter().map(str::to_owned).collect();
    let rows: Vec<Vec<String>> = reader.deserialize().collect::<Result<_, _>>()?;
    out.write_all(table(&header, &rows).as_bytes())?;
    out.flush()
}

/// Each line of `text` as a comment. Any control character ends a line, since TeX may take it for the end of one.
pub fn comment(text: &str) -> String {
    let lines = text.split(char::is_control).filter(|line| !line.is_empty());
    lines.map(|line| format!("% {line}\n")).collect()
}

fn width<'a>(columns: impl IntoIterator<Item = &'a Column>, font: Font) -> f64 {
    columns.into_iter().map(|column| font.column_width(column.lines())).sum()
}

/// The width at which cells must be broken so that the keys and any one other column fit, if any must be.
fn line_width(columns: &[Column], key_count: usize) -> Option<f64> {
    let widths: Vec<_> = columns.iter().map(|column| Line::widest(column.lines())).collect();
    let fits = |limit: f64| {
        let width = |at: usize| widths[at].min(limit).max(columns[at].heading.width);
        let keys: f64 = (0..key_count).map(width).sum();
        let widest_other = (key_count..columns.len()).map(width).fold(0.0, f64::max);
        let padding = Font::SMALL.padding * (key_count + 1) as f64;
        (keys + widest_other) * Font::SMALL.scale + padding <= PAGE_WIDTH
    };
    if fits(f64::INFINITY) {
        return None;
    }
    let mut limit = PAGE_WIDTH / Font::SMALL.scale;
    while limit > MIN_LINE_WIDTH && !fits(limit) {
        limit -= 1.0;
    }
    Some(limit)
}

/// Splits the columns into parts that fit the width of the page. Each part begins with the keys.
fn split(columns: &[Column], key_count: usize) -> Vec<Vec<&Column>> {
    let (keys, others) = columns.split_at(key_count);
    let mut parts = Vec::new();
    let mut part: Vec<_> = keys.iter().collect();
    for column in others {
        let new_width = width(part.iter().copied().chain([column]), Font::SMALL);
        if new_width > PAGE_WIDTH && part.len() > key_count {
            parts.push(std::mem::replace(&mut part, keys.iter().collect()));
        }
        part.push(column);
    }
    parts.push(part);
    parts
}
