//! Backends behind the C interface. A plugin is trusted as code, but each of its answers is checked.

#![allow(unsafe_code)]

use super::canonicalizer::check_sizes;
use super::{Canonical, Canonicalizer};
use crate::matrix::{BitMatrix, Labelling};
use crate::{Error, Result};
use libloading::Library;
use pivotless_abi as abi;
use std::ffi::{CStr, c_char};
use std::path::Path;

pub struct Plugin {
    name: String,
    version: String,
    max_size: usize,
    canonicalize: abi::Canonicalize,
}

/// Runs the code in a shared library, and returns its backends or the reason why it has none.
pub fn open(path: &Path) -> Result<Vec<Plugin>, String> {
    // SAFETY: loading runs the library's initialisers, and the user chose to trust this file.
    let library = unsafe { Library::new(path) }.map_err(|cause| {
        format!("it is not a shared library that this system can load ({cause})")
    })?;
    // Never unloaded: threads may still hold destructors that live in it.
    let library: &'static Library = Box::leak(Box::new(library));
    let lacks = |symbol| format!("it is no Pivotless plugin: it lacks the symbol {symbol}");
    // SAFETY: this symbol has this type in every version of the interface.
    let version = unsafe {
        library.get::<abi::AbiVersion>(b"pivotless_abi_version").map(|version| version())
    };
    let version = version.map_err(|_| lacks("pivotless_abi_version"))?;
    if version != abi::ABI_VERSION {
        return Err(format!(
            "it is built for ABI version {version}, but this Pivotless has version {}; rebuild it",
            abi::ABI_VERSION
        ));
    }
    // SAFETY: the library has just declared that it keeps this version of the interface.
    let backends = unsafe {
        library.get::<abi::Backends>(b"pivotless_backends").map(|backends| list(*backends))
    };
    backends.map_err(|_| lacks("pivotless_backends"))?
}

/// # Safety
/// `backends`, and all that it returns, must keep the contract of `pivotless_abi`.
pub unsafe fn list(backends: abi::Backends) -> Result<Vec<Plugin>, String> {
    let mut count = 0;
    // SAFETY: by the contract, it only writes `count`.
    let first = unsafe { backends(&mut count) };
    if first.is_null() || count == 0 {
        return Err("it offers no backend".into());
    }
    let text = |pointer: *const c_char| {
        // SAFETY: by the contract, a string ends in NUL and lasts for ever.
        (!pointer.is_null())
            .then(|| unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned())
    };
    let plugin = |backend: &abi::Backend| {
        let (name, version) = (text(backend.name)?, text(backend.version)?);
        let max_size = (backend.max_size as usize).min(BitMatrix::MAX_SIZE);
        Some(Plugin { name, version, max_size, canonicalize: backend.canonicalize? })
    };
    // SAFETY: by the contract, `first` points to `count` backends that last for ever.
    let backends = unsafe { std::slice::from_raw_parts(first, count) };
    let plugins = backends.iter().map(plugin).collect::<Option<_>>();
    plugins.ok_or_else(|| "one of its backends lacks a name, a version or its function".into())
}

impl Canonicalizer for Plugin {
    fn name(&self) -> &str {
        &self.name
    }

    fn version(&self) -> &str {
        &self.version
    }

    fn max_size(&self) -> usize {
        self.max_size
    }

    fn canonicalize(&self, matrices: &[BitMatrix], answers: &mut Vec<Canonical>) -> Result<()> {
        check_sizes(self, matrices)?;
        let questions: Vec<_> = matrices.iter().map(question).collect();
        let mut replies = vec![abi::Answer::default(); matrices.len()];
        // SAFETY: both arrays have the stated length, and the function may be called from any thread.
        let status = unsafe {
            (self.canonicalize)(questions.as_ptr(), replies.as_mut_ptr(), matrices.len())
        };
        if status != 0 {
            return Err(Error::Unavailable(format!(
                "backend {} failed with code {status}",
                self.name
            )));
        }
        for (matrix, reply) in matrices.iter().zip(&replies) {
            answers.push(checked(matrix, reply).map_err(|fault| {
                Error::Check(format!("backend {} is wrong about {matrix}: {fault}", self.name))
            })?);
        }
        Ok(())
    }
}

fn question(matrix: &BitMatrix) -> abi::Matrix {
    let mut question = abi::Matrix { n: matrix.size() as u32, ..Default::default() };
    question.rows[..matrix.size()].copy_from_slice(matrix.rows());
    question
}

fn checked(matrix: &BitMatrix, reply: &abi::Answer) -> Result<Canonical> {
    let n = matrix.size();
    let labelling = Labelling::new(&reply.rows[..n], &reply.columns[..n], reply.transposed != 0)?;
    let order = u128::from(reply.order_high) << 64 | u128::from(reply.order_low);
    let answer = Canonical::new(matrix, labelling, order)?;
    if answer.form().rows() != &reply.form[..n] {
        return Err(Error::Check("its labelling does not give its form".into()));
    }
    Ok(answer)
}
