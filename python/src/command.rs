//! The `pivotless` command, which the wheel holds inside its module.

use pyo3::prelude::*;
use std::ffi::OsString;
use std::io::{self, Write};
use std::panic::catch_unwind;
use std::path::PathBuf;

/// The status with which a Rust executable ends after a panic.
const PANICKED: u8 = 101;

/// Runs the command, and returns its exit status. Workers and Slurm jobs are started through `program`.
#[pyfunction]
pub fn command(py: Python<'_>, arguments: Vec<OsString>, program: PathBuf) -> u8 {
    crate::backends::share_with_command();
    py.detach(|| {
        let status = catch_unwind(|| pivotless_tui::main(arguments, Some(program)));
        // Rust flushes at the end of an executable, and ignores a failure there too.
        let _ = io::stdout().flush();
        status.unwrap_or(PANICKED)
    })
}
