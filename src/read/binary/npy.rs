//! NumPy's `.npy` files, versions 1 to 3: a header that is a Python dictionary, then the raw entries.

use super::numbers::{Kind, Layout, Numbers};
use super::variable::{Storage, Variable};
use crate::number::parse::quoted;
use crate::read::brackets::syntax::{self, Item};
use crate::read::{By, Line, Refusal, Result};

pub(in crate::read) const MAGIC: &[u8] = b"\x93NUMPY";

const MAX_ARRAYS: usize = 10_000;

/// The arrays of a file. It has several if they were saved one after another to the same open file.
pub(in crate::read) fn arrays(mut bytes: &[u8]) -> Result<Vec<Variable>> {
    let mut arrays = vec![];
    while !bytes.is_empty() && arrays.len() < MAX_ARRAYS {
        let array = next_array(&mut bytes);
        arrays.push(array.ok_or_else(|| Refusal::new("the header of the .npy file is damaged"))?);
    }
    Ok(arrays)
}

fn next_array(bytes: &mut &[u8]) -> Option<Variable> {
    let (header, data) = split_header(std::mem::take(bytes).strip_prefix(MAGIC)?)?;
    let tree = syntax::parse(&[Line { number: 1, text: header }]).ok()?;
    let fields = tree.list.as_ref()?.first()?.list.as_ref()?;
    let field = |key| fields.iter().find(|item| item.key == Some(key));

    // Python 2 wrote an `L` after a long integer.
    let size = |item: &Item| item.text.trim_end_matches('L').parse().ok();
    let shape: Vec<usize> =
        field("shape")?.list.iter().flatten().map(size).collect::<Option<_>>()?;
    let by_columns = field("fortran_order")?.text.to_lowercase().parse().ok()?;
    let by = if by_columns { By::Columns } else { By::Rows };
    let dtype = field("descr")?.text;
    let storage = match layout(dtype) {
        Some(layout) => {
            let length = shape.iter().fold(layout.width, |bytes, &size| size.saturating_mul(bytes));
            let split = data.split_at_checked(length).filter(|(_, rest)| rest.starts_with(MAGIC));
            let (own, rest) = split.unwrap_or((data, &[]));
            *bytes = rest;
            Storage::Dense(Numbers { layout, bytes: own.to_vec() }, by)
        }
        None => Storage::Refused(format!(
            "the dtype {}{} is not read; save integers, booleans, float32 or float64",
            quoted(dtype),
            meaning(dtype)
        )),
    };
    Some(Variable { shape, storage })
}

fn split_header(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match bytes {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((str::from_utf8(header).ok()?, data))
}

/// A dtype such as `<f8` gives the order of the bytes, the kind and the width.
fn layout(dtype: &str) -> Option<Layout> {
    let [order, kind, width @ (b'1' | b'2' | b'4' | b'8')] = *dtype.as_bytes() else { return None };
    let kind = match kind {
        b'i' => Kind::Signed,
        b'u' | b'b' => Kind::Unsigned,
        b'f' if width >= b'4' => Kind::Float,
        _ => return None,
    };
    Some(Layout { kind, width: usize::from(width - b'0'), is_big_endian: order == b'>' })
}

fn meaning(dtype: &str) -> &'static str {
    match dtype.as_bytes().get(1) {
        Some(b'c') => " of complex numbers",
        Some(b'O') => " of pickled objects",
        Some(b'U' | b'S') => " of strings",
        _ => "",
    }
}
