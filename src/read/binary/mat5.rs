//! MAT-files of level 5, as `save -v6` and `save -v7` write them.
//!
//! After a header of 128 bytes, everything is an element: a type, a length and data. A variable is an element that
//! holds elements for its flags, its shape, its name and its entries. It may be compressed with zlib. A structure has
//! the names of its fields in place of entries, and then a variable for each field, which we name as in `Problem.A`.

use super::numbers::{Kind, Layout, Numbers, unsigned};
use super::variable::{Storage, Variable};
use crate::read::unpack::budget::Budget;
use crate::read::{By, Refusal, Result};
use flate2::bufread::ZlibDecoder;

pub(in crate::read) const MAGIC: &[u8] = b"MATLAB 5.0 MAT";

const MAX_VARIABLES: usize = 10_000;
const MAX_DIMENSIONS: usize = 64;
/// This also limits how deeply structures are nested.
const MAX_NAME: usize = 500;

// The types of elements.
const ARRAY: u64 = 14;
const COMPRESSED: u64 = 15;

// The low byte of the flags is the class of the array.
const STRUCTURE_CLASS: usize = 2;
const SPARSE_CLASS: usize = 5;
const OBJECT_CLASS: usize = 17;
const NUMERIC_CLASSES: std::ops::RangeInclusive<usize> = 6..=15;
const COMPLEX_FLAG: usize = 0x800;
const LOGICAL_FLAG: usize = 0x200;

type Variables = Vec<(String, Variable)>;

pub(in crate::read) fn variables(bytes: &[u8], budget: &mut Budget) -> Result<Variables> {
    let damaged = || Refusal::damaged("MAT", "an element is cut short, or of an unknown type");
    let (header, rest) = bytes.split_at_checked(128).ok_or_else(damaged)?;
    let mut file = Elements { rest, is_big_endian: header.ends_with(b"MI") };
    let mut found = vec![];
    while !file.rest.is_empty() {
        let mut element = file.next().ok_or_else(damaged)?;
        let unpacked;
        if element.code == COMPRESSED {
            unpacked = budget.read(ZlibDecoder::new(element.data), "MAT")?;
            element = Elements { rest: &unpacked, ..file }.next().ok_or_else(damaged)?;
        }
        if element.code != ARRAY {
            return Err(damaged());
        }
        Elements { rest: element.data, ..file }.variable("", &mut found).ok_or_else(damaged)?;
        if found.len() > MAX_VARIABLES {
            return Err(Refusal::new("the MAT-file is past the limit of 10,000 variables"));
        }
    }
    // MATLAB keeps the data of its objects in an array without a name. The SuiteSparse collection keeps the places of
    // a matrix's explicit zeros in a second square, which must not pass for another matrix.
    found.retain(|(name, _)| !name.is_empty() && name != "Problem.Zeros");
    Ok(found)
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
            let data = second.get(..(code >> 16) as usize)?;
            return Some(Element { code: code & 0xffff, data });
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
            1 | 3 | 5 => (Kind::Signed, 1 << (code / 2)),
            2 | 4 | 6 => (Kind::Unsigned, 1 << (code / 2 - 1)),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return None,
        };
        let layout = Layout { kind, width, is_big_endian: self.is_big_endian };
        Some(Numbers { layout, bytes: data.to_vec() })
    }

    /// Adds this variable, or the fields of this structure, to `found`. A field has no name but its `path`.
    fn variable(mut self, path: &str, found: &mut Variables) -> Option<()> {
        let flags = self.numbers()?.size(0)?;
        let class = flags & 0xff;
        let shape = if class == OBJECT_CLASS { vec![1, 1] } else { self.shape()? };
        let name = format!("{path}{}", String::from_utf8_lossy(self.next()?.data));
        let storage = match class {
            STRUCTURE_CLASS if shape == [1, 1] && (1..MAX_NAME).contains(&name.len()) => {
                return self.fields(&name, found);
            }
            _ if flags & COMPLEX_FLAG != 0 => {
                Storage::Refused("complex numbers are not read".into())
            }
            SPARSE_CLASS => self.sparse(flags & LOGICAL_FLAG != 0)?,
            _ if NUMERIC_CLASSES.contains(&class) => Storage::Dense(self.numbers()?, By::Columns),
            _ => Storage::Other,
        };
        found.push((name, Variable { shape, storage }));
        Some(())
    }

    fn fields(mut self, structure: &str, found: &mut Variables) -> Option<()> {
        let name_length = self.numbers()?.size(0)?;
        for name in self.next()?.data.chunks(name_length.max(1)) {
            let name = String::from_utf8_lossy(name);
            let path = format!("{structure}.{}", name.trim_end_matches('\0'));
            // An empty field has no elements at all.
            let field = Elements { rest: self.next()?.data, ..self };
            if !field.rest.is_empty() && found.len() <= MAX_VARIABLES {
                field.variable(&path, found)?;
            }
        }
        Some(())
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
