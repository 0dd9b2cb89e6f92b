//! Finding the matrices in a text: a pasted session, a script, or a file with several variables.
//!
//! Scalars, vectors and commands are skipped. Whatever looks like a matrix is a candidate even if it cannot be read,
//! so that a fault in the intended matrix never leads to another one being taken.

mod commands;
mod pieces;
mod prompts;

use super::choice::{Candidate, choose};
use super::{Context, Line, Refusal, Result, latex, numbered_lines, passage, refuse, titles};
use crate::elimination::RationalMatrix;
use crate::number::parse::{is_rational, quoted};
use crate::{BigInt, BigRational};
use num_traits::Signed;
use pieces::Piece;

/// What shows that numbers in brackets form rows.
const ROW_MARKS: [&str; 10] =
    ["[[", "{{", "],[", "][", "),(", "},{", "atrix(", "bind(", "_mat(", "reshape("];

/// The most typed matrices that are compared with their prints.
const MAX_ECHOES: usize = 12;

pub(super) fn read(text: &str, context: &mut Context) -> Result<RationalMatrix> {
    let is_session = text.lines().any(|line| prompts::after_prompt(line).is_some());
    if !is_session && text.contains("\\begin{") {
        let lines: Vec<Line> = numbered_lines(text).filter(|line| !line.text.is_empty()).collect();
        return latex::read(&lines, context);
    }
    let pieces = pieces::cut(text, is_session, context)?;
    if let [only] = &pieces[..] {
        context.part.take_if(|part| only.name == Some(part));
        return passage::read(&only.lines, context);
    }

    let mut matrices: Vec<usize> =
        (0..pieces.len()).filter(|&k| is_matrix(&pieces[k], context)).collect();
    if matrices.is_empty() && is_session {
        matrices.extend((0..pieces.len()).filter(|&k| is_one_by_one(&pieces, k, context)));
    }
    if matrices.is_empty() && is_session {
        return Err(Refusal::new("the session shows no matrix; print the matrix, and paste that"));
    }
    if matrices.is_empty() {
        // The pieces may be its rows, as in `r1 = [1, 2]`.
        let lines: Vec<Line> =
            pieces.iter().flat_map(|piece| piece.lines.iter().copied()).collect();
        return passage::read(&lines, context);
    }
    for (_, piece) in pieces.iter().enumerate().filter(|(k, _)| !matrices.contains(k)) {
        pass_over(piece, is_session, context)?;
    }
    if let Some(piece) = pieces.iter().find(|piece| commands::names_finite_ring(piece.heading)) {
        context.question(piece.lines[0].number, piece.heading)?;
    }
    remove_echoes(&pieces, &mut matrices, context);

    let candidates: Vec<Candidate> = matrices.iter().map(|&k| candidate(&pieces, k)).collect();
    let is_chosen = context.part.is_some();
    let matrix = choose(&candidates, context)?;
    if is_session && !is_chosen {
        let label = candidates[0].label();
        context.note(format!("took {label}, and passed over the rest of the session"));
    }
    Ok(matrix)
}

fn candidate<'a>(pieces: &'a [Piece], k: usize) -> Candidate<'a> {
    let piece = &pieces[k];
    let read = move |context: &mut Context| {
        let matrix = passage::read(&piece.lines, context)?;
        // A later matrix of the same name is a candidate of its own.
        let mut later = pieces[k + 1..].iter().filter(|later| !looks_like_matrix(later));
        if let Some(change) = later.find(|later| changes(later, piece)) {
            let (line, command) = (change.lines[0].number, quoted(change.heading.trim()));
            refuse!(line, "{command} changes the matrix; print the result, and give that");
        }
        Ok(matrix)
    };
    let line = Some(piece.lines[0].number);
    Candidate { name: piece.name, line, is_matrix: true, read: Box::new(read) }
}

/// Whether `command` may change the variable that `matrix` sets or shows. Each answer of MATLAB is named `ans`.
fn changes(command: &Piece, matrix: &Piece) -> bool {
    matrix.name.is_some_and(|name| name != "ans" && commands::changes(command.heading, name))
}

