//! Matrices written in `+` and `-`, as the catalogues keep Hadamard matrices. Weighing matrices also have `0`.

use crate::number::parse::MINUS_SIGNS;
use itertools::Itertools;
use std::borrow::Cow;

/// No row of signs within the limit on a matrix is longer.
const MAX_LENGTH: usize = 4000;

/// Writes 1 and −1 for the signs. A lone line of signs is a rule, so it takes two in succession.
pub(super) fn spell_out(text: &str) -> Cow<'_, str> {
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
    match filled().exactly_one().map(|line| line.split(['/', ';'])) {
        Ok(rows) if text.contains(['/', ';']) && text.contains('+') && rows.clone().all(is_row) => {
            rows.map(numbers).join("; ").into()
        }
        _ => text.into(),
    }
}

/// The characters of a line, without what may stand between and around signs.
fn signs(line: &str) -> impl Iterator<Item = char> {
    line.chars().filter(|&c| !c.is_whitespace() && !",;[]\"'".contains(c))
}

fn is_row(line: &str) -> bool {
    let is_sign = |c| c == '+' || c == '0' || MINUS_SIGNS.contains(&c);
    line.len() <= MAX_LENGTH && signs(line).all(is_sign) && signs(line).next().is_some()
}

fn numbers(line: &str) -> String {
    let number = |sign| match sign {
        '+' => "1",
        '0' => "0",
        _ => "-1",
    };
    signs(line).map(number).join(" ")
}
