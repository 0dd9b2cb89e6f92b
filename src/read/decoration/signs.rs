//! Matrices written in `+` and `-`, as the catalogues keep Hadamard matrices. Weighing matrices also have `0`,
//! and some books write `1` and `-`.

use crate::number::parse::MINUS_SIGNS;
use itertools::Itertools;
use std::borrow::Cow;

/// No row of signs within the limit on a matrix is longer.
const MAX_LENGTH: usize = 4000;

/// Writes 1 and −1 for the signs. A lone line of signs is a rule, so it takes two in succession.
pub(super) fn spell_out(text: &str) -> Cow<'_, str> {
    if is_in_ones_and_dashes(text) {
        let line = |line: &str| if has_only(line, "10") { numbers(line) } else { line.into() };
        return text.lines().map(line).join("\n").into();
    }
    let filled = || text.lines().filter(|line| !line.trim().is_empty());
    let is_pair = |(upper, lower): (&str, &str)| {
        let has_plus = upper.contains('+') || lower.contains('+');
        has_plus && is_row(upper) && is_row(lower) && signs(upper).count() == signs(lower).count()
    };
    if let Some((upper, _)) = filled().tuple_windows().find(|&pair| is_pair(pair)) {
        let width = signs(upper).count();
        let is_underline = |line: &str| !line.contains(['+', '0']) && signs(line).count() != width;
        let line = |line: &str| {
            if is_row(line) && !is_underline(line) { numbers(line) } else { line.into() }
        };
        return text.lines().map(line).join("\n").into();
    }
    // One line may join the rows by `/` or `;`, or hold each in brackets.
    let Ok(line) = filled().exactly_one() else { return text.into() };
    let rows = line.split(['/', ';', ']']).filter(|row| signs(row).next().is_some());
    let are_signs = rows.clone().nth(1).is_some() && line.contains('+') && rows.clone().all(is_row);
    if are_signs { rows.map(numbers).join("; ").into() } else { text.into() }
}

/// Whether rows of `1` and `-` have a dash that can be no minus sign, and form a square.
fn is_in_ones_and_dashes(text: &str) -> bool {
    let rows = || text.lines().filter(|line| has_only(line, "10"));
    let has_bare_dash = |row: &str| {
        row.contains('1')
            && (row.trim_end().ends_with('-') || row.contains("--") || row.contains("- "))
    };
    let n = rows().take(MAX_LENGTH).count();
    n > 1 && rows().any(has_bare_dash) && rows().all(|row| signs(row).count() == n)
}

/// Whether a line is made of minus signs and of the `others`.
fn has_only(line: &str, others: &str) -> bool {
    let is_sign = |c| others.contains(c) || MINUS_SIGNS.contains(&c);
    line.len() <= MAX_LENGTH && signs(line).all(is_sign) && signs(line).next().is_some()
}

/// The characters of a line, without what may stand between and around signs.
fn signs(line: &str) -> impl Iterator<Item = char> {
    line.chars().filter(|&c| !c.is_whitespace() && !",;[]\"'".contains(c))
}

fn is_row(line: &str) -> bool {
    has_only(line, "+0")
}

fn numbers(line: &str) -> String {
    let number = |sign| match sign {
        '+' | '1' => "1",
        '0' => "0",
        _ => "-1",
    };
    signs(line).map(number).join(" ")
}
