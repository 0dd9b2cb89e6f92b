//! `pivotless._native`, the compiled part of the Python package.
//!
//! Each function here carries arguments to the library and plain values back. The package around it gives them
//! their defaults, types and documentation, and `_native.pyi` states their signatures.

mod call;
mod classes;
mod command;
mod counting;
mod error;
mod figures;
mod inspection;
mod matrix;
mod number;
mod pool;
mod probability;
mod reading;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::classes::{Records, canonical, children, classes, forms_of_stack};
    #[pymodule_export]
    use super::command::command;
    #[pymodule_export]
    use super::counting::{count, table};
    #[pymodule_export]
    use super::figures::plot;
    #[pymodule_export]
    use super::inspection::inspect;
    #[pymodule_export]
    use super::probability::{bound, probability, simulate};
    #[pymodule_export]
    use super::reading::binary;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const LARGEST_MATRIX: usize = pivotless::elimination::RationalMatrix::MAX_SIZE;
}
