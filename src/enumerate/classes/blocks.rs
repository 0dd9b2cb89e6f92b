//! Classes as stored blocks.
//!
//! A block is the format version (1 byte), the size n (1 byte), and records of 14 bytes. A record is the form (7 bytes,
//! one a row, column j at bit j), |det| (1), the count (4) and the group order (2). Numbers are little-endian.

use super::ClassRow;
use crate::matrix::Packed;
use crate::{Error, Result};

const VERSION: u8 = 1;
pub const RECORD_BYTES: usize = 14;
pub const ROWS_PER_BLOCK: usize = 4096;

pub fn encode(n: usize, rows: &[ClassRow]) -> Vec<u8> {
    let mut block = Vec::with_capacity(2 + RECORD_BYTES * rows.len());
    block.extend([VERSION, n as u8]);
    for row in rows {
        block.extend((row.form.0 | u64::from(row.determinant) << 56).to_le_bytes());
        block.extend(row.count.to_le_bytes());
        block.extend(row.group_order.to_le_bytes());
    }
    block
}

pub fn decode(n: usize, block: &[u8]) -> Result<Vec<ClassRow>> {
    let foreign =
        || Error::Check(format!("a stored block holds no {n}x{n} classes of format {VERSION}"));
    let body = block.strip_prefix(&[VERSION, n as u8]).ok_or_else(foreign)?;
    let (records, []) = body.as_chunks::<RECORD_BYTES>() else { return Err(foreign()) };
    let row = |&[ref form @ .., determinant, a, b, c, d, low, high]: &[u8; RECORD_BYTES]| {
        let form = Packed(form.iter().rev().fold(0, |word, &row| word << 8 | u64::from(row)));
        let (count, group_order) =
            (u32::from_le_bytes([a, b, c, d]), u16::from_le_bytes([low, high]));
        let row = ClassRow { form, count, group_order, determinant, n: n as u8 };
        (group_order != 0 && Packed::corner(&row.matrix()) == form)
            .then_some(row)
            .ok_or_else(foreign)
    };
    records.iter().map(row).collect()
}
