//! Matrices as tuples of rows.

use crate::error::exception;
use crate::number::Exact;
use pivotless::elimination::RationalMatrix;
use pivotless::matrix::BitMatrix;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};

/// A 0/1 matrix.
pub struct Bits(pub BitMatrix);

impl Bits {
    /// The matrix of square lists or tuples of the integers 0 and 1, which the reader would take without a note.
    /// Anything else gives `None`. So does a subclass, which may give its items in a way of its own.
    pub fn of_plain(matrix: &Bound<'_, PyAny>) -> Option<Self> {
        let mut rows = [0; BitMatrix::MAX_SIZE];
        let n = plain_length(matrix)?;
        for (i, bits) in rows.get_mut(..n)?.iter_mut().enumerate() {
            let row = matrix.get_item(i).ok()?;
            if plain_length(&row)? != n {
                return None;
            }
            for (j, entry) in row.try_iter().ok()?.take(n).enumerate() {
                let entry: u16 = entry.ok()?.cast_exact::<PyInt>().ok()?.extract().ok()?;
                if entry > 1 {
                    return None;
                }
                *bits |= entry << j;
            }
        }
        BitMatrix::from_rows(&rows[..n]).ok().map(Self)
    }
}

/// The length of a list or a tuple.
fn plain_length(items: &Bound<'_, PyAny>) -> Option<usize> {
    let is_plain =
        items.is_exact_instance_of::<PyList>() || items.is_exact_instance_of::<PyTuple>();
    is_plain.then(|| items.len().ok())?
}

impl<'py> FromPyObject<'_, 'py> for Bits {
    type Error = PyErr;

    fn extract(rows: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let rows: Vec<Vec<u8>> = rows.extract()?;
        if rows.iter().any(|row| row.len() != rows.len()) {
            return Err(PyValueError::new_err("the matrix is not square"));
        }
        BitMatrix::from_fn(rows.len(), |i, j| rows[i][j] != 0).map(Self).map_err(exception)
    }
}

impl<'py> IntoPyObject<'py> for Bits {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let n = self.0.size();
        let row = |i| PyTuple::new(py, (0..n).map(|j| u8::from(self.0.get(i, j))));
        PyTuple::new(py, (0..n).map(row).collect::<PyResult<Vec<_>>>()?)
    }
}

/// A matrix of rational numbers.
pub struct Rationals(pub RationalMatrix);

impl<'py> IntoPyObject<'py> for Rationals {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let rows = self.0.rows().map(|row| PyTuple::new(py, row.iter().cloned().map(Exact)));
        PyTuple::new(py, rows.collect::<PyResult<Vec<_>>>()?)
    }
}
