//! A short path for lists whose lines are exactly as a program wrote them.
//!
//! The tolerant reader, [`Records`], costs more for a line than its canonical form does. So each line is first offered
//! to a strict parser. From the first line that the parser declines, the tolerant reader takes the rest of the text.
//! A plain line leaves no state in that reader, so it finds what it would have found by reading the whole text.

use super::record::Record;
use crate::canon::ClassName;
use crate::matrix::BitMatrix;
use crate::read::records::{self, Records};
use crate::read::stream::Text;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read, Repeat, Take};

/// No plain line is longer. A record with two 16×16 matrices has about 750 bytes.
const MAX_LINE: u64 = 1024;

/// The lines of a list of matrices or of classes.
pub(crate) struct Lines<'a, T> {
    /// Is given a line without its end.
    parse: fn(&[u8]) -> Option<T>,
    /// The bytes with which a plain line may start.
    first_bytes: &'static [u8],
    /// The text, as long as all of its lines have been plain.
    plain_text: Option<Text<'a>>,
    plain_lines: usize,
    line: Vec<u8>,
    /// The reader of the rest, once a line has not been plain.
    records: Option<Records<Rest<'a>>>,
}

/// A blank line for each plain line, so that the others keep their numbers; the declined line; and the text after it.
type Rest<'a> = Chain<Chain<BufReader<Take<Repeat>>, Cursor<Vec<u8>>>, Text<'a>>;

/// What [`Lines`] has read.
pub(crate) enum Line<T> {
    /// The number of a plain line, from 1, and what it holds.
    Plain(usize, T),
    Other(records::Record),
}

impl<'a> Lines<'a, BitMatrix> {
    /// A plain line is a matrix with its rows joined by `/`.
    pub fn of_matrices(text: Text<'a>) -> Self {
        Self::new(text, matrix, b"01")
    }
}

impl<'a> Lines<'a, Record> {
    /// A plain line is a class as our own JSON Lines have it.
    pub fn of_classes(text: Text<'a>) -> Self {
        Self::new(text, class, b"{")
    }
}

impl<'a, T> Lines<'a, T> {
    fn new(text: Text<'a>, parse: fn(&[u8]) -> Option<T>, first_bytes: &'static [u8]) -> Self {
        let plain_text = Some(text);
        Self { parse, first_bytes, plain_text, plain_lines: 0, line: Vec::new(), records: None }
    }

    /// Whether the next line has arrived, so that taking it will not wait for the input.
    pub fn is_ready(&self) -> bool {
        let rest = self.records.as_ref().map(|records| records.text().get_ref().1);
        self.plain_text.as_ref().or(rest).is_some_and(Text::has_line)
    }

    /// `None` if the next line is not plain. What has been read of it is then in `self.line`.
    fn next_plain(&mut self) -> io::Result<Option<T>> {
        let Some(text) = &mut self.plain_text else { return Ok(None) };
        self.line.clear();
        // The end of any other line is not waited for, since the tolerant reader may not need it.
        if text.fill_buf()?.first().is_some_and(|byte| self.first_bytes.contains(byte)) {
            text.take(MAX_LINE).read_until(b'\n', &mut self.line)?;
        }
        Ok(self.line.strip_suffix(b"\n").and_then(self.parse))
    }

    fn next_line(&mut self) -> io::Result<Option<Line<T>>> {
        if let Some(item) = self.next_plain()? {
            self.plain_lines += 1;
            return Ok(Some(Line::Plain(self.plain_lines, item)));
        }
        if let Some(text) = self.plain_text.take() {
            let blank_lines = BufReader::new(io::repeat(b'\n').take(self.plain_lines as u64));
            let declined = Cursor::new(std::mem::take(&mut self.line));
            let rest = blank_lines.chain(declined).chain(text);
            self.records = Some(Records::new(rest, is_header));
        }
        let record = self.records.as_mut().and_then(Records::next).transpose()?;
        Ok(record.map(Line::Other))
    }
}

impl<T> Iterator for Lines<'_, T> {
    type Item = io::Result<Line<T>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_line().transpose()
    }
}

fn is_header(names: &[&str]) -> bool {
    names.contains(&"matrix")
}

/// The matrix of `110/011/101`.
fn matrix(text: &[u8]) -> Option<BitMatrix> {
    // An n×n matrix takes n² digits and n − 1 slashes.
    let n = text.len().isqrt();
    if !(1..=BitMatrix::MAX_SIZE).contains(&n) || text.len() != n * n + n - 1 {
        return None;
    }
    let mut is_plain = true;
    let matrix = BitMatrix::from_row_fn(n, |i| {
        let (digits, rest) = text[i * (n + 1)..].split_at(n);
        is_plain &= matches!(rest, [] | [b'/', ..]);
        let mut row = 0;
        for &digit in digits.iter().rev() {
            is_plain &= digit | 1 == b'1';
            row = row << 1 | u16::from(digit & 1);
        }
        row
    });
    is_plain.then_some(matrix)
}

