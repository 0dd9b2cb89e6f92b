//! The lines that matter: no comments, no prompts, and no `A =` in front.

use super::calls::is_constructor;
use super::options::{at_line, oversized};
use crate::Result;
use crate::number::parse::quoted;
use crate::number::parse::{MINUS_SIGNS, is_rational};

/// Enough for 500×500 entries on a line each.
const MAX_LINES: usize = 300_000;
const PROMPTS: [&str; 6] = [">>>", ">>", "> ", "julia>", "sage:", "octave:"];

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// From 1.
    pub number: usize,
    pub text: &'a str,
}

pub(super) fn lines(text: &str) -> Result<Vec<Line<'_>>> {
    let (mut output, mut typed) = (vec![], vec![]);
    for (number, text) in (1..).zip(text.lines()) {
        check_octave_type(number, text)?;
        let text = without_comment(text);
        let (list, text) = match after_prompt(text.trim_start()) {
            Some(command) => (&mut typed, command),
            None => (&mut output, text),
        };
        let text = after_assignment(text);
        // Empty rows of a spreadsheet, and the rules of a Markdown table or a subdivided Sage matrix.
        let only = |marks: &str| text.chars().all(|c| c.is_whitespace() || marks.contains(c));
        let rule =
            text.contains(['|', '+']) && only("-=+|:[]") || only("-=") && text.contains("---");
        if !(only(",;|\"") || rule) {
            list.push(Line { number, text });
        }
        if list.len() > MAX_LINES {
            return Err(oversized(number));
        }
    }
    // A pasted session means the matrix that it printed, or else the one that was typed.
    Ok(if output.is_empty() { typed } else { output })
}

/// Octave's other types list their entries in ways that could pass for a table.
fn check_octave_type(number: usize, text: &str) -> Result<()> {
    let kind = text.strip_prefix("# type: ").unwrap_or_default().trim();
    if kind.ends_with(" matrix") && !matches!(kind, "float matrix" | "global matrix") {
        let advice = "is not read; save full(double(A)) instead";
        return Err(at_line(number, format_args!("Octave's {} {advice}", quoted(kind))));
    }
    Ok(())
}

fn without_comment(text: &str) -> &str {
    // `#N/A` and `#DIV/0!` are a spreadsheet's entries, and `#,a,b` is its header.
    let start = text.trim_start();
    let cell = ["#N/A", "#DIV", "#REF", "#VALUE", "#NUM", "#NAME", "#,", "#;", "#\t"];
    let is_cell = |text: &str| cell.iter().any(|cell| text.starts_with(cell));
    if start.starts_with(['#', '%']) && !is_cell(start)
        || start.starts_with("//")
        || start.starts_with("```")
    {
        return "";
    }
    let end = [" #", " %"].iter().filter_map(|mark| text.find(mark)).min();
    // In `5 % 2` the sign is no comment.
    let words = |&end: &usize| {
        text[end..].contains(char::is_alphabetic)
            && !is_cell(&text[end + 1..])
            && !text.contains('"')
    };
    end.filter(words).map_or(text, |end| &text[..end])
}

fn after_prompt(text: &str) -> Option<&str> {
    if text.starts_with("In[") || text.starts_with("In [") {
        return text.split_once("]:").map(|(_, rest)| rest.trim_start_matches('='));
    }
    PROMPTS.iter().find_map(|prompt| text.strip_prefix(prompt))
}

/// Drops `A =`, `A <-`, `A :=`, `A:`, `Out[1]=` and `Out[1]:`.
fn after_assignment(text: &str) -> &str {
    let start = text.trim_start();
    if start.starts_with("Out[") {
        return start.split_once(['=', ':']).map_or(text, |(_, rest)| rest);
    }
    let rest = start.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '.');
    let (name, rest) = (&start[..start.len() - rest.len()], rest.trim_start());
    let value = ["=", "<-", ":="].iter().find_map(|sign| rest.strip_prefix(sign));
    let value = value.or_else(|| rest.strip_prefix(':').filter(|value| opens(value)));
    // These continue a call, or declare a separator.
    let keywords = ["sep", "dim", "dimnames", "nrow", "ncol", "byrow", "dtype", "shape", "sparse"];
    let named = name.starts_with(char::is_alphabetic) && !keywords.contains(&name);
    value.filter(|_| named).unwrap_or(text)
}

/// The line that opens a matrix in brackets, if only titles come before it.
pub(super) fn start_of_brackets(lines: &[Line]) -> Option<usize> {
    let numeric = |line: &Line| {
        line.text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).all(is_rational)
    };
    lines.iter().take(100).take_while(|line| !numeric(line)).position(|line| opens(line.text))
}

fn opens(text: &str) -> bool {
    let text = text.trim();
    let Some((name, inside)) = text.split_once(['[', '(', '{']) else { return false };
    let inside = inside.trim_start();
    let data = inside.is_empty()
        || inside.starts_with(|c: char| c.is_ascii_digit() || "[({\"'.+]".contains(c))
        || inside.starts_with(MINUS_SIGNS)
        || inside.split_once('(').is_some_and(|(call, _)| is_constructor(call))
        || ["True", "False", "true", "false"].iter().any(|word| inside.starts_with(word));
    // R prints `[1,]` before a row.
    let label = inside.split_once(",]").is_some_and(|(row, _)| row.parse::<u32>().is_ok());
    if name.is_empty() { data && !label } else { is_constructor(name) && !text.ends_with(':') }
}
