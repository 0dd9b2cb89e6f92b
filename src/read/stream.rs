//! Inputs of any length, such as lists of classes: unpacked and decoded as a matrix is, but piece by piece.
//!
//! Bad content is reported as an [`io::Error`] of the kind [`InvalidData`](ErrorKind::InvalidData), with its cause.

use super::Refusal;
use super::source::bounded;
use super::text;
use super::unpack::compression::Compression;
use super::unpack::{self, Content, Part, archive, unread};
use crate::number::parse::quoted;
use encoding_rs::{Decoder, Encoding};
use itertools::Itertools;
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

const BUFFER: usize = 1 << 16;

/// The bytes that tell a format or an encoding, unless a short line of text comes first.
const MIN_HEAD: usize = 16;

/// An input without its packing.
pub struct Stream<'a> {
    head: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Stream<'a> {
    /// Undoes gzip, bzip2 or xz, and takes the only table of a workbook or a zip archive.
    pub fn open(input: impl Read + 'a) -> io::Result<Self> {
        Self::unpack(Box::new(input))
    }

    /// It is not generic, so that the unpackers are compiled once, and with the library's optimisation.
    fn unpack(input: Box<dyn Read + 'a>) -> io::Result<Self> {
        let mut stream = Self::peek(input)?;
        if let Some(compression) = Compression::of(&stream.head) {
            let content = compression.undo(stream.into_bytes());
            stream = Self::peek(Box::new(Unpacking { content, compression }))?;
        }
        if stream.head.starts_with(archive::MAGIC) {
            let bytes = bounded(stream.into_bytes())?;
            let table = only_table(unpack::parts(&bytes)?)?;
            stream = Self::peek(Box::new(Cursor::new(table)))?;
        }
        unread::check(&stream.head)?;
        Ok(stream)
    }

    /// Whether it starts as text does.
    pub fn is_text(&self) -> bool {
        let (start, _) = self.encoding().decode_with_bom_removal(&self.head);
        !start.contains('\0')
    }

    /// The bytes as they are.
    pub fn into_bytes(self) -> impl BufRead + 'a {
        BufReader::with_capacity(BUFFER, Cursor::new(self.head).chain(self.rest))
    }

    /// The text in UTF-8, with `\n` at the end of its lines.
    pub fn into_text(self) -> Text<'a> {
        Text {
            decoder: self.encoding().new_decoder_with_bom_removal(),
            bytes: Box::new(self.into_bytes()),
            decoded: String::new(),
            position: 0,
            follows_return: false,
            is_finished: false,
        }
    }

    /// Reads the head, and waits for no more than it must, since a program may be waiting for an answer to one line.
    fn peek(mut rest: Box<dyn Read + 'a>) -> io::Result<Self> {
        let mut head = vec![];
        let mut chunk = vec![0; BUFFER];
        let is_line_of_text = |head: &[u8]| head.ends_with(b"\n") && !head.contains(&0);
        while head.len() < MIN_HEAD && !is_line_of_text(&head) {
            match rest.read(&mut chunk) {
                Ok(0) => return Ok(Self { head, rest: Box::new(io::empty()) }),
                Ok(length) => head.extend(&chunk[..length]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(Self { head, rest })
    }

    fn encoding(&self) -> &'static Encoding {
        // The head may end inside a character, which would make it faulty UTF-8.
        let end = self.head.iter().rposition(u8::is_ascii).map_or(self.head.len(), |last| last + 1);
        text::encoding(&self.head[..end]).0
    }
}

/// Decoded text. What cannot be decoded becomes U+FFFD.
pub struct Text<'a> {
    bytes: Box<dyn BufRead + 'a>,
    decoder: Decoder,
    decoded: String,
    /// How much of `decoded` has been handed out.
    position: usize,
    /// Whether the last character was `\r`, so that a `\n` ends no further line.
    follows_return: bool,
    is_finished: bool,
}

impl Text<'_> {
    /// Whether a whole line that is not blank can be read without waiting for the input.
    pub fn has_line(&self) -> bool {
        self.decoded.as_bytes()[self.position..].trim_ascii_start().contains(&b'\n')
    }

    fn decode_more(&mut self) -> io::Result<()> {
        let bytes = self.bytes.fill_buf()?;
        self.is_finished = bytes.is_empty();
        let room = self.decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(BUFFER);
        let mut chunk = String::with_capacity(room);
        let (_, used, _) = self.decoder.decode_to_string(bytes, &mut chunk, self.is_finished);
        self.bytes.consume(used);

        let fresh = chunk.strip_prefix('\n').filter(|_| self.follows_return).unwrap_or(&chunk);
        self.decoded = text::with_plain_line_ends(fresh);
        self.position = 0;
        if !chunk.is_empty() {
            self.follows_return = chunk.ends_with('\r');
        }
        Ok(())
    }
}

impl BufRead for Text<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.position == self.decoded.len() && !self.is_finished {
            self.decode_more()?;
        }
        Ok(&self.decoded.as_bytes()[self.position..])
    }

    fn consume(&mut self, length: usize) {
        self.position = self.decoded.len().min(self.position + length);
    }
}

impl Read for Text<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(output)?;
        self.consume(length);
        Ok(length)
    }
}

/// Names the compression in the errors of its decoder.
struct Unpacking<'a> {
    content: Box<dyn Read + 'a>,
    compression: Compression,
}

impl Read for Unpacking<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.content.read(output).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => Refusal::damaged(self.compression.name(), error).into(),
        })
    }
}

/// The bytes of the only part. Among several, a table is one with a number in each of two lines.
fn only_table(parts: Vec<Part>) -> Result<Vec<u8>, Refusal> {
    let mut tables: Vec<(String, Vec<u8>)> = vec![];
    for Part { name, content } in parts {
        match content {
            Content::File(bytes) => tables.push((name.unwrap_or_default(), bytes.into())),
            Content::Sheet { text, .. } => tables.push((name.unwrap_or_default(), text.into())),
            Content::Variable(_) => {}
        }
    }
    if tables.len() > 1 {
        let is_number = |cell: &[u8]| !cell.is_empty() && cell.iter().all(u8::is_ascii_digit);
        let has_number =
            |line: &&[u8]| line.split(|byte| b"\t,;:\"}\r".contains(byte)).any(is_number);
        tables.retain(|(_, bytes)| {
            bytes.split(|&byte| byte == b'\n').filter(has_number).nth(1).is_some()
        });
    }
    if tables.len() > 1 {
        let names = tables.iter().take(12).map(|(name, _)| quoted(name)).join(", ");
        return Err(Refusal::new(format!("there are several tables: {names}; save one by itself")));
    }
    let (_, bytes) = tables.pop().ok_or_else(|| Refusal::new("the file holds no table"))?;
    Ok(bytes)
}
