//! Matrices as people have them: typed, printed by a program, or saved in a file.
//!
//! The form is recognised from the content: rows joined by `/`, tables and CSV, JSON, Matrix Market, `.npy`, and the
//! notations of NumPy, Julia, MATLAB, Mathematica, R and Sage. Where an input could mean two matrices, the error names
//! the flag of `pivotless inspect` that settles it, which is the field of [`Options`] with the same name.

mod calls;
mod cells;
mod floats;
mod grid;
mod labels;
mod lists;
mod market;
mod marks;
mod npy;
mod one_line;
mod options;
mod source;
mod syntax;
mod table;
pub mod text;

pub use options::{By, DecimalMark, Options, Slash};

use crate::elimination::RationalMatrix;
use crate::{Error, Result};
use options::Reader;
use std::str::FromStr;

/// The size of the largest input that is read.
pub const MAX_BYTES: usize = 64_000_000;

/// A matrix, and how it was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The matrix.
    pub matrix: RationalMatrix,
    /// What was skipped or assumed, to show to the user. They may quote the input, control characters included.
    pub notes: Vec<String>,
}

/// Reads the content of a file: `.npy`, or text in any encoding that [`text::decode`] knows.
pub fn from_bytes(bytes: &[u8], options: Options) -> Result<Reading> {
    const UNREAD: [(&[u8], &str); 4] = [
        (b"PK\x03\x04", "a zip archive, such as .npz, .xlsx or .ods; save it as .npy or CSV"),
        (b"MATLAB 5.0 MAT", "a MAT-file; save it with writematrix or save -ascii -double"),
        (b"MATLAB 7.3 MAT", "a MAT-file; save it with writematrix or save -ascii -double"),
        (b"\x1f\x8b", "compressed; unpack it with gunzip, or save an R matrix with write.csv"),
    ];
    if bytes.len() > MAX_BYTES {
        return Err(Error::Input("the input is past the limit of 64 MB".into()));
    }
    if let Some((_, what)) = UNREAD.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Error::Input(format!("the input is {what}")));
    }
    let mut reader = Reader { options, notes: vec![] };
    let matrix = match bytes.strip_prefix(npy::MAGIC) {
        Some(rest) => npy::read(rest, &mut reader)?,
        None => read_text(&text::decode(bytes)?, &mut reader)?,
    };
    Ok(Reading { matrix, notes: reader.notes })
}

/// Reads typed or pasted text.
pub fn from_text(text: &str, options: Options) -> Result<Reading> {
    from_bytes(text.as_bytes(), options)
}

impl FromStr for RationalMatrix {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(from_text(text, Options::default())?.matrix)
    }
}

fn read_text(text: &str, reader: &mut Reader) -> Result<RationalMatrix> {
    if let Some(start) = market::find_banner(text) {
        return market::read(text, start, reader);
    }
    let lines = source::lines(text)?;
    let brackets = source::start_of_brackets(&lines);
    let Some(start) = brackets.or_else(|| one_line::position(&lines)) else {
        return table::read(&lines, reader);
    };
    lines[..start].iter().try_for_each(|line| reader.skip(line.number, line.text))?;
    match brackets {
        Some(_) => lists::read(&syntax::parse(&lines[start..])?, reader),
        None => one_line::read(lines[start], reader),
    }
}
