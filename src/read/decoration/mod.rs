//! What a terminal, an editor or a printer adds to numbers: colours, frames, rules and comments.
//!
//! Every line keeps its number, so that messages can point into the user's file.

mod maxima;
mod signs;

use super::grid::is_spreadsheet_error;
use std::borrow::Cow;

/// The text of a matrix in plain characters, with a number for each entry and a line for each row.
pub(super) fn strip(text: &str) -> String {
    // A row of signs looks like a rule, so it is spelled out before frames become rules.
    let text = signs::spell_out(text);
    maxima::flatten(&plain(&text)).into_owned()
}

/// `text` without escape sequences, and with ASCII in place of wide letters and of the lines of a box.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !text.contains('\x1b') && !text.contains('\\') {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '\x1b' => rest = after_escape(rest),
            // JSON may escape a slash, and pandas does.
            '\\' if rest.starts_with('/') => {}
            '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' => {}
            // After a digit the fraction belongs to a mixed number, which is left to be refused.
            _ if let Some(fraction) = vulgar_fraction(c)
                && !plain.ends_with(|before: char| before.is_ascii_digit())
                && !rest.starts_with(|after: char| after.is_ascii_digit()) =>
            {
                plain.push_str(fraction);
            }
            _ => plain.push(plain_character(c)),
        }
    }
    plain.into()
}

/// The text of a line that is all comment, or the fence of a block of code.
pub(crate) fn comment(line: &str) -> Option<&str> {
    let start = line.trim_start();
    let text = ["#", "%", "//", "```"].iter().find_map(|mark| start.strip_prefix(mark));
    text.filter(|_| !is_cell(start))
}

/// A line without the comment at its end.
pub(super) fn before_comment(line: &str) -> &str {
    let end = [" #", " %"].iter().filter_map(|mark| line.find(mark)).min();
    // In `5 % 2` the sign is no comment.
    let is_comment = |&end: &usize| {
        line[end..].contains(char::is_alphabetic)
            && !is_cell(&line[end + 1..])
            && !line.contains('"')
    };
    end.filter(is_comment).map_or(line, |end| &line[..end])
}

/// Whether a line is blank, an empty row of a spreadsheet, or a rule of a table.
pub(crate) fn is_filler(line: &str) -> bool {
    let only = |marks: &str| line.chars().all(|c| c.is_whitespace() || marks.contains(c));
    only(",;|\"")
        || only("-=+|:[]") && line.contains(['|', '+'])
        || only("-=") && (line.contains("---") || line.contains("==="))
        || maxima::is_spacer(line)
}

/// The errors of a spreadsheet are its entries, and `#,a,b` is its header. None of them starts a comment.
fn is_cell(text: &str) -> bool {
    let first = text.split([',', ';', '\t', ' ', '|']).next().unwrap_or_default();
    is_spreadsheet_error(first) || ["#,", "#;", "#\t"].iter().any(|start| text.starts_with(start))
}

/// What follows a terminal's escape sequence, given what follows its escape character.
fn after_escape(text: &str) -> &str {
    if let Some(control) = text.strip_prefix('[') {
        let rest = control.trim_start_matches(|c| ('\x20'..='\x3f').contains(&c));
        return rest.strip_prefix(|c: char| c.is_ascii_graphic()).unwrap_or(rest);
    }
    // `tput sgr0` also selects the usual character set.
    text.strip_prefix("(B").unwrap_or(text)
}

/// Word processors put these in place of what was typed.
fn vulgar_fraction(c: char) -> Option<&'static str> {
    let fractions = ["1/2", "1/4", "3/4", "1/3", "2/3", "1/8"];
    "½¼¾⅓⅔⅛".chars().zip(fractions).find(|&(glyph, _)| glyph == c).map(|(_, fraction)| fraction)
}

fn plain_character(c: char) -> char {
    match c {
        '！'..='～' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        '│' | '┃' | '║' | '┆' | '┇' | '┊' | '┋' | '╎' | '╏' => '|',
        '─' | '━' | '═' | '┄' | '┅' | '┈' | '┉' | '╌' | '╍' => '-',
        '\u{2500}'..='\u{257f}' => '+',
        // These are the pieces of tall brackets.
        '⎛'..='⎝' | '⎡'..='⎣' => '[',
        '⎞'..='⎠' | '⎤'..='⎦' => ']',
        '⎧'..='⎭' => ' ',
        _ => c,
    }
}
