//! Numbers on their way in and out. Integers cross as bytes, so Python's limit on decimal digits never applies.

use pivotless::read::Entry;
use pivotless::{BigInt, BigRational};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString, PyTuple};

/// A `_numbers.Number`.
pub struct Number(pub Entry);

impl<'py> FromPyObject<'_, 'py> for Number {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let entry = if value.is_instance_of::<PyInt>() {
            Entry::Exact(value.extract::<BigInt>()?.into())
        } else if value.is_instance_of::<PyFloat>() {
            Entry::Double(value.extract()?)
        } else if value.is_instance_of::<PyString>() {
            Entry::Text(value.extract()?)
        } else if value.is_instance_of::<PyTuple>() {
            Entry::Single(value.getattr("value")?.extract()?)
        } else {
            // A `Fraction` is in lowest terms already, and a second gcd would be slow on long ones.
            let numerator = value.getattr("numerator")?.extract()?;
            let denominator = value.getattr("denominator")?.extract()?;
            Entry::Exact(BigRational::new_raw(numerator, denominator))
        };
        Ok(Self(entry))
    }
}

impl Number {
    /// The value that it would have in a matrix.
    pub fn exact(self) -> pivotless::Result<BigRational> {
        self.0.exact()
    }
}

/// A rational number that becomes an `int` if it is whole, and else a `Fraction`.
pub struct Exact(pub BigRational);

impl<'py> IntoPyObject<'py> for Exact {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        // A large matrix takes seconds to convert.
        py.check_signals()?;
        if self.0.is_integer() {
            self.0.numer().into_bound_py_any(py)
        } else {
            self.0.into_bound_py_any(py)
        }
    }
}
