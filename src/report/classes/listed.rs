//! The matrices of a list, read as they arrive.

use super::given::spelled_matrix;
use crate::canon::ClassName;
use crate::enumerate::classes::export::read::plain::{Line, Lines};
use crate::matrix::BitMatrix;
use crate::read::records::Body;
use crate::read::stream::Stream;
use crate::{Error, Result};
use std::io::{self, Read};

/// The matrices of a list of any length, in any encoding and compression that [`Stream`] takes.
///
/// A line may be rows joined by `/`, the name of a class, or a record of a list of classes or of children: as text, as
/// JSON, or as a row of a table with a column `matrix`. Blank lines and comments are skipped.
///
/// ```
/// use pivotless::report::classes::ListedMatrices;
///
/// let list = ListedMatrices::open(&b"10/11\n\nc3-cx\n"[..])?;
/// let last = list.last().unwrap()?;
/// assert_eq!((last.line, last.matrix.size()), (3, 3));
/// # Ok::<(), pivotless::Error>(())
/// ```
pub struct ListedMatrices<'a>(Lines<'a, BitMatrix>);

/// One matrix of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListedMatrix {
    /// The line on which it stands, from 1.
    pub line: usize,
    /// The matrix.
    pub matrix: BitMatrix,
}

impl<'a> ListedMatrices<'a> {
    /// Reads no further than it must to tell the format.
    pub fn open(input: impl Read + 'a) -> Result<Self> {
        let stream = Stream::open(input).map_err(unreadable)?;
        if !stream.is_text() {
            return Err(Error::Input("the input is not text".into()));
        }
        Ok(Self(Lines::of_matrices(stream.into_text())))
    }

    /// Whether the next matrix has arrived, so that taking it will not wait for the input.
    pub fn is_ready(&self) -> bool {
        self.0.is_ready()
    }

    /// Whether a file that begins with `head` is a list, and not one matrix over several lines.
    pub fn begins_list(head: &[u8]) -> bool {
        let first = ListedMatrices::open(head).ok().and_then(|mut list| list.0.next()?.ok());
        // A lone digit may be the first entry of a larger matrix, so it counts only beside other fields of ours.
        let first = match first {
            Some(Line::Plain(_, matrix)) => return matrix.size() > 1,
            Some(Line::Other(record)) => record,
            None => return false,
        };
        let is_certain = match &first.body {
            Body::Line(line) => line.contains(['/', ' ']) || ClassName::resembles(line),
            Body::Fields(fields) => {
                fields.get("automorphisms").is_some()
                    || fields.get("matrix").is_some_and(|matrix| matrix.contains('/'))
            }
        };
        is_certain && matrix_of(&first.body).is_ok()
    }
}

impl Iterator for ListedMatrices<'_> {
    type Item = Result<ListedMatrix>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next()?.map_err(unreadable).and_then(|line| {
            let record = match line {
                Line::Plain(line, matrix) => return Ok(ListedMatrix { line, matrix }),
                Line::Other(record) => record,
            };
            let line = record.line;
            match matrix_of(&record.body) {
                Ok(matrix) => Ok(ListedMatrix { line, matrix }),
                Err(cause) => Err(Error::Input(format!("line {line}: {cause}"))),
            }
        }))
    }
}

fn matrix_of(body: &Body) -> Result<BitMatrix> {
    let text = match body {
        Body::Fields(fields) => fields
            .get("matrix")
            .ok_or_else(|| Error::Input("it has no field named matrix".into()))?,
        Body::Line(line) => without_fields(line),
    };
    spelled_matrix(text).unwrap_or_else(|| text.parse())
}

/// In our text lists the matrix is the first word, and pairs of a field and its value follow.
fn without_fields(line: &str) -> &str {
    let mut words = line.split_whitespace();
    match [words.next(), words.next()] {
        [Some(matrix), Some("witness" | "multiplicity")] => matrix,
        _ => line,
    }
}

fn unreadable(cause: io::Error) -> Error {
    Error::Input(cause.to_string())
}
