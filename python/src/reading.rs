//! From what a user gives to a matrix, through the library's reader.

use crate::call::Call;
use crate::matrix::Bits;
use crate::number::Number;
use pivotless::read::{
    self, By, DecimalMark, ReadOptions, Reader, Reading, Refusal, Setting, Slash,
};
use pivotless::report::classes;
use pivotless::{Error, Result};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyList, PyString};
use std::fs::File;
use std::path::PathBuf;

/// A `_matrices.Source`.
pub enum Source {
    Rows(Vec<Vec<Number>>),
    Text(String),
    Bytes(PyBackedBytes),
    File(PathBuf),
}

impl<'py> FromPyObject<'_, 'py> for Source {
    type Error = PyErr;

    fn extract(source: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(if source.is_instance_of::<PyList>() {
            Self::Rows(source.extract()?)
        } else if source.is_instance_of::<PyString>() {
            Self::Text(source.extract()?)
        } else if source.is_instance_of::<PyBytes>() {
            Self::Bytes(source.extract()?)
        } else {
            Self::File(source.extract()?)
        })
    }
}

impl Source {
    /// Reads the matrix. A refusal names the argument of `inspect` that would settle it.
    pub fn read(self, reader: &Reader) -> Result<Reading> {
        let reading = match self {
            Self::Rows(rows) => {
                let entries = |row: Vec<Number>| row.into_iter().map(|number| number.0).collect();
                reader.entries(rows.into_iter().map(entries).collect())
            }
            Self::Text(text) => reader.text(&text),
            Self::Bytes(bytes) => reader.bytes(&bytes),
            Self::File(path) => {
                let content = File::open(&path).and_then(read::bounded);
                reader.bytes(&content.map_err(Error::io(&path))?)
            }
        };
        reading.map_err(advised)
    }
}

fn advised(refusal: Refusal) -> Error {
    let arguments = match refusal.settled_by {
        Some(Setting::Header) => "header=True or False",
        Some(Setting::Index) => "index=True or False",
        Some(Setting::Labels) => "header= and index=",
        Some(Setting::Decimal) => "decimal='point' or 'comma'",
        Some(Setting::Slash) => "slash='rows' or 'fraction'",
        Some(Setting::By) => "by='rows' or 'columns'",
        Some(Setting::Floats) => "floats=",
        Some(Setting::Titles) => "skip_titles=True",
        Some(Setting::Part) => "part=",
        _ => return refusal.into_error(),
    };
    Error::Input(format!("{refusal}; tell inspect with {arguments}"))
}

/// The arguments of `inspect` that settle an ambiguous input.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    floats: Option<String>,
    header: Option<bool>,
    index: Option<bool>,
    decimal: Option<String>,
    slash: Option<String>,
    by: Option<String>,
    skip_titles: bool,
    part: Option<String>,
}

impl Settings {
    /// A reader that follows them.
    pub fn reader(self) -> Result<Reader> {
        let marks = [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
        let slashes = [("rows", Slash::Rows), ("fraction", Slash::Fraction)];
        let orders = [("rows", By::Rows), ("columns", By::Columns)];
        let mut options = ReadOptions::default();
        options.floats = self.floats.as_deref().map(str::parse).transpose()?;
        options.header = self.header;
        options.index = self.index;
        options.decimal = either("decimal", self.decimal, marks)?;
        options.slash = either("slash", self.slash, slashes)?;
        options.by = either("by", self.by, orders)?;
        options.skip_titles = self.skip_titles;
        let reader = Reader::new().with_options(options);
        Ok(match self.part {
            Some(part) => reader.with_part(part),
            None => reader,
        })
    }
}

/// The one of two `choices` that `word` names, if `argument` was given.
fn either<T>(argument: &str, word: Option<String>, choices: [(&str, T); 2]) -> Result<Option<T>> {
    let Some(word) = word else { return Ok(None) };
    let names = format!("'{}' or '{}'", choices[0].0, choices[1].0);
    match choices.into_iter().find(|(name, _)| *name == word) {
        Some((_, choice)) => Ok(Some(choice)),
        None => Err(Error::Input(format!("{argument} is {names}, not {word:?}"))),
    }
}

/// A 0/1 matrix, with what the reader skipped or assumed. Text may also be the name of a class.
#[pyfunction]
pub fn binary(call: Call<'_>, source: Source) -> PyResult<(Bits, Vec<String>)> {
    call.run(move |_| {
        if let Source::Text(text) = &source
            && let Some(matrix) = classes::spelled_matrix(text)
        {
            return Ok((Bits(matrix?), Vec::new()));
        }
        let reading = source.read(&Reader::new())?;
        Ok((Bits(classes::binary(&reading.matrix)?), reading.notes))
    })
}
