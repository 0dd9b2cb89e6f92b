//! Builds the lines of a long list. `write!` would take longer over a line than the search for its canonical form does.

use crate::enumerate::classes::export::Format;
use crate::matrix::BitMatrix;
use std::fmt::Display;
use std::io::{self, Write};

/// The digits of each byte, lowest bit first.
const DIGITS: [[u8; 8]; 256] = {
    let mut digits = [[b'0'; 8]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (byte, bit) = (index / 8, index % 8);
        digits[byte][bit] += (byte >> bit & 1) as u8;
        index += 1;
    }
    digits
};

/// Lines of named fields, as CSV, as JSON Lines, or else as text. Each line starts with a matrix, and no value needs
/// an escape.
#[derive(Clone)]
pub(super) struct LineBuffer {
    format: Format,
    bytes: Vec<u8>,
}

/// The value of a field.
#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Matrix(&'a BitMatrix),
    /// A number, and the width to which text pads it.
    Number(u64, usize),
    /// The same, but JSON has it as a string.
    Count(u64, usize),
    Other(&'a dyn Display),
}

impl LineBuffer {
    pub fn new(format: Format) -> Self {
        Self { format, bytes: Vec::new() }
    }

    /// Starts a line with the field `matrix`, which text does not name.
    pub fn begin(&mut self, matrix: &BitMatrix) {
        self.push_in_json(r#"{"matrix":""#);
        self.push_matrix(matrix);
        self.push_in_json("\"");
    }

    /// It is inlined, so that each name has a known length and each value a known kind.
    #[inline(always)]
    pub fn field(&mut self, name: &str, value: Value) {
        match self.format {
            Format::Csv => self.push([","]),
            Format::Jsonl => self.push([",\"", name, "\":"]),
            _ => self.push(["  ", name, " "]),
        }
        let quote = if matches!(value, Value::Number(..)) { "" } else { "\"" };
        self.push_in_json(quote);
        match value {
            Value::Matrix(matrix) => self.push_matrix(matrix),
            Value::Number(number, width) | Value::Count(number, width) => {
                self.push_number(number, width)
            }
            // Writing to a vector cannot fail.
            Value::Other(value) => _ = write!(self.bytes, "{value}"),
        }
        self.push_in_json(quote);
    }

    pub fn end(&mut self) {
        self.push_in_json("}");
        self.push(["\n"]);
    }

    /// Writes the lines to `out`, and keeps their memory for further ones.
    pub fn drain_into(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.bytes)?;
        self.bytes.clear();
        Ok(())
    }

    #[inline(always)]
    fn push<const N: usize>(&mut self, texts: [&str; N]) {
        for text in texts {
            self.bytes.extend_from_slice(text.as_bytes());
        }
    }

    #[inline(always)]
    fn push_in_json(&mut self, text: &str) {
        if self.format == Format::Jsonl {
            self.push([text]);
        }
    }

    fn push_matrix(&mut self, matrix: &BitMatrix) {
        for row in matrix.rows() {
            // Copying all sixteen digits is faster than copying a number of them that varies.
            let end = self.bytes.len() + matrix.size();
            let digits = row.to_le_bytes().map(|byte| DIGITS[usize::from(byte)]);
            self.bytes.extend_from_slice(digits.as_flattened());
            self.bytes.truncate(end);
            self.bytes.push(b'/');
        }
        self.bytes.pop();
    }

    fn push_number(&mut self, mut number: u64, width: usize) {
        let start = self.bytes.len();
        while number > 0 || self.bytes.len() == start {
            self.bytes.push(b'0' + (number % 10) as u8);
            number /= 10;
        }
        self.bytes[start..].reverse();
        if !matches!(self.format, Format::Csv | Format::Jsonl) {
            (self.bytes.len()..start + width).for_each(|_| self.bytes.push(b' '));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::arbitrary::{matrix, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_line_is_what_format_gives(m in matrix(1..=16), a in 0..12u64, b: u64) {
            for (format, expected) in [
                (Format::Text, format!("{m}  a {a:<3}  b {b:<3}  c {m}  d x\n")),
                (Format::Csv, format!("{m},{a},{b},{m},x\n")),
                (Format::Jsonl, format!(r#"{{"matrix":"{m}","a":{a},"b":"{b}","c":"{m}","d":"x"}}"#) + "\n"),
            ] {
                let mut line = LineBuffer::new(format);
                line.begin(&m);
                line.field("a", Value::Number(a, 3));
                line.field("b", Value::Count(b, 3));
                line.field("c", Value::Matrix(&m));
                line.field("d", Value::Other(&'x'));
                line.end();
                prop_assert_eq!(String::from_utf8(line.bytes)?, expected);
            }
        }
    }
}
