//! A matrix on one line, with its rows joined by `/` or `;`, or after its sizes as FLINT prints it.

use super::table::{self, cells, marks};
use super::{Context, Line, Refusal, Result, Row, Setting, Slash, grid};
use crate::elimination::RationalMatrix;
use crate::number::parse::{is_rational, quoted};

/// The last line, if it is the only one, or if it joins rows and only titles come before it.
pub(super) fn position(lines: &[Line]) -> Option<usize> {
    let (last, titles) = lines.split_last()?;
    let is_title =
        |line: &Line| line.text.starts_with(char::is_alphabetic) && !line.text.contains([';', '/']);
    let joins = last.text.contains([';', '/']) && !last.text.starts_with(char::is_alphabetic);
    (titles.is_empty() || joins && titles.iter().all(is_title)).then_some(titles.len())
}

pub(super) fn read(line: Line, context: &mut Context) -> Result<RationalMatrix> {
    if let Some(rows) = after_sizes(line) {
        context.note("took the first two numbers for the size");
        return grid::matrix(rows, context);
    }
    let text = line.text.trim().trim_end_matches([';', '/']);
    let slash = context.options.slash;
    let joint = match slash {
        Some(Slash::Rows) => "/",
        None if text.contains(" / ") => " / ",
        _ if text.contains(';') => ";",
        None if text.contains('/') && !text.contains("//") => "/",
        _ => return table::read(&[line], None, context),
    };
    let parts: Vec<&str> =
        text.split(joint).map(str::trim).take(RationalMatrix::MAX_SIZE + 1).collect();
    let all_up_to =
        |top: u8| parts.iter().all(|part| part.bytes().all(|b| (b'0'..=top).contains(&b)));
    let are_bits = all_up_to(b'1');
    let may_be_fraction = slash.is_none() && is_rational(text);
    if may_be_fraction && !are_bits {
        let cause = format!("{} is ambiguous: one fraction, or two rows", quoted(text));
        return Err(Refusal::at_line(line.number, cause).asking(Setting::Slash));
    }
    let rows = if parts.len() > 1 && (are_bits || all_up_to(b'9') && joint == "/") {
        digit_rows(line.number, &parts)?
    } else {
        let lines: Vec<Line> = parts.iter().map(|&text| Line { text, ..line }).collect();
        let separator = cells::separator(&lines, context.options.decimal);
        let mut rows = cells::rows(&lines, separator)?;
        marks::normalise(&mut rows, separator, context)?;
        rows
    };
    grid::matrix(rows, context).map_err(|refusal| match joint {
        "/" if may_be_fraction => {
            refusal.followed_by("; this may be one fraction").asking(Setting::Slash)
        }
        "/" if slash.is_none() && text.contains([' ', ',']) => {
            refusal.followed_by(" (each `/` ends a row; with fractions, join the rows by `;`)")
        }
        ";" if slash.is_none() && text.contains('/') => {
            refusal.followed_by("; `/` may end a row").asking(Setting::Slash)
        }
        _ => refusal,
    })
}

/// The rows of `2 2  1 2 3 4`, where two blanks follow the sizes.
fn after_sizes(line: Line<'_>) -> Option<Vec<Row<'_>>> {
    let (sizes, entries) = line.text.trim().split_once("  ")?;
    let (rows, columns) = sizes.split_once(' ')?;
    let fits = |n: &usize| rows == columns && (1..=RationalMatrix::MAX_SIZE).contains(n);
    let n = rows.parse().ok().filter(fits)?;
    let cells: Vec<_> = entries.split(' ').map(Into::into).take(n * n + 1).collect();
    let row = |cells: &[_]| Row { line: line.number, cells: cells.to_vec() };
    let is_whole = cells.len() == n * n && entries.split(' ').all(is_rational);
    is_whole.then(|| cells.chunks(n).map(row).collect())
}

/// The rows of `110/011/101`, in which each digit is an entry.
fn digit_rows<'a>(line: usize, parts: &[&'a str]) -> Result<Vec<Row<'a>>> {
    let row = |part: &&'a str| match part.len() {
        length if length > RationalMatrix::MAX_SIZE => Err(Refusal::oversized(line)),
        length => Ok(Row { line, cells: (0..length).map(|j| part[j..=j].into()).collect() }),
    };
    parts.iter().map(row).collect()
}
