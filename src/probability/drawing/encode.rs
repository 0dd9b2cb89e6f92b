//! Turns the keys of matrices into the bytes of a file.
//!
//! Finding a small matrix takes only nanoseconds, so writing it must not take more. Each value is therefore encoded once
//! with each separator that can follow it, and an entry then costs one copy of a fixed length.

use super::SampleRequest;
use super::notation::{Notation, separator_after};
use crate::number::parse::quoted;
use crate::probability::sampling::{Choice, place};
use crate::{BigRational, Error, Result};
use num_traits::ToPrimitive;

/// A token of up to so many bytes is copied in one instruction.
const SHORT: usize = 16;

/// NumPy aligns the data of a `.npy` file to so many bytes.
const NPY_ALIGNMENT: usize = 64;

/// The start of a `.npy` file of version 1.0.
const NPY_MAGIC: &[u8] = b"\x93NUMPY\x01\x00";

/// How drawn matrices are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleFormat {
    /// A matrix on each line, as a [`SampledMatrix`](super::SampledMatrix) displays.
    Text,
    /// A JSON object on each line, with that text as its `"matrix"`.
    Jsonl,
    /// One NumPy array of shape (count, n, n). Its dtype is the narrowest of `int8` to `int64` that holds every value of
    /// the distribution, or else `float64` if that holds them exactly. Other values are refused.
    Npy,
}

/// A few bytes that are written many times.
struct Token {
    bytes: Vec<u8>,
    /// The first bytes, padded with zeros.
    head: [u8; SHORT],
}

impl Token {
    fn new(bytes: Vec<u8>) -> Self {
        let head = std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0));
        Self { bytes, head }
    }

    /// Writes the token at `at`, and returns its end. The next token overwrites any padding.
    #[inline(always)]
    fn write(&self, out: &mut [u8], at: usize) -> usize {
        let length = self.bytes.len();
        let rest = &mut out[at..];
        match rest.first_chunk_mut() {
            Some(head) if length <= SHORT => *head = self.head,
            _ => rest[..length].copy_from_slice(&self.bytes),
        }
        at + length
    }
}

/// Writes the matrices of one request in one format.
pub(super) struct Encoder {
    header: Vec<u8>,
    /// What comes before each matrix.
    start: Token,
    /// Every value with the first separator, then every value with the second, and then with the third.
    tokens: Vec<Token>,
    /// For each entry, row by row, its place in the sampler's numbering.
    places: Vec<u32>,
    /// For each entry, the index in `tokens` at which those with its separator begin.
    offsets: Vec<usize>,
    max_bytes: usize,
}

impl Encoder {
    pub fn new(request: &SampleRequest, format: SampleFormat) -> Result<Self> {
        let n = request.n;
        let values = request.entries.unscaled_values();
        let as_text = || values.iter().map(|value| value.to_string().into_bytes()).collect();
        let (header, encoded, notation, [before, after]) = match format {
            SampleFormat::Text => (Vec::new(), as_text(), Notation::of(&values), ["", "\n"]),
            SampleFormat::Jsonl => {
                (Vec::new(), as_text(), Notation::of(&values), ["{\"matrix\":\"", "\"}\n"])
            }
            SampleFormat::Npy => {
                let (dtype, encoded) = npy_values(&values)?;
                (npy_header(dtype, request.count, n), encoded, Notation::default(), ["", ""])
            }
        };
        let [between_entries, between_rows, end] = notation.separators();
        let mut tokens = Vec::new();
        for separator in [between_entries, between_rows, &format!("{end}{after}")] {
            let token = |value: &Vec<u8>| Token::new([value, separator.as_bytes()].concat());
            tokens.extend(encoded.iter().map(token));
        }
        let start = Token::new(format!("{before}{}", notation.start).into_bytes());
        let longest: Vec<usize> = tokens
            .chunks(values.len())
            .map(|tokens| tokens.iter().map(|token| token.bytes.len()).max().unwrap_or(0))
            .collect();
        let longest_entries: usize = (0..n * n).map(|at| longest[separator_after(at, n)]).sum();
        Ok(Self {
            header,
            max_bytes: start.bytes.len() + longest_entries,
            start,
            tokens,
            // A place is below n², which is at most a million.
            places: (0..n * n).map(|at| place(at / n, at % n) as u32).collect(),
            offsets: (0..n * n).map(|at| separator_after(at, n) * values.len()).collect(),
        })
    }

    /// What comes before all matrices.
    pub fn header(&self) -> &[u8] {
        &self.header
    }

    /// No matrix is longer than this.
    pub fn max_bytes(&self) -> usize {
        self.max_bytes
    }

    /// The matrices of these keys, one after another.
    pub fn encode(&self, choice: &Choice, keys: &[u64]) -> Vec<u8> {
        if keys.is_empty() {
            return Vec::new();
        }
        let mut out = vec![0; keys.len() * self.max_bytes + SHORT];
        let mut end = 0;
        let mut words = Vec::new();
        for &key in keys {
            end = self.start.write(&mut out, end);
            end = choice.fold(key, &self.places, &mut words, end, |at, position, index| {
                self.tokens[self.offsets[position] + index].write(&mut out, at)
            });
        }
        out.truncate(end);
        out
    }
}

/// The dtype that holds all values exactly, and the bytes of each value in it.
fn npy_values(values: &[BigRational]) -> Result<(&'static str, Vec<Vec<u8>>)> {
    let integer = |value: &BigRational| value.is_integer().then(|| value.numer().to_i64())?;
    if let Some(integers) = values.iter().map(integer).collect::<Option<Vec<i64>>>() {
        // An integer fits if all bits from the sign bit of the narrower type upwards are equal.
        let fits = |&(_, width): &(&str, usize)| {
            integers.iter().all(|integer| matches!(integer >> (8 * width - 1), 0 | -1))
        };
        let narrower = [("|i1", 1), ("<i2", 2), ("<i4", 4)].into_iter().find(fits);
        let (dtype, width) = narrower.unwrap_or(("<i8", 8));
        let bytes = |integer: &i64| integer.to_le_bytes()[..width].to_vec();
        return Ok((dtype, integers.iter().map(bytes).collect()));
    }
    let double = |value: &BigRational| match value.to_f64() {
        Some(double) if BigRational::from_float(double).as_ref() == Some(value) => {
            Ok(double.to_le_bytes().to_vec())
        }
        _ => Err(Error::Input(format!(
            "a .npy file holds int64 or float64, and neither holds all these values exactly: float64 would round {}. \
             Write text or JSON lines, or scale the values to small integers",
            quoted(&value.to_string())
        ))),
    };
    Ok(("<f8", values.iter().map(double).collect::<Result<_>>()?))
}

/// The magic string, the length of the rest in two bytes, and a Python dictionary that is padded with spaces.
fn npy_header(dtype: &str, count: u64, n: usize) -> Vec<u8> {
    let fields =
        format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({count}, {n}, {n}), }}");
    let prefix = NPY_MAGIC.len() + size_of::<u16>();
    let length = (prefix + fields.len() + 1).next_multiple_of(NPY_ALIGNMENT) - prefix;
    let padded = format!("{fields:<width$}\n", width = length - 1);
    [NPY_MAGIC, &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
}