/// The class of a line that `classes --format jsonl` writes. Older lists have no names.
fn class(line: &[u8]) -> Option<Record> {
    let mut rest = line;
    // Takes `before`, and returns what follows it up to the byte `end`, which stays.
    let mut value = |before: &[u8], end: u8| {
        let after = rest.strip_prefix(before)?;
        let length = after.iter().position(|&byte| byte == end)?;
        rest = &after[length..];
        Some(&after[..length])
    };
    let record = Record {
        matrix: matrix(value(br#"{"matrix":""#, b'"')?)?,
        witness: Some(matrix(value(br#"","witness":""#, b'"')?)?),
        count: Some(number(value(br#"","count":""#, b'"')?)?),
        ones: Some(number(value(br#"","ones":"#, b',')?)?),
        determinant: Some(number(value(br#","det":"#, b',')?)?),
        group_order: Some(number(value(br#","automorphisms":""#, b'"')?)?),
        name: match value(br#"","name":""#, b'"') {
            Some(text) => Some(name(text)?),
            None => None,
        },
    };
    (rest == br#""}"#).then_some(record)
}

/// A number without a sign or a leading zero, which JSON would refuse.
fn number(text: &[u8]) -> Option<u64> {
    let append = |number: u64, &digit: &u8| {
        let digit = char::from(digit).to_digit(10)?;
        number.checked_mul(10)?.checked_add(digit.into())
    };
    matches!(text, [b'0'] | [b'1'..=b'9', ..]).then(|| text.iter().try_fold(0, append))?
}

fn name(text: &[u8]) -> Option<ClassName> {
    let text = str::from_utf8(text).ok()?;
    // A name may have blanks around it, but JSON refuses some of them.
    ClassName::spelled(text).ok().filter(|_| text.trim() == text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Monitor;
    use crate::canon::Native;
    use crate::enumerate::classes::{ClassList, export};
    use crate::matrix::arbitrary::{self, seeded};
    use crate::read::records::Body;
    use crate::read::stream::Stream;
    use crate::simd::Isa;
    use itertools::{Itertools, iproduct};
    use proptest::prelude::*;
    use std::fmt::Debug;

    fn text_of(bytes: &[u8]) -> Text<'_> {
        Stream::open(bytes).unwrap().into_text()
    }

    /// Compares the short path with the tolerant reader alone, and returns the number of plain lines. `convert` takes
    /// what the tolerant reader gives for a plain line.
    fn compare<T: PartialEq + Debug>(
        lines: Lines<T>,
        bytes: &[u8],
        convert: fn(&Body) -> Option<T>,
    ) -> usize {
        let mut plain_lines = 0;
        for (line, record) in lines.zip_eq(Records::new(text_of(bytes), is_header)) {
            match (line, record) {
                (Ok(Line::Plain(line, item)), Ok(record)) => {
                    assert_eq!((line, Some(item)), (record.line, convert(&record.body)));
                    plain_lines += 1;
                }
                (Ok(Line::Other(other)), Ok(record)) => assert_eq!(other, record),
                (Err(error), Err(expected)) => {
                    assert_eq!(error.to_string(), expected.to_string());
                    break;
                }
                _ => panic!("one reader fails on {}", bytes.escape_ascii()),
            }
        }
        plain_lines
    }

    fn compare_matrices(bytes: &[u8]) -> usize {
        compare(Lines::of_matrices(text_of(bytes)), bytes, |body| match body {
            Body::Line(line) => line.parse().ok(),
            Body::Fields(_) => None,
        })
    }

    fn compare_classes(bytes: &[u8]) -> usize {
        compare(Lines::of_classes(text_of(bytes)), bytes, |body| match body {
            Body::Fields(fields) => Record::from_fields(fields.iter()).ok(),
            Body::Line(_) => None,
        })
    }

    /// `text` cut short at each place, and with a byte removed, inserted or changed there.
    fn variants(text: &[u8]) -> impl Iterator<Item = Vec<u8>> {
        let bytes = b"012/ \t\n\r\"\\,{}-+cCz".chunks(1).chain([&[][..]]);
        let edits = iproduct!(1..text.len(), bytes, 0..2);
        let edited = edits.map(|(at, new, old)| [&text[..at], new, &text[at + old..]].concat());
        edited.chain((1..text.len()).map(|length| text[..length].to_vec()))
    }

    fn json_lines(n: usize) -> Vec<u8> {
        let list = ClassList::new(n, &Native::default(), Isa::PORTABLE, &Monitor::new()).unwrap();
        let mut bytes = Vec::new();
        export::write(list.rows(), export::Format::Jsonl, &mut bytes, &Monitor::new()).unwrap();
        bytes
    }

    #[test]
    fn each_line_that_we_write_is_plain_with_its_name_and_without() {
        let list = json_lines(5);
        let lines = str::from_utf8(&list).unwrap().lines();
        assert_eq!(compare_classes(&list), lines.clone().count());
        let without_name =
            |line: &str| format!("{}}}\r\n", line.split_once(r#","name"#).unwrap().0);
        let older: String = lines.clone().map(without_name).collect();
        assert_eq!(compare_classes(older.as_bytes()), lines.count());
    }

    #[test]
    fn a_changed_list_is_read_as_the_tolerant_reader_reads_it() {
        for bytes in variants(&json_lines(2)) {
            compare_classes(&bytes);
        }
        for bytes in variants(b"1\n10/11\n0\n110/011/101\nmatrix,ones\n10/01,2\n01/10\n") {
            compare_matrices(&bytes);
        }
        let long_line = format!("1\n1\n{}\n", "1".repeat(1 << 17));
        assert_eq!(compare_matrices(long_line.as_bytes()), 2);
    }

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn each_matrix_is_plain(matrices in prop::collection::vec(arbitrary::matrix(1..=16), 1..5)) {
            let text = format!("{}\n", matrices.iter().format("\n"));
            prop_assert_eq!(compare_matrices(text.as_bytes()), matrices.len());
        }
    }
}
