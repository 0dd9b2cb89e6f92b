//! The canonicalization backends, found as the command finds them.
#![allow(unsafe_code)]

use crate::error::exception;
use pivotless::canon::{Canonicalizer, Registry};
use pivotless::simd::Isa;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

/// A backend that is ready for use.
#[pyclass(frozen, from_py_object, module = "pivotless._native")]
#[derive(Clone)]
pub struct Backend(pub Arc<dyn Canonicalizer>);

#[pymethods]
impl Backend {
    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }
}

/// The backends that are built in or in `files`, and why any plugin was not loaded. If the command's `program` is
/// given, the installed plugins follow.
#[pyfunction]
pub fn backends(
    files: Vec<PathBuf>,
    program: Option<PathBuf>,
) -> PyResult<(Vec<Backend>, Vec<String>)> {
    let mut registry = Registry::new(Isa::from_env().map_err(exception)?);
    for file in &files {
        // SAFETY: the user vouches for a plugin by naming it, as docs/backends.md says.
        unsafe { registry.load_plugin(file) };
    }
    if let Some(program) = program {
        // SAFETY: the user vouches for the folders of their plugin path, and for that of the command they installed.
        unsafe { registry.load_installed_plugins(Some(&program)) };
    }
    let loaded = registry.backends().iter().map(|found| Backend(found.canonicalizer.clone()));
    Ok((loaded.collect(), registry.failures().iter().map(ToString::to_string).collect()))
}
