//! `pivotless._native`, the compiled part of the Python package.
//!
//! Each function here carries arguments to the library and plain values back. The package around it gives them
//! their defaults, types and documentation, and `_native.pyi` states their signatures.

mod backends;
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
mod sampling;
mod statistics;
mod validation;

use pyo3::prelude::*;

// The GIL is what keeps a forked child from inheriting the lock of `pool` while it is held.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::backends::{Backend, backends};
    #[pymodule_export]
    use super::classes::{
        Records, canonical, canonical_of_plain, children, classes, forms_of_stack, permanent,
        witness,
    };
    #[pymodule_export]
    use super::command::command;
    #[pymodule_export]
    use super::counting::{count, growth_table, plan, table};
    #[pymodule_export]
    use super::figures::plot;
    #[pymodule_export]
    use super::inspection::inspect;
    #[pymodule_export]
    use super::pool::cores;
    #[pymodule_export]
    use super::probability::{bound, probability, simulate};
    #[pymodule_export]
    use super::reading::binary;
    #[pymodule_export]
    use super::sampling::{growth, sample};
    #[pymodule_export]
    use super::statistics::{Members, distribution, members};
    #[pymodule_export]
    use super::validation::{crosscheck, verify};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const LARGEST_MATRIX: usize = pivotless::elimination::RationalMatrix::MAX_SIZE;
}
