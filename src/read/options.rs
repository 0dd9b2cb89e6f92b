//! What the user says about an input, and what the readers say back.

use crate::number::parse::quoted;
use crate::{Error, Result};
use std::fmt::Display;

/// Answers to the questions that an input may leave open. The default answers none.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether the first row of a table holds column labels.
    pub header: Option<bool>,
    /// Whether the first column of a table holds row labels.
    pub index: Option<bool>,
    /// The decimal mark in a table. The other mark may then group thousands.
    pub decimal: Option<DecimalMark>,
    /// What `/` means in a matrix on one line.
    pub slash: Option<Slash>,
    /// How a flat list, or a JSON object of lists, runs through the matrix.
    pub by: Option<By>,
    /// Takes floats that NumPy saved just as they are stored, not as the shortest decimals that round to them.
    pub exact_floats: bool,
}

/// What separates the whole part of a number from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// The meaning of `/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slash {
    /// It ends a row.
    Rows,
    /// It divides.
    Fraction,
}

/// The order in which entries are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum By {
    /// Row after row.
    Rows,
    /// Column after column.
    Columns,
}

pub(super) struct Reader {
    pub options: Options,
    pub notes: Vec<String>,
}

impl Reader {
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// Passes over a title, a header or a footer, unless it says that entries are missing.
    pub fn skip(&mut self, line: usize, text: &str) -> Result<()> {
        if text.contains("reached getOption") || text.contains(".str()") {
            return Err(truncated(line));
        }
        if text.trim_end().ends_with(" *") {
            return Err(at_line(line, "a factor in front of brackets is not read; multiply it in"));
        }
        if self.notes.len() >= 100 {
            return Err(at_line(line, "more than 100 lines hold no row of numbers"));
        }
        self.note(format!("skipped line {line}, {}", quoted(text.trim())));
        Ok(())
    }
}

pub(super) fn at_line(line: usize, cause: impl Display) -> Error {
    Error::Input(format!("line {line}: {cause}"))
}

pub(super) fn truncated(line: usize) -> Error {
    at_line(line, "the print is truncated, and entries are missing; print or save the whole matrix")
}

pub(super) fn oversized(line: usize) -> Error {
    at_line(line, "the matrix is past the limit of 500×500")
}
