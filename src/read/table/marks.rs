//! Decimal commas, and marks that group thousands.

use crate::number::parse::{MINUS_SIGNS, is_rational, quoted};
use crate::read::{Context, DecimalMark, Refusal, Result, Row, Setting, refuse};

/// Longer cells are past the limit on a number, whatever their marks.
const MAX_LENGTH: usize = 30_000;
/// Marks that can only group thousands.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Whether a cell is a number once its commas and groups are understood.
pub(super) fn is_marked_number(cell: &str) -> bool {
    // A plain space more often separates two entries.
    !cell.trim_end_matches(" %").contains(' ')
        && [DecimalMark::Point, DecimalMark::Comma].iter().any(|&m| plain(cell, m).is_some())
}

/// The cell with a decimal point and no groups, if it is a number under `mark`.
fn plain(cell: &str, mark: DecimalMark) -> Option<String> {
    if cell.len() > MAX_LENGTH {
        return None;
    }
    if let Some(percent) = cell.strip_suffix('%').filter(|number| !number.contains('%')) {
        return plain(percent.trim_end(), mark).map(|number| number + "%");
    }
    // Accounting programs put the sign last.
    let is_size = |size: &&str| size.starts_with(char::is_numeric) && !size.contains('-');
    if let Some(size) = cell.strip_suffix('-').filter(is_size) {
        return plain(size, mark).map(|size| format!("-{size}"));
    }
    let (point, other) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = cell.split_at(cell.find(point).unwrap_or(cell.len()));
    let groups: Vec<&str> = whole.split(|c| c == other || GROUPING.contains(&c)).collect();
    let are_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let head = groups[0].trim_start_matches(MINUS_SIGNS).trim_start_matches('+');
    let is_grouped = (1..=3).contains(&head.len())
        && are_digits(head)
        && !head.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3 && are_digits(group));
    // The commas of `1, 2, 3` are no decimal marks.
    let is_dangling = cell.starts_with(',') || cell.ends_with(',');
    let text = groups.concat() + &fraction.replacen(point, ".", 1);
    ((groups.len() == 1 || is_grouped) && !is_dangling && is_rational(&text)).then_some(text)
}

/// Rewrites every entry with a decimal point. One table has one decimal mark.
pub(in crate::read) fn normalise(
    rows: &mut [Row],
    separator: char,
    context: &mut Context,
) -> Result<()> {
    let mark = match context.options.decimal {
        Some(mark) => mark,
        None => detect(rows, separator)?,
    };
    if mark == DecimalMark::Comma && context.options.decimal.is_none() {
        context.note("read the comma as the decimal mark");
    }
    for row in rows {
        for cell in &mut row.cells {
            match plain(cell, mark) {
                Some(text) => *cell = text.into(),
                None if is_marked_number(cell) => {
                    let name = if mark == DecimalMark::Point { "point" } else { "comma" };
                    let cause = format!("{} is no number with a decimal {name}", quoted(cell));
                    refuse!(row.line, "{cause}; use one decimal mark throughout");
                }
                None if is_in_parentheses(cell) => {
                    let doubt = "accountants mean a negative number; write it with its sign";
                    refuse!(row.line, "{} is ambiguous: {doubt}", quoted(cell));
                }
                None => {}
            }
        }
    }
    Ok(())
}

fn is_in_parentheses(cell: &str) -> bool {
    cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).is_some_and(is_marked_number)
}

fn detect(rows: &[Row], separator: char) -> Result<DecimalMark> {
    let mut doubt = None;
    for row in rows {
        for cell in row.cells.iter().filter(|cell| cell.contains(['.', ','])) {
            match (plain(cell, DecimalMark::Point), plain(cell, DecimalMark::Comma)) {
                (Some(_), None) => return Ok(DecimalMark::Point),
                (None, Some(_)) => return Ok(DecimalMark::Comma),
                // `1.234` is in doubt only between semicolons, the separator of those who write decimal commas.
                (Some(point), Some(comma)) if cell.contains(',') || separator == ';' => {
                    doubt.get_or_insert_with(|| {
                        let cause = format!("{} is ambiguous: {point} or {comma}", quoted(cell));
                        Refusal::at_line(row.line, cause).asking(Setting::Decimal)
                    });
                }
                _ => {}
            }
        }
    }
    doubt.map_or(Ok(DecimalMark::Point), Err)
}
