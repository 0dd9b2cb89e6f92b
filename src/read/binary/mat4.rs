//! MAT-files of version 4. Each variable has five integers, its name, and its entries by columns.

use super::numbers::{Kind, Layout, Numbers, unsigned};
use super::variable::{Storage, Variable};
use crate::read::By;

const MAX_VARIABLES: usize = 10_000;

/// The format has no signature, so a file is taken for one only if all of it fits.
pub(in crate::read) fn variables(mut bytes: &[u8]) -> Option<Vec<(String, Variable)>> {
    let mut found = vec![];
    while found.len() < MAX_VARIABLES {
        found.push(next_variable(&mut bytes)?);
        if bytes.is_empty() {
            return Some(found);
        }
    }
    None
}

fn next_variable(bytes: &mut &[u8]) -> Option<(String, Variable)> {
    let header = bytes.split_off(..20)?;
    // The decimal digits of the first integer give the order of the bytes, a zero, the type and the class.
    let is_big_endian = unsigned(&header[..4], true) / 100 == 10;
    let [code, rows, columns, is_complex, name_length] =
        std::array::from_fn(|k| unsigned(&header[4 * k..][..4], is_big_endian) as usize);
    let (kind, width) = match (if is_big_endian { code - 1000 } else { code }) / 10 {
        0 => (Kind::Float, 8),
        1 => (Kind::Float, 4),
        2 => (Kind::Signed, 4),
        3 => (Kind::Signed, 2),
        4 => (Kind::Unsigned, 2),
        5 => (Kind::Unsigned, 1),
        _ => return None,
    };
    let name = bytes.split_off(..name_length)?.strip_suffix(b"\0")?;
    let parts = if is_complex == 0 { 1 } else { 2 };
    let data = bytes.split_off(..rows.checked_mul(columns)?.checked_mul(width * parts)?)?;
    let layout = Layout { kind, width, is_big_endian };
    let mut shape = vec![rows, columns];
    let storage = match code % 10 {
        0 if is_complex == 0 => {
            Storage::Dense(Numbers { layout, bytes: data.to_vec() }, By::Columns)
        }
        0 => Storage::Refused("complex numbers are not read".into()),
        1 => Storage::Other,
        2 => {
            // The stored shape is that of a list of coordinates. Any square keeps the variable among the candidates.
            shape = vec![2, 2];
            Storage::Refused("a sparse matrix is not read from version 4; save it with -v7".into())
        }
        _ => return None,
    };
    Some((str::from_utf8(name).ok()?.into(), Variable { shape, storage }))
}
