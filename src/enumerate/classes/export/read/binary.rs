//! The `.bin` of the paper's authors: for each class, its entries and its count as two little-endian words.

use super::record::Record;
use super::stop::{Receiver, Stop};
use crate::matrix::BitMatrix;
use std::io::{BufReader, Read};

pub const RECORD_BYTES: usize = 16;

/// Ends the files that come from the authors' cluster.
const END_MARK: [u8; 8] = 0xCAFE_BABE_CAFE_BABE_u64.to_le_bytes();

/// Whether `head` is a record whose matrix and count are in range for n ≤ 7.
pub fn begins_with_record(head: &[u8]) -> bool {
    // A zip archive may have zeros in the same places.
    matches!(head, [_, _, _, _, _, _, 0 | 1, 0, _, _, _, _, 0, 0, 0, 0])
        && !head.starts_with(b"PK\x03\x04")
}

/// Without a `size`, it is taken from the first record.
pub fn read(input: impl Read, mut size: Option<usize>, receive: Receiver<'_>) -> Result<(), Stop> {
    let mut input = BufReader::with_capacity(1 << 16, input);
    let mut bytes = Vec::new();
    loop {
        bytes.clear();
        input.by_ref().take(RECORD_BYTES as u64).read_to_end(&mut bytes)?;
        let [entries, count] = match bytes.as_chunks() {
            (&[] | &[END_MARK], []) => return Ok(()),
            (&[entries, count], _) => [entries, count].map(u64::from_le_bytes),
            _ => {
                let length = bytes.len();
                let cause = format!("the file is cut short, after {length} of its 16 bytes");
                return Err(Stop::Malformed(cause));
            }
        };
        if entries == 0 && count == 0 {
            return Err(Stop::Malformed("it is all zero bytes; the file may be damaged".into()));
        }
        // The last row of a non-singular matrix is not zero, so the highest one tells the size.
        let n = *size.get_or_insert(entries.max(1).ilog2().isqrt() as usize + 1);
        if entries.checked_shr((n * n) as u32).is_some_and(|rest| rest != 0) {
            return Err(Stop::Malformed(format!("it has ones outside a {n}x{n} matrix")));
        }
        let matrix = BitMatrix::from_row_fn(n, |i| (entries >> (n * i)) as u16);
        receive(Record { count: Some(count), ..Record::bare(matrix) })?;
    }
}
