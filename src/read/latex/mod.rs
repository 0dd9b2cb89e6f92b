//! LaTeX: the environments `matrix`, `pmatrix` and their like, `array` and `tabular`; and plain TeX's `\pmatrix{…}`.
//!
//! What touches an environment in its formula is either a factor, which is multiplied in, or is refused: `^{-1}`, `^T`.

mod cell;

use super::choice::{Candidate, choose};
use super::factor::Factor;
use super::table::{self, cells, marks};
use super::{Context, Line, Refusal, Result, Row, grid, refuse};
use crate::elimination::RationalMatrix;
use crate::number::parse::{self, quoted};
use cell::{LAYOUT, after_option, group, number, without};
use itertools::Itertools;
use std::ops::Range;

/// What ends the formula, or the side of an equation, in which an environment stands. Bars separate these.
const BOUNDARIES: &str =
    "=|$|\\[|\\]|\\(|\\)|\\\\|&|:|, |,\n|\n\n|\\quad|\\qquad|\\label|\\begin{|\\end{";

/// The brackets around an environment, and the commands that size them.
const DELIMITERS: &str =
    "\\left \\right \\bigl \\bigr \\Bigl \\Bigr \\lbrack \\rbrack \\det ( ) [ ] | ' \"";

/// What Maxima puts around an environment, so that plain TeX can also set it.
const MAXIMA_SWITCHES: [&str; 3] = [
    "\\ifx\\endpmatrix\\undefined\\pmatrix{\\else",
    "\\ifx\\endpmatrix\\undefined}\\else",
    "\\fi ",
];

const MAX_ENVIRONMENTS: usize = 1000;

pub(super) fn is_latex(lines: &[Line]) -> bool {
    let has = |mark| lines.iter().any(|line| line.text.contains(mark));
    has("\\begin{") || has("&") && (has("\\\\") || has("\\cr"))
}

pub(super) fn read(lines: &[Line], context: &mut Context) -> Result<RationalMatrix> {
    let source = Source::new(lines);
    let environments = source.environments()?;
    if environments.is_empty() && !source.text.contains("\\begin{") {
        return table::read_rows(source.rows(0, source.text.len())?, '&', context);
    }
    // The words around a formula may still say that it is over a finite field, or in thousands.
    let starts = [0].into_iter().chain(environments.iter().map(|found| found.end));
    let ends = environments.iter().map(|found| found.start).chain([source.text.len()]);
    for (start, end) in starts.zip(ends) {
        for (number, text) in (source.line_at(start)..).zip(source.text[start..end].lines()) {
            context.check_aside(number, &text.replace("\\times", ""))?;
        }
    }
    let candidates = environments.iter().map(|found| {
        let body = &source.text[found.body.clone()];
        Candidate {
            name: source.name_before(found.start),
            line: Some(source.line_at(found.start)),
            is_matrix: body.contains('&') && body.contains("\\\\"),
            read: Box::new(|context: &mut Context| source.matrix(found, context)),
        }
    });
    choose(&candidates.collect::<Vec<_>>(), context)
}

/// The matrix of a formula. Only an empty corner marks its first row and column as labels.
fn entries(mut rows: Vec<Row>, context: &mut Context) -> Result<RationalMatrix> {
    let has_labels = context.options.header.is_some() || context.options.index.is_some();
    if has_labels || rows.first().is_some_and(|row| row.cells[0].is_empty()) {
        return table::read_rows(rows, '&', context);
    }
    marks::normalise(&mut rows, '&', context)?;
    grid::matrix(rows, context)
}

/// The text without comments.
struct Source {
    text: String,
    /// Where each line starts in `text`, and its number in the input.
    lines: Vec<(usize, usize)>,
}

/// The places in the source of an environment, and of its rows.
struct Environment {
    /// Whether it is a table, which may have labels. In a formula, a letter is an entry.
    is_table: bool,
    start: usize,
    body: Range<usize>,
    end: usize,
}

impl Source {
    fn new(input: &[Line]) -> Self {
        // Python shows a string with each backslash doubled.
        let is_escaped = input.iter().any(|line| line.text.contains("\\\\begin{"));
        let mut source = Self { text: String::new(), lines: vec![] };
        for line in input {
            if source.lines.last().is_some_and(|&(_, above)| above + 1 < line.number) {
                source.text.push('\n');
            }
            source.lines.push((source.text.len(), line.number));
            let mut marks = line.text.match_indices('%').map(|(at, _)| at);
            let comment = marks.find(|&at| !line.text[..at].ends_with('\\'));
            let code = &line.text[..comment.unwrap_or(line.text.len())];
            if !code.starts_with("```") {
                source.text += &if is_escaped { code.replace("\\\\", "\\") } else { code.into() };
            }
            source.text.push('\n');
        }
        // Blanks keep every place in the text where it is.
        for switch in MAXIMA_SWITCHES {
            source.text = source.text.replace(switch, &" ".repeat(switch.len()));
        }
        // Plain TeX ends a row with `\cr`.
        source.text = source.text.replace("\\cr", "\\\\ ");
        source
    }

    fn line_at(&self, place: usize) -> usize {
        let after = self.lines.partition_point(|&(start, _)| start <= place);
        self.lines.get(after.saturating_sub(1)).map_or(1, |&(_, number)| number)
    }

