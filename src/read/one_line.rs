//! A matrix on one line, with its rows joined by `/` or `;`.

use super::grid::{self, Row};
use super::options::{Reader, Slash, at_line, oversized};
use super::source::Line;
use super::{cells, marks, table};
use crate::elimination::RationalMatrix;
use crate::number::parse::is_rational;
use crate::number::parse::quoted;
use crate::{Error, Result};

/// The last line, if it is the only one, or if it joins rows and only titles come before it.
pub(super) fn position(lines: &[Line]) -> Option<usize> {
    let (last, titles) = lines.split_last()?;
    let is_title =
        |line: &Line| line.text.starts_with(char::is_alphabetic) && !line.text.contains([';', '/']);
    let joins = last.text.contains([';', '/']) && !last.text.starts_with(char::is_alphabetic);
    (titles.is_empty() || joins && titles.iter().all(is_title)).then_some(titles.len())
}

pub(super) fn read(line: Line, reader: &mut Reader) -> Result<RationalMatrix> {
    let text = line.text.trim().trim_end_matches([';', '/']);
    let slash = reader.options.slash;
    let joint = match slash {
        Some(Slash::Rows) => "/",
        None if text.contains(" / ") => " / ",
        _ if text.contains(';') => ";",
        None if text.contains('/') && !text.contains("//") => "/",
        _ => return table::read(&[line], reader),
    };
    let parts: Vec<&str> =
        text.split(joint).map(str::trim).take(RationalMatrix::MAX_SIZE + 1).collect();
    let digits = |top: u8| parts.iter().all(|part| part.bytes().all(|b| (b'0'..=top).contains(&b)));
    let (bits, fraction) = (digits(b'1'), slash.is_none() && is_rational(text));
    if fraction && !bits {
        let cause = format!("{} is ambiguous: one fraction, or two rows", quoted(text));
        return Err(at_line(line.number, cause + "; say --slash fraction or --slash rows"));
    }
    let rows = if parts.len() > 1 && (bits || digits(b'9') && joint == "/") {
        digit_rows(line.number, &parts)?
    } else {
        let lines: Vec<Line> = parts.iter().map(|&text| Line { text, ..line }).collect();
        let separator = cells::separator(&lines, reader.options.decimal);
        let mut rows = cells::rows(&lines, separator)?;
        marks::normalise(&mut rows, separator, reader)?;
        rows
    };
    grid::matrix(rows, reader).map_err(|error| match joint {
        "/" if fraction => Error::Input(format!("{error}; for one fraction, say --slash fraction")),
        "/" if slash.is_none() && text.contains([' ', ',']) => Error::Input(format!(
            "{error} (each `/` ends a row; with fractions, join the rows by `;`)"
        )),
        ";" if slash.is_none() && text.contains('/') => {
            Error::Input(format!("{error}; if `/` ends a row, say --slash rows"))
        }
        _ => error,
    })
}

/// Each digit is an entry.
fn digit_rows<'a>(line: usize, parts: &[&'a str]) -> Result<Vec<Row<'a>>> {
    let row = |part: &&'a str| match part.len() {
        length if length > RationalMatrix::MAX_SIZE => Err(oversized(line)),
        length => Ok(Row { line, cells: (0..length).map(|j| part[j..=j].into()).collect() }),
    };
    parts.iter().map(row).collect()
}
