//! The library's errors as Python's own exceptions.

use pivotless::Error;
use pyo3::exceptions::{PyArithmeticError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// The exception that a Python programmer expects for `error`, with the library's cause as its message.
pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Input(_) | Error::Damaged { .. } => PyValueError::new_err(message),
        Error::Check(_) => PyArithmeticError::new_err(message),
        Error::Io { path, cause } => match cause.raw_os_error() {
            // Python chooses the subclass by the number, and prints the number itself.
            Some(number) => {
                let reason = cause.to_string().replace(&format!(" (os error {number})"), "");
                PyOSError::new_err((number, reason, path.into_os_string()))
            }
            None => PyOSError::new_err(message),
        },
        // Ctrl-C raises Python's own exception, so this is a request that came through a run's folder.
        Error::Cancelled => {
            PyRuntimeError::new_err("the run was asked to stop; the same call resumes it")
        }
        _ => PyRuntimeError::new_err(message),
    }
}