    fn environments(&self) -> Result<Vec<Environment>> {
        let mut found: Vec<Environment> = vec![];
        for (start, _) in self.text.match_indices('\\') {
            let rest = &self.text[start + 1..];
            let is_plain_tex = rest.starts_with("pmatrix") || rest.starts_with("matrix");
            let Some(rest) = rest.strip_prefix("begin{").or(is_plain_tex.then_some(rest)) else {
                continue;
            };
            let name = rest.split(|c: char| !c.is_ascii_alphabetic() && c != '*').next();
            let (name, rest) = rest.split_at(name.map_or(0, str::len));
            let has_columns = matches!(name, "array" | "tabular" | "longtable");
            let opening = rest.trim_start().strip_prefix(if is_plain_tex { '{' } else { '}' });
            let is_matrix = has_columns || name.to_lowercase().contains("matrix");
            let Some(mut body) = opening.filter(|_| is_matrix) else { continue };
            let line = self.line_at(start);
            if found.last().is_some_and(|outer| start < outer.end) {
                refuse!(line, "one matrix stands inside another; write out the blocks");
            }
            if found.len() == MAX_ENVIRONMENTS {
                refuse!(line, "there are more than 1,000 matrices; give one");
            }
            if has_columns || name.ends_with('*') {
                body = after_option(body);
            }
            if has_columns {
                body = group(body).map_or(body, |(_, rest)| rest);
            }
            let (close, length) = if is_plain_tex {
                ("}".to_owned(), group(rest).map(|(inside, _)| inside.len()))
            } else {
                let close = format!("\\end{{{name}}}");
                (close.clone(), body.find(&close))
            };
            let Some(length) = length else { refuse!(line, "{} is missing", quoted(&close)) };
            let body_start = self.text.len() - body.len();
            let body = body_start..body_start + length;
            let is_table = matches!(name, "tabular" | "longtable");
            found.push(Environment { is_table, start, end: body.end + close.len(), body });
        }
        Ok(found)
    }

    /// The `A` of `A = \begin{…}`.
    fn name_before(&self, start: usize) -> Option<&str> {
        let (left, between) = self.text[..start].rsplit_once('=')?;
        let name = left.trim_end_matches([' ', '&']).rsplit([' ', '\n', '$', '[', '(']).next()?;
        Some(name).filter(|name| !name.is_empty() && !between.contains("\\end{"))
    }

    fn matrix(&self, found: &Environment, context: &mut Context) -> Result<RationalMatrix> {
        let rows = self.rows(found.body.start, found.body.end)?;
        if found.is_table {
            return table::read_rows(rows, '&', context);
        }
        let refuse = |place, text: &str| {
            let cause = format!("{} beside the matrix is not understood", quoted(text));
            Refusal::at_line(self.line_at(place), cause + "; give the entries themselves")
        };
        let behind = bare(until_boundary(&self.text[found.end..]));
        let behind = behind.trim_matches(['.', ',', ';']);
        if !behind.is_empty() && !is_prose(behind) {
            return Err(refuse(found.end, behind));
        }
        let matrix = entries(rows, context)?;

        let front = since_boundary(&self.text[..found.start]);
        let front = front.lines().skip_while(|line| is_prose(line.trim())).join(" ");
        let front = bare(&front);
        let factor = match front.trim_end_matches("\\cdot").trim_end_matches("\\times").trim() {
            "" => return Ok(matrix),
            "-" => "-1".to_owned(),
            factor => number(factor),
        };
        let value = parse::rational(&factor).map_err(|_| refuse(found.start, &front))?;
        Factor { line: self.line_at(found.start), value }.apply(&matrix, context)
    }

    fn rows(&self, start: usize, end: usize) -> Result<Vec<Row<'static>>> {
        let mut rows = vec![];
        let mut place = start;
        for text in self.text[start..end].split("\\\\") {
            let line = self.line_at(place + text.len() - text.trim_start().len());
            place += text.len() + 2;
            // `\\[2pt]` adds space below a row.
            let text = if text.starts_with('[') { after_option(text) } else { text };
            let cells: Vec<_> =
                text.split('&').take(cells::MAX_WIDTH).map(|cell| number(cell).into()).collect();
            if rows.len() == cells::MAX_WIDTH || cells.len() == cells::MAX_WIDTH {
                return Err(Refusal::oversized(line));
            }
            if cells != [""] {
                rows.push(Row { line, cells });
            }
        }
        Ok(rows)
    }
}

/// What stands beside an environment, without layout and brackets. A prime is a transposition, unless it is a quote.
fn bare(text: &str) -> String {
    let is_quote = text.trim_end().ends_with("]'") && text.contains("\\right")
        || text.trim_start().starts_with("'\\");
    let text = if is_quote { text.to_owned() } else { text.replace('\'', "′") };
    without(&without(&text, LAYOUT), DELIMITERS).trim().into()
}

/// Whether text starts with a word and has no mathematics in it.
fn is_prose(text: &str) -> bool {
    let first_word = text.chars().take_while(|c| c.is_alphabetic()).count();
    (first_word > 2 || text.contains(' ') && first_word > 0)
        && !text.contains(['\\', '^', '+', '*', '/'])
}

fn until_boundary(text: &str) -> &str {
    &text[..BOUNDARIES.split('|').filter_map(|mark| text.find(mark)).min().unwrap_or(text.len())]
}

fn since_boundary(text: &str) -> &str {
    let ends =
        BOUNDARIES.split('|').filter_map(|mark| Some((text.rfind(mark)? + mark.len(), mark)));
    match ends.max() {
        // The name of an environment such as `equation` belongs to the boundary. A matrix before this one does not.
        Some((end, "\\begin{" | "\\label")) => {
            after_option(text[end..].split_once('}').map_or("", |(_, rest)| rest))
        }
        Some((end, _)) => &text[end..],
        None => text,
    }
}
