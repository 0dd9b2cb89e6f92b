//! Choosing among the matrices of one input: sheets, variables, or the steps of a session.

use super::{Context, Refusal, Result, Setting};
use crate::elimination::RationalMatrix;
use crate::number::parse::quoted;
use itertools::Itertools;

/// The most candidates that are compared, or listed in a message.
const MAX_SHOWN: usize = 12;

pub(super) type Parser<'a> = Box<dyn Fn(&mut Context) -> Result<RationalMatrix> + 'a>;

/// A part of the input that may be the matrix.
pub(super) struct Candidate<'a> {
    pub name: Option<&'a str>,
    /// Where it starts, if it is a part of a text.
    pub line: Option<usize>,
    /// Whether it looks like a matrix, be it a faulty one. A vector, a scalar or a sheet of notes does not.
    pub is_matrix: bool,
    pub read: Parser<'a>,
}

/// Reads the candidate that was asked for, or else the only matrix. Copies of one matrix count as one.
pub(super) fn choose(candidates: &[Candidate], context: &mut Context) -> Result<RationalMatrix> {
    let all: Vec<Numbered> = (1..).zip(candidates).collect();
    let asked = asked_for(&all, context)?;
    let pool = asked.as_ref().unwrap_or(&all);
    let matrices: Vec<Numbered> = pool.iter().copied().filter(|(_, c)| c.is_matrix).collect();
    let Some(&(_, first)) = matrices.first().or(pool.first()) else {
        return Err(Refusal::new("the input is empty, or holds no matrix"));
    };
    if matrices.is_empty() && pool.len() > 1 {
        let cause = format!("none of these looks like a square matrix: {}", listed(pool));
        return Err(Refusal::new(cause).asking(Setting::Part));
    }

    let untouched = context.clone();
    let outcome = (first.read)(context);
    let is_copy = |(_, other): &Numbered| {
        let again = (other.read)(&mut untouched.clone());
        outcome.as_ref().is_ok_and(|matrix| again.as_ref() == Ok(matrix))
    };
    if matrices.len() > MAX_SHOWN || !matrices.iter().skip(1).all(is_copy) {
        let count = matrices.len();
        let cause = format!("there are several matrices, {count} in all: {}", listed(&matrices));
        return Err(Refusal::new(cause).asking(Setting::Part));
    }
    if asked.is_none() && matrices.len() < all.len() && all.len() > 1 {
        context.note(format!("took {}, the only matrix", first.label()));
    }
    match (first.name, first.line) {
        (Some(name), None) => outcome.map_err(|refusal| refusal.within(quoted(name))),
        _ => outcome,
    }
}

/// A candidate with its place among them all, from 1.
type Numbered<'c, 'a> = (usize, &'c Candidate<'a>);

/// The candidates with the name that the user gave, or else the one with that number.
fn asked_for<'c, 'a>(
    all: &[Numbered<'c, 'a>],
    context: &mut Context,
) -> Result<Option<Vec<Numbered<'c, 'a>>>> {
    let Some(part) = context.part.clone() else { return Ok(None) };
    let mut found: Vec<_> = all.iter().copied().filter(|(_, c)| c.name == Some(&part)).collect();
    let at_place = all.iter().find(|(number, _)| part.parse() == Ok(*number));
    if found.is_empty() {
        found.extend(at_place);
    } else if let Some((_, other)) = at_place.filter(|(_, other)| other.name != Some(&part)) {
        let other = other.label();
        context.note(format!("took the part named {part}; the one in position {part} is {other}"));
    }
    match (found.len(), all.len()) {
        // The part may lie deeper, as a variable does in the only file of an archive.
        (0, ..=1) => Ok(None),
        (0, _) => {
            let cause = format!("nothing is named {}; there are {}", quoted(&part), listed(all));
            Err(Refusal::new(cause))
        }
        _ => {
            context.part = None;
            Ok(Some(found))
        }
    }
}

fn listed(candidates: &[Numbered]) -> String {
    let shown = candidates.iter().take(MAX_SHOWN);
    let list =
        shown.map(|(number, candidate)| format!("({number}) {}", candidate.label())).join(", ");
    if candidates.len() > MAX_SHOWN { list + ", …" } else { list }
}

impl Candidate<'_> {
    pub fn label(&self) -> String {
        match (self.name, self.line) {
            (Some(name), Some(line)) => format!("{} on line {line}", quoted(name)),
            (Some(name), None) => quoted(name),
            (None, Some(line)) => format!("the matrix on line {line}"),
            (None, None) => "the matrix".into(),
        }
    }
}
