//! Reading class lists as a stream. The first bytes tell the format.

use super::format::Format;
use super::graph6;
use super::record::Record;
use crate::matrix::BitMatrix;
use itertools::Itertools;
use serde::Deserialize;
use serde::de::{Deserializer, Error as _, SeqAccess, Visitor};
use std::io::{self, BufRead, Read};

/// Ends the binary files that come from the authors' cluster.
const END_MARK: [u8; 8] = 0xCAFE_BABE_CAFE_BABE_u64.to_le_bytes();

/// Far above any record, so that a file without line ends is not read whole.
const MAX_LINE: u64 = 4096;

/// Why reading stopped before the end.
pub enum Stop {
    /// The next record cannot be understood.
    Malformed(String),
    Io(io::Error),
    /// The receiver failed.
    Failed(crate::Error),
}

impl From<io::Error> for Stop {
    fn from(cause: io::Error) -> Self {
        Self::Io(cause)
    }
}

pub type Receiver<'a> = &'a mut dyn FnMut(Record) -> Result<(), Stop>;

/// Hands each record to `receive`. `size` is the n of a binary file, if its name gives one.
pub fn read(mut input: impl Read, size: Option<usize>, receive: Receiver<'_>) -> Result<(), Stop> {
    let mut head = Vec::new();
    input.by_ref().take(MAX_LINE).read_to_end(&mut head)?;
    let head = head.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&head);
    let input = io::BufReader::with_capacity(1 << 16, head.chain(input));
    match head.trim_ascii_start() {
        // The top bytes of a count are zero.
        _ if head.iter().take(16).contains(&0) => binary(input, size, receive),
        [b'[', ..] => json(input, receive),
        [b'{', ..] => lines(input, Format::Jsonl, receive),
        [b'0' | b'1', ..] => lines(input, Format::Text, receive),
        [b'>' | b'A' | b'C' | b'E' | b'G' | b'I' | b'K' | b'M' | b'O', ..] => {
            lines(input, Format::Graph6, receive)
        }
        _ => lines(input, Format::Csv, receive),
    }
}

fn binary(
    mut input: impl Read,
    mut size: Option<usize>,
    receive: Receiver<'_>,
) -> Result<(), Stop> {
    let mut bytes = Vec::new();
    loop {
        bytes.clear();
        input.by_ref().take(16).read_to_end(&mut bytes)?;
        let [entries, count] = match bytes.as_chunks() {
            (&[] | &[END_MARK], []) => return Ok(()),
            (&[entries, count], _) => [entries, count].map(u64::from_le_bytes),
            _ => {
                return Err(Stop::Malformed(format!(
                    "the file is cut short, after {} of its 16 bytes",
                    bytes.len()
                )));
            }
        };
        // The last row of a non-singular matrix is not zero, so the highest one tells the size.
        let n = *size.get_or_insert(entries.max(1).ilog2().isqrt() as usize + 1);
        if entries.checked_shr((n * n) as u32).is_some_and(|rest| rest != 0) {
            return Err(Stop::Malformed(format!("it has ones outside a {n}x{n} matrix")));
        }
        let matrix = BitMatrix::from_row_fn(n, |i| (entries >> (n * i)) as u16);
        receive(Record { count: Some(count), ..Record::bare(matrix) })?;
    }
}

fn json(input: impl Read, receive: Receiver<'_>) -> Result<(), Stop> {
    #[derive(Deserialize)]
    struct Family {
        matrix: Vec<u8>,
        count: u64,
    }

    /// Keeps the receiver's reason to stop, which serde's errors cannot carry.
    struct List<'a, 'b>(Receiver<'a>, &'b mut Option<Stop>);

    impl<'de> Visitor<'de> for List<'_, '_> {
        type Value = ();

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("a list of classes")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
            while let Some(Family { matrix: entries, count }) = list.next_element()? {
                let n = entries.len().isqrt();
                let matrix = BitMatrix::from_fn(n, |i, j| entries[i * n + j] == 1).ok();
                let matrix = matrix
                    .filter(|_| entries.len() == n * n && entries.iter().all(|&entry| entry <= 1))
                    .ok_or_else(|| A::Error::custom("the entries make no square 0/1 matrix"))?;
                let record = Record { count: Some(count), ..Record::bare(matrix) };
                *self.1 = (self.0)(record).err();
                if self.1.is_some() {
                    break;
                }
            }
            Ok(())
        }
    }

    let (mut parser, mut stop) = (serde_json::Deserializer::from_reader(input), None);
    let parsed = parser.deserialize_seq(List(receive, &mut stop)).and_then(|()| parser.end());
    match (stop, parsed) {
        (Some(stop), _) => Err(stop),
        (None, Err(cause)) if cause.is_io() => Err(Stop::Io(cause.into())),
        (None, Err(cause)) if cause.is_eof() => {
            Err(Stop::Malformed("the file is cut short".into()))
        }
        (None, parsed) => parsed.map_err(|cause| Stop::Malformed(cause.to_string())),
    }
}

fn lines(mut input: impl BufRead, format: Format, receive: Receiver<'_>) -> Result<(), Stop> {
    let (mut bytes, mut header) = (Vec::new(), Vec::new());
    loop {
        bytes.clear();
        if input.by_ref().take(MAX_LINE).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(());
        }
        let line = String::from_utf8_lossy(bytes.trim_ascii());
        let cells = || line.split(',').map(|cell| cell.trim().trim_matches('"'));
        let record = match format {
            _ if line.is_empty() => continue,
            Format::Csv if header.is_empty() => {
                header.extend(cells().map(str::to_owned));
                if header.iter().any(|name| name == "matrix") {
                    continue;
                }
                Err("this is no class list in a known format".to_owned())
            }
            Format::Csv if cells().count() != header.len() => {
                Err("its fields differ from the header's".to_owned())
            }
            Format::Csv => Record::from_fields(header.iter().map(String::as_str).zip(cells())),
            Format::Jsonl => object(&line),
            Format::Graph6 => graph6::decode(line.trim_start_matches(">>graph6<<").as_bytes())
                .map(Record::bare)
                .ok_or_else(|| "it is no bipartite graph in graph6 with its rows first".to_owned()),
            _ => Record::from_fields(
                ["matrix"].into_iter().chain(line.split_ascii_whitespace()).tuples(),
            ),
        };
        let cut = if bytes.ends_with(b"\n") { "" } else { "; the file may be cut short" };
        receive(record.map_err(|fault| Stop::Malformed(fault + cut))?)?;
    }
}

fn object(line: &str) -> Result<Record, String> {
    let fields: std::collections::BTreeMap<&str, &serde_json::value::RawValue> =
        serde_json::from_str(line).map_err(|_| "it is no JSON object")?;
    Record::from_fields(fields.iter().map(|(&name, value)| (name, value.get().trim_matches('"'))))
}
