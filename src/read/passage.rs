//! One matrix with its titles: which format it is in.

use super::brackets::{calls, lists, syntax};
use super::factor::Factor;
use super::table::{self, cells};
use super::{Context, Line, Result, decoration, latex, numbered_lines, one_line, refuse};
use crate::elimination::RationalMatrix;
use crate::number::parse::{MINUS_SIGNS, is_rational, quoted};

/// The most lines that may stand above a matrix.
const MAX_TITLES: usize = 100;

/// Reads `lines`, none of which is blank or a comment.
pub(super) fn read(lines: &[Line], context: &mut Context) -> Result<RationalMatrix> {
    if latex::is_latex(lines) {
        return latex::read(lines, context);
    }
    if let Some(line) = lines.iter().take(MAX_TITLES).find(|line| is_sparse_entry(line.text)) {
        let advice = "print the dense matrix, or save it as Matrix Market";
        refuse!(line.number, "this prints a sparse matrix as a list of coordinates; {advice}");
    }
    let in_call = |line: &Line| Some((line.number, quoted(call(line.text)?)));
    if let Some((line, name)) = above_numbers(lines).find_map(in_call) {
        refuse!(line, "the numbers stand in a call of {name}; give the matrix itself");
    }
    let is_matrix = |line: &Line| {
        line.text.split('/').count() > 2 && !line.text.contains([' ', ',', ';', '\t', '|'])
    };
    if lines.len() > 1 && lines.iter().all(is_matrix) {
        refuse!(lines[1].number, "there are several matrices, one on each line; give one");
    }
    with_factor(lines, context, &|lines, context| {
        let brackets = above_numbers(lines).position(|line| opens(line.text));
        let Some(start) = brackets.or_else(|| one_line::position(lines)) else {
            return table::read(lines, None, context);
        };
        for title in &lines[..start] {
            context.skip_title(title.number, title.text)?;
        }
        match brackets {
            Some(_) => lists::read(&syntax::parse(&lines[start..])?, context),
            None => one_line::read(lines[start], context),
        }
    })
}

/// Reads a sheet of a workbook, given as lines with tabs between their cells.
pub(super) fn read_sheet(text: &str, context: &mut Context) -> Result<RationalMatrix> {
    context.in_workbook = true;
    let mut lines = vec![];
    for line in numbered_lines(text).filter(|line| !line.text.trim().is_empty()) {
        match decoration::comment(line.text) {
            Some(comment) => context.check_aside(line.number, comment)?,
            None => lines.push(line),
        }
    }
    with_factor(&lines, context, &|lines, context| table::read(lines, Some('\t'), context))
}

/// Whether at least two lines hold at least two numbers each.
pub(super) fn has_rows_of_numbers<'a>(lines: impl Iterator<Item = Line<'a>>) -> bool {
    lines.filter(|line| numbers_in(line.text).nth(1).is_some()).nth(1).is_some()
}

/// The words of `text` that could be entries.
pub(super) fn numbers_in(text: &str) -> impl Iterator<Item = &str> {
    let is_gap = |c: char| c.is_whitespace() || ",;|&[](){}\"".contains(c);
    text.split(is_gap).filter(|word| cells::is_value(word))
}

/// Whether a line opens a matrix in brackets.
pub(super) fn opens(text: &str) -> bool {
    let text = text.trim();
    let Some((name, inside)) = text.split_once(['[', '(', '{']) else { return false };
    if !name.is_empty() {
        return calls::is_constructor(name) && !text.ends_with(':');
    }
    let inside = inside.trim_start();
    let holds_data = inside.is_empty()
        || inside.starts_with(|c: char| c.is_ascii_digit() || "[({\"'.+".contains(c))
        || inside.starts_with(MINUS_SIGNS)
        || inside.split_once('(').is_some_and(|(call, _)| calls::is_constructor(call))
        || ["True", "False", "true", "false"].iter().any(|word| inside.starts_with(word));
    // R prints `[1,]` before a row, pandas `[3 rows x 3 columns]` below a frame, and accountants write −2 as `(2)`.
    let is_row_label = inside.split_once(",]").is_some_and(|(row, _)| row.parse::<u32>().is_ok());
    let is_size = inside.ends_with(" columns]");
    let is_debit = text.starts_with('(')
        && inside.split_once(')').is_some_and(|(x, rest)| {
            is_rational(x) && !rest.is_empty()
                || cells::is_value(x) && rest.starts_with([';', '\t'])
        });
    // Macaulay2 prints the degree of each row in front of its frame: `{0} | 1 2 |`.
    let is_degree = text.starts_with('{') && text.contains("} |");
    holds_data && !is_degree && !is_row_label && !is_size && !is_debit
}

/// The function in a line such as `inv([1 2; 3 4])`, unless it builds a matrix. No other is evaluated, or ignored.
fn call(text: &str) -> Option<&str> {
    let (name, arguments) = text.trim().split_once('(')?;
    let is_name = name.starts_with(char::is_alphabetic) && !name.contains([' ', ',', ';', '\t']);
    let holds_matrix = opens(arguments) && !arguments.starts_with('(');
    (is_name && holds_matrix && !opens(text)).then_some(name)
}

type Parser<'a> = &'a dyn Fn(&[Line], &mut Context) -> Result<RationalMatrix>;

/// Parses `lines` without the common factor above or in front of the matrix, and multiplies it in.
fn with_factor(lines: &[Line], context: &mut Context, parse: Parser) -> Result<RationalMatrix> {
    for (k, line) in above_numbers(lines).enumerate() {
        let whole = Factor::of_line(line.number, line.text).map(|factor| (factor, ""));
        if let Some((factor, rest)) =
            whole.or_else(|| Factor::in_front(line.number, line.text, opens))
        {
            let rest = Some(Line { text: rest, ..*line }).filter(|_| !rest.is_empty());
            let others = [&lines[..k], rest.as_slice(), &lines[k + 1..]].concat();
            return factor.apply(&parse(&others, context)?, context);
        }
        if opens(line.text) {
            break;
        }
    }
    parse(lines, context)
}

/// The lines before the first one that holds only numbers.
fn above_numbers<'l, 'a>(lines: &'l [Line<'a>]) -> impl Iterator<Item = &'l Line<'a>> {
    let is_numeric = |line: &Line| {
        line.text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).all(is_rational)
    };
    lines.iter().take(MAX_TITLES).take_while(move |line| !is_numeric(line))
}

/// Whether a line is like `(1, 2)  5`, as SciPy, MATLAB and Octave print a sparse matrix.
fn is_sparse_entry(text: &str) -> bool {
    let parts = text.trim().strip_prefix('(').and_then(|rest| rest.split_once(')'));
    parts.is_some_and(|(place, value)| {
        let is_index = |index: &str| index.trim().parse::<u32>().is_ok();
        let is_place = place.split_once(',').is_some_and(|(i, j)| is_index(i) && is_index(j));
        is_place && is_rational(value.trim().trim_start_matches("->"))
    })
}
