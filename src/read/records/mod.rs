//! Records with named fields, as they come back from pandas, R or a spreadsheet: lists of classes, and tables of counts.
//!
//! They may be the rows of a table under a header, JSON objects, or a frame in JSON. Colours, rules, comments and blank
//! lines are dropped, by the rules that hold for a matrix. Any other line is handed on for the caller to judge.
//!
//! ```
//! use pivotless::read::records::{Body, Records};
//! use pivotless::read::stream::Stream;
//!
//! let text = Stream::open(&b"K;Count\r\n2;1\r\n3;3\r\n"[..])?.into_text();
//! let last = Records::new(text, |names| names.contains(&"count")).last().unwrap()?;
//! assert!(matches!(last.body, Body::Fields(fields) if fields.get("count") == Some("3")));
//! # Ok::<(), std::io::Error>(())
//! ```

mod fields;
mod header;
mod json;
mod scanner;

pub use fields::{Fields, IsHeader};
pub use json::members;

use super::{Refusal, decoration, titles};
use header::Header;
use scanner::{Piece, Scanner};
use std::collections::VecDeque;
use std::io::{self, BufRead};

/// A record, or a line that is none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// False for a last line without a line end, which may have been cut short.
    pub is_ended: bool,
    /// What it holds.
    pub body: Body,
}

/// What a [`Record`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// A row under a header, or a JSON object.
    Fields(Fields),
    /// Any other line, trimmed: a title, a row that does not fit its header, or a format of the caller's own.
    Line(String),
}

/// The records of a text. Bad content is an error of the kind [`InvalidData`](io::ErrorKind::InvalidData).
pub struct Records<R> {
    scanner: Scanner<R>,
    is_header: IsHeader,
    header: Option<Header>,
    /// The further rows of a frame.
    waiting: VecDeque<Record>,
}

impl<R: BufRead> Records<R> {
    /// `text` comes from a [`Stream`](super::stream::Stream), and `is_header` knows the names of the wanted fields.
    pub fn new(text: R, is_header: IsHeader) -> Self {
        Self { scanner: Scanner::new(text), is_header, header: None, waiting: VecDeque::new() }
    }

    /// The text that is still to be read.
    pub fn text(&self) -> &R {
        self.scanner.text()
    }

    fn read(&mut self) -> io::Result<Option<Record>> {
        while self.waiting.is_empty() {
            match self.scanner.next()? {
                None => break,
                Some((line, Piece::Object(object))) => {
                    let rows = json::records(&object, self.is_header).map_err(|cause| {
                        let place = format!("line {line}: the object that starts here is no JSON");
                        Refusal::new(cause).within(place)
                    })?;
                    let record =
                        |fields| Record { line, is_ended: true, body: Body::Fields(fields) };
                    self.waiting.extend(rows.into_iter().map(record));
                }
                Some((line, Piece::Line(text))) => {
                    let is_ended = text.ends_with('\n');
                    let body = self.body(&decoration::plain(&text));
                    self.waiting.extend(body.map(|body| Record { line, is_ended, body }));
                }
            }
        }
        Ok(self.waiting.pop_front())
    }

    /// `None` for a header, and for decoration.
    fn body(&mut self, line: &str) -> Option<Body> {
        let comment = decoration::comment(line);
        // A row of units has a dash for each column, since counts have none.
        let is_dashes = line.trim().chars().all(|c| "-,;\t ".contains(c));
        if is_dashes || decoration::is_filler(line) || line.starts_with("sep=") {
            return None;
        }
        // A header has no cell that starts with a digit. This spares a long list the search for one in each row.
        let may_be_header = !line
            .split([',', ';', '\t', '|', '"'])
            .any(|cell| cell.trim_start().starts_with(|c: char| c.is_ascii_digit()));
        // NumPy's `savetxt` writes the header as a comment.
        if may_be_header
            && (comment.is_none() || self.header.is_none())
            && !titles::names_operation(line)
            && let Some(header) = Header::of(comment.unwrap_or(line), self.is_header)
        {
            self.header = Some(header);
            return None;
        }
        if let Some(comment) = comment {
            return titles::names_operation(comment).then(|| Body::Line(line.trim().into()));
        }
        let fields = self.header.as_mut().and_then(|header| header.fields(line));
        Some(fields.map_or_else(|| Body::Line(line.trim().into()), Body::Fields))
    }
}

impl<R: BufRead> Iterator for Records<R> {
    type Item = io::Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
