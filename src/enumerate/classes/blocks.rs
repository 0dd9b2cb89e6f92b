//! Classes as stored blocks.
//!
//! A block is the format version (1 byte), the size n (1 byte), and records of 14 bytes. A record is the form (7 bytes,
//! one a row, column j at bit j), |det| (1), the count (4) and the group order (2). Numbers are little-endian.

use super::row::{ClassRow, Shape};
use crate::canon::rearrangements;
use crate::matrix::Packed;
use crate::{Error, Result};

const VERSION: u8 = 1;
pub const RECORD_BYTES: usize = 14;
pub const ROWS_PER_BLOCK: usize = 4096;

/// Only classes of up to 7×7 are stored. Their group orders are at most 2·7!, and so fit in two bytes.
pub fn encode(n: usize, rows: &[ClassRow]) -> Vec<u8> {
    let mut block = Vec::with_capacity(2 + RECORD_BYTES * rows.len());
    block.extend([VERSION, n as u8]);
    for row in rows {
        block.extend((row.form.0 | u64::from(row.determinant()) << 56).to_le_bytes());
        block.extend(row.count.to_le_bytes());
        block.extend((row.group_order() as u16).to_le_bytes());
    }
    block
}

pub fn decode(n: usize, block: &[u8]) -> Result<Vec<ClassRow>> {
    let foreign =
        || Error::Check(format!("a stored block holds no {n}x{n} classes of format {VERSION}"));
    let body = block.strip_prefix(&[VERSION, n as u8]).ok_or_else(foreign)?;
    let (records, []) = body.as_chunks::<RECORD_BYTES>() else { return Err(foreign()) };
    records.iter().map(|record| decode_record(n, record).ok_or_else(foreign)).collect()
}

/// `None` if the record cannot be that of an n×n class.
fn decode_record(n: usize, record: &[u8; RECORD_BYTES]) -> Option<ClassRow> {
    let (rows, rest) = record.split_first_chunk::<7>()?;
    let (&determinant, rest) = rest.split_first()?;
    let (count, group_order) = rest.split_first_chunk()?;
    let group_order = u16::from_le_bytes(group_order.try_into().ok()?);
    let row = ClassRow {
        form: Packed(rows.iter().rev().fold(0, |word, &row| word << 8 | u64::from(row))),
        count: u32::from_le_bytes(*count),
        shape: Shape::whole(n).with_determinant(determinant).with_group_order(group_order.into()),
    };
    let fits_its_size = Packed::corner(&row.matrix()) == row.form;
    // A class has a strongly non-singular member, and its members times its automorphisms are the whole group.
    let whole_group = rearrangements(n) as u32;
    let has_possible_numbers = determinant != 0
        && whole_group.is_multiple_of(group_order.into())
        && (1..=whole_group / u32::from(group_order)).contains(&row.count);
    (fits_its_size && has_possible_numbers).then_some(row)
}