fn is_matrix(piece: &Piece, context: &Context) -> bool {
    // An answer such as `10/11` is a fraction, and not two rows.
    let is_scalar = matches!(piece.lines[..], [only] if is_rational(only.text));
    let reads =
        || passage::read(&piece.lines, &mut context.clone()).is_ok_and(|matrix| matrix.n() > 1);
    !is_scalar && (looks_like_matrix(piece) || reads())
}

/// Whether a piece is one number that is marked as a matrix, or is all that a session shows of a variable.
fn is_one_by_one(pieces: &[Piece], k: usize, context: &Context) -> bool {
    let piece = &pieces[k];
    let is_marked =
        |line: &Line| ["[[", "{{", "[1,]", "1×1"].iter().any(|mark| line.text.contains(mark));
    let is_only_print = k == 1 && pieces.len() == 2 && piece.name == Some(pieces[0].heading.trim());
    (is_only_print || piece.lines.iter().any(is_marked))
        && passage::read(&piece.lines, &mut context.clone()).is_ok()
}

fn looks_like_matrix(piece: &Piece) -> bool {
    let texts = || piece.lines.iter().map(|line| line.text);
    let count = texts().flat_map(passage::numbers_in).take(4).count();
    let has_row_marks = |text: &str| {
        let text = text.replace(' ', "");
        let has_semicolon =
            text.split_once('[').is_some_and(|(_, rest)| rest.trim_end_matches(';').contains(';'));
        has_semicolon || ROW_MARKS.iter().any(|mark| text.contains(mark))
    };
    let is_column = texts()
        .all(|text| text.split([';', '[', ']']).all(|row| passage::numbers_in(row).count() < 2));
    let is_range = texts().any(|text| text.contains("matrix(") && text.contains(':'));
    passage::has_rows_of_numbers(piece.lines.iter().copied())
        || count == 4 && !is_column && texts().any(has_row_marks)
        || is_range
        || latex::is_latex(&piece.lines)
        || texts().any(titles::reports_truncation)
}

/// In a session, commands and answers are expected. Elsewhere, whatever is beside the matrix is held to be a title.
fn pass_over(piece: &Piece, is_session: bool, context: &mut Context) -> Result<()> {
    if is_session {
        return Ok(());
    }
    if piece.name.is_some() {
        context.check_aside(piece.lines[0].number, piece.heading)?;
        return context.skip(piece.lines[0].number, piece.heading);
    }
    piece.lines.iter().try_for_each(|line| context.skip_title(line.number, line.text))
}

/// Where a variable is typed and then printed, keeps one of the two: what was typed if it can be read, since the print
/// may be rounded.
fn remove_echoes(pieces: &[Piece], matrices: &mut Vec<usize>, context: &Context) {
    let read = |k: usize| passage::read(&pieces[k].lines, &mut context.clone());
    let typed =
        matrices.iter().copied().filter(|&k| pieces[k].is_typed && pieces[k].name.is_some());
    for source in typed.take(MAX_ECHOES).collect::<Vec<_>>() {
        let is_change = |k: &usize| pieces[*k].is_typed && changes(&pieces[*k], &pieces[source]);
        let unchanged = (source + 1..pieces.len()).take_while(|k| !is_change(k));
        let is_print = |k: &usize| pieces[*k].name == pieces[source].name && matrices.contains(k);
        let prints: Vec<usize> = unchanged.filter(is_print).take(MAX_ECHOES).collect();
        if prints.is_empty() {
            continue;
        }
        let Ok(exact) = read(source) else {
            matrices.retain(|&k| k != source);
            continue;
        };
        // A print that cannot be read, such as a truncated one, says nothing against what was typed.
        let is_echo = |k: usize| read(k).ok().is_none_or(|print| is_rounding(&print, &exact));
        matrices.retain(|&k| !(prints.contains(&k) && is_echo(k)));
    }
}

/// Whether `print` agrees with `exact` to three digits of the largest entry.
fn is_rounding(print: &RationalMatrix, exact: &RationalMatrix) -> bool {
    let largest = exact.rows().flatten().map(BigRational::abs).max().unwrap_or_default();
    let tolerance = largest / BigInt::from(1000);
    let mut pairs = print.rows().flatten().zip(exact.rows().flatten());
    print.n() == exact.n() && pairs.all(|(shown, typed)| (shown - typed).abs() <= tolerance)
}
