//! Cutting a stream of text into JSON objects and other lines, each of bounded length.

use crate::read::Refusal;
use crate::read::unpack::budget::MAX_BYTES;
use std::io::{self, BufRead, Read};

/// Far above any record, so that an input without line ends is refused and not stored.
const MAX_LINE: usize = 1 << 16;

/// A crash or an unfinished download can leave the rest of a file filled with zeros.
const ZERO_BYTES: &str = "the text runs into zero bytes; the file may be damaged";

pub(super) enum Piece {
    Object(String),
    /// A line, with its line end if it has one.
    Line(String),
}

pub(super) struct Scanner<R> {
    text: R,
    /// The number of the line that is being read.
    line: usize,
    /// Whether a JSON list of objects is open.
    in_list: bool,
}

impl<R: BufRead> Scanner<R> {
    pub fn new(text: R) -> Self {
        Self { text, line: 1, in_list: false }
    }

    pub fn text(&self) -> &R {
        &self.text
    }

    /// The next piece, and the line on which it starts.
    pub fn next(&mut self) -> io::Result<Option<(usize, Piece)>> {
        // What has been skipped still belongs to a line, if one follows: a tab may end an empty cell.
        let mut start = vec![];
        loop {
            let line = self.line;
            let Some(&byte) = self.text.fill_buf()?.first() else {
                return self.in_list.then(|| Err(self.refuse("the file is cut short"))).transpose();
            };
            let follows_bracket = start.trim_ascii() == b"[";
            if follows_bracket && b"{]\n".contains(&byte) {
                self.in_list = true;
                start.clear();
            }
            match byte {
                b'{' => return Ok(Some((line, Piece::Object(self.object()?)))),
                b'\n' => {
                    self.line += 1;
                    start.clear();
                }
                b',' if self.in_list => {}
                b']' if self.in_list => self.in_list = false,
                b' ' | b'\t' if start.len() < MAX_LINE => start.push(byte),
                b'[' if !self.in_list && !follows_bracket => start.push(byte),
                _ => return Ok(Some((line, Piece::Line(self.rest_of_line(start)?)))),
            }
            self.text.consume(1);
        }
    }

    fn rest_of_line(&mut self, mut line: Vec<u8>) -> io::Result<String> {
        if self.text.by_ref().take(MAX_LINE as u64).read_until(b'\n', &mut line)? == MAX_LINE {
            let is_zeros = line.ends_with(&[0]);
            let cause = if is_zeros { ZERO_BYTES } else { "the line is too long for a record" };
            return Err(self.refuse(cause));
        }
        self.line += 1;
        Ok(string(line))
    }

    /// The text up to the brace that closes the next one.
    fn object(&mut self) -> io::Result<String> {
        let mut object = vec![];
        let mut nesting = Nesting::default();
        loop {
            let chunk = self.text.fill_buf()?;
            if chunk.is_empty() {
                return Err(self.refuse("the file is cut short, or a JSON object is not closed"));
            }
            let end = chunk.iter().position(|&byte| nesting.closes_with(byte));
            let length = end.map_or(chunk.len(), |end| end + 1);
            if chunk[..length].contains(&0) {
                return Err(self.refuse(ZERO_BYTES));
            }
            object.extend(&chunk[..length]);
            self.text.consume(length);
            if object.len() > MAX_BYTES {
                return Err(self.refuse("a JSON object is past the limit of 64 MB; use JSON Lines"));
            }
            if end.is_some() {
                self.line += object.iter().filter(|&&byte| byte == b'\n').count();
                return Ok(string(without_trailing_commas(object)));
            }
        }
    }

    fn refuse(&self, cause: &str) -> io::Error {
        Refusal::at_line(self.line, cause).into()
    }
}

#[derive(Default)]
struct Nesting {
    depth: usize,
    in_string: bool,
    is_escaped: bool,
}

impl Nesting {
    /// Follows one byte of an object, and says whether it is the last.
    fn closes_with(&mut self, byte: u8) -> bool {
        match byte {
            _ if self.is_escaped => self.is_escaped = false,
            b'\\' => self.is_escaped = true,
            b'"' => self.in_string = !self.in_string,
            b'{' if !self.in_string => self.depth += 1,
            b'}' if !self.in_string => self.depth -= 1,
            _ => {}
        }
        self.depth == 0
    }
}

/// Blanks each comma before a closing bracket. JSON forbids it, but an edit by hand often leaves one.
fn without_trailing_commas(mut object: Vec<u8>) -> Vec<u8> {
    let mut nesting = Nesting::default();
    for at in 0..object.len() {
        nesting.closes_with(object[at]);
        if !nesting.in_string
            && matches!(object[at], b'}' | b']')
            && let Some(before) = object[..at].trim_ascii_end().len().checked_sub(1)
            && object[before] == b','
        {
            object[before] = b' ';
        }
    }
    object
}

fn string(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|fault| String::from_utf8_lossy(fault.as_bytes()).into())
}
