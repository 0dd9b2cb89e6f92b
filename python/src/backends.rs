//! The canonicalization backends, found as the command finds them.
#![allow(unsafe_code)]

use crate::error::exception;
use pivotless::canon::{Canonicalizer, Registry};
use pivotless::simd::Isa;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

/// nauty and Traces, unless this build has left them out.
const NAUTY: Option<pivotless_abi::Backends> = cfg_select! {
    feature = "nauty" => Some(pivotless_nauty::pivotless_backends),
    _ => None,
};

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

/// Gives the command the linked nauty too.
pub fn share_with_command() {
    if let Some(nauty) = NAUTY {
        // SAFETY: this is the entry point of our own plugin, built against the same interface.
        unsafe { pivotless_tui::link_plugin(nauty) };
    }
}

/// The native backend and those in `files`, and why any plugin was not loaded. If the command's `program` is given,
/// the installed plugins follow, and then the linked nauty, unless one of those plugins has taken its names.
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
        if let Some(nauty) = NAUTY {
            // SAFETY: this is the entry point of our own plugin, built against the same interface.
            let _ = unsafe { registry.link(nauty) };
        }
    }
    let loaded = registry.backends().iter().map(|found| Backend(found.canonicalizer.clone()));
    Ok((loaded.collect(), registry.failures().iter().map(ToString::to_string).collect()))
}
