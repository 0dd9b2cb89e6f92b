//! MAT-files of level 5, as `save -v6` and `save -v7` write them.
//!
//! After a header of 128 bytes, everything is an element: a type, a length and data. A variable is an element that
//! holds elements for its flags, its shape, its name and its entries. It may be compressed with zlib.

use super::numbers::{Kind, Layout, Numbers, unsigned};
use super::variable::{Storage, Variable};
use crate::read::options::By;
use crate::read::refusal::{Refusal, Result};
use crate::read::unpack::budget::Budget;
use flate2::bufread::ZlibDecoder;

pub(super) const MAGIC: &[u8] = b"MATLAB 5.0 MAT";

const MAX_VARIABLES: usize = 10_000;
const MAX_DIMENSIONS: usize = 64;

// The types of elements.
const ARRAY: u64 = 14;
const COMPRESSED: u64 = 15;

// The low byte of the flags is the class of the array.
const SPARSE_CLASS: usize = 5;
const OBJECT_CLASS: usize = 17;
const NUMERIC_CLASSES: std::ops::RangeInclusive<usize> = 6..=15;
const COMPLEX_FLAG: usize = 0x800;
const LOGICAL_FLAG: usize = 0x200;

pub(super) fn variables(bytes: &[u8], budget: &mut Budget) -> Result<Vec<(String, Variable)>> {
    let damaged = || Refusal::damaged("MAT", "an element is cut short, or of an unknown type");
    let (header, rest) = bytes.split_at_checked(128).ok_or_else(damaged)?;
    let mut file = Elements { rest, is_big_endian: header.ends_with(b"MI") };
    let mut found = vec![];
    for _ in 0..MAX_VARIABLES {
        if file.rest.is_empty() {
            return Ok(found);
        }
        let mut element = file.next().ok_or_else(damaged)?;
        let unpacked;
        if element.code == COMPRESSED {
            unpacked = budget.read(ZlibDecoder::new(element.data), "MAT")?;
            element = Elements { rest: &unpacked, ..file }.next().ok_or_else(damaged)?;
        }
        if element.code != ARRAY {
            return Err(damaged());
        }
        let (name, variable) =
            Elements { rest: element.data, ..file }.variable().ok_or_else(damaged)?;
        // MATLAB keeps the data of its objects in an array without a name.
        if !name.is_empty() {
            found.push((name, variable));
        }
    }
    Err(Refusal::new("the MAT-file is past the limit of 10,000 variables"))
}

struct Element<'a> {
    code: u64,
    data: &'a [u8],
}

#[derive(Clone, Copy)]
struct Elements<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Elements<'a> {
    fn next(&mut self) -> Option<Element<'a>> {
        let (first, second) = self.rest.split_off(..8)?.split_at(4);
        let code = unsigned(first, self.is_big_endian);
        // Up to four bytes of data fit into the tag, whose first word then also holds their length.
        if code >> 16 != 0 {
            return Some(Element {
                code: code & 0xffff,
                data: second.get(..(code >> 16) as usize)?,
            });
        }
        let data = self.rest.split_off(..unsigned(second, self.is_big_endian) as usize)?;
        let padding =
            if code == COMPRESSED { 0 } else { data.len().next_multiple_of(8) - data.len() };
        self.rest = self.rest.get(padding..).unwrap_or_default();
        Some(Element { code, data })
    }

    fn numbers(&mut self) -> Option<Numbers> {
        let Element { code, data } = self.next()?;
        let (kind, width) = match code {
            1 => (Kind::Signed, 1),
            2 => (Kind::Unsigned, 1),
            3 => (Kind::Signed, 2),
            4 => (Kind::Unsigned, 2),
            5 => (Kind::Signed, 4),
            6 => (Kind::Unsigned, 4),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return None,
        };
        let layout = Layout { kind, width, is_big_endian: self.is_big_endian };
        Some(Numbers { layout, bytes: data.to_vec() })
    }

    fn variable(mut self) -> Option<(String, Variable)> {
        let flags = self.numbers()?.size(0)?;
        let class = flags & 0xff;
        let shape = if class == OBJECT_CLASS { vec![1, 1] } else { self.shape()? };
        let name = String::from_utf8_lossy(self.next()?.data).into_owned();
        let storage = match class {
            _ if flags & COMPLEX_FLAG != 0 => {
                Storage::Refused("complex numbers are not read".into())
            }
            SPARSE_CLASS => self.sparse(flags & LOGICAL_FLAG != 0)?,
            _ if NUMERIC_CLASSES.contains(&class) => Storage::Dense(self.numbers()?, By::Columns),
            _ => Storage::Other,
        };
        Some((name, Variable { shape, storage }))
    }

    fn shape(&mut self) -> Option<Vec<usize>> {
        let sizes = self.numbers().filter(|sizes| sizes.len() <= MAX_DIMENSIONS)?;
        (0..sizes.len()).map(|k| sizes.size(k)).collect()
    }

    fn sparse(&mut self, is_logical: bool) -> Option<Storage> {
        let rows = self.numbers()?;
        let starts = self.numbers()?;
        let mut values = self.numbers()?;
        // MATLAB may declare doubles for a logical matrix, and yet store a byte for each entry.
        if is_logical && values.len() < starts.size(starts.len().checked_sub(1)?)? {
            values.layout = Layout { kind: Kind::Unsigned, width: 1, ..values.layout };
        }
        Some(Storage::Sparse { rows, starts, values })
    }
}
