//! NumPy's `.npy` files, versions 1 to 3: a header that is a Python dictionary, then the raw entries.

use super::floats;
use super::options::Reader;
use super::source::Line;
use super::syntax::{self, Item};
use crate::elimination::RationalMatrix;
use crate::number::parse::quoted;
use crate::number::parse::rational;
use crate::{BigInt, BigRational, Error, Result};
use num_bigint::Sign;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// Reads what follows the magic string.
pub(super) fn read(bytes: &[u8], reader: &mut Reader) -> Result<RationalMatrix> {
    let damaged = || Error::Input("the header of the .npy file is damaged".into());
    let (header, data) = split_header(bytes).ok_or_else(damaged)?;
    let tree = syntax::parse(&[Line { number: 1, text: header }]).map_err(|_| damaged())?;
    let fields: Vec<&Item> =
        tree.list.iter().flatten().flat_map(|dict| dict.list.iter().flatten()).collect();
    let field = |key| fields.iter().find(|item| item.key == Some(key)).ok_or_else(damaged);

    let size = |item: &Item| item.text.trim_end_matches('L').parse().map_err(|_| damaged());
    let shape: Vec<usize> =
        field("shape")?.list.iter().flatten().map(size).collect::<Result<_>>()?;
    let [n, columns] = shape[..] else {
        return Err(Error::Input(format!(
            "the array is {}-dimensional, and no matrix",
            shape.len()
        )));
    };
    RationalMatrix::check_shape(n, columns)?;
    let dtype = field("descr")?.text;
    let (order, kind, width) = match *dtype.as_bytes() {
        [order, kind @ (b'b' | b'i' | b'u'), width @ (b'1' | b'2' | b'4' | b'8')]
        | [order, kind @ b'f', width @ (b'4' | b'8')] => (order, kind, usize::from(width - b'0')),
        _ => {
            let cause = format!("the dtype {} is not read", quoted(dtype));
            return Err(Error::Input(cause + "; save integers, booleans, float32 or float64"));
        }
    };
    if data.len() != n * n * width {
        let cause = format!("{} bytes of entries, not {}", data.len(), n * n * width);
        return Err(Error::Input(format!("the .npy file is truncated or damaged: it has {cause}")));
    }

    let by_columns = field("fortran_order")?.text.to_lowercase().parse().map_err(|_| damaged())?;
    let (mut entries, mut shortened) = (vec![], false);
    for (i, j) in itertools::iproduct!(0..n, 0..n) {
        let place = if by_columns { j * n + i } else { i * n + j };
        let mut bytes = data[place * width..][..width].to_vec();
        if order == b'>' {
            bytes.reverse();
        }
        entries.push(match kind {
            b'i' => BigInt::from_signed_bytes_le(&bytes).into(),
            b'f' => match float(&bytes) {
                (_, Some(decimal)) if !reader.options.exact_floats => {
                    shortened = true;
                    rational(&decimal)?
                }
                (x, _) => BigRational::from_float(x).ok_or_else(|| {
                    Error::Input(format!("row {}, column {}: `{x}` is not a number", i + 1, j + 1))
                })?,
            },
            _ => BigInt::from_bytes_le(Sign::Plus, &bytes).into(),
        });
    }
    if shortened {
        reader.note(floats::NOTE);
    }
    RationalMatrix::new(n, entries)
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

/// The value of four or eight little-endian bytes, and its shortest decimal.
fn float(bytes: &[u8]) -> (f64, Option<String>) {
    let bits = bytes.iter().rfold(0, |high, &low| high << 8 | u64::from(low));
    if bytes.len() == 4 {
        let x = f32::from_bits(bits as u32);
        (x.into(), floats::shortest(x))
    } else {
        (f64::from_bits(bits), floats::shortest(f64::from_bits(bits)))
    }
}
