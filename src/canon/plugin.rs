//! Backends behind the C interface. A plugin is trusted as code, but each of its answers is checked.

#![allow(unsafe_code)]

use super::canonicalizer::{Canonical, Canonicalizer, check_sizes};
use super::elf;
use crate::matrix::{BitMatrix, Labelling};
use crate::{Error, Result};
use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
use pivotless_abi as abi;
use std::ffi::{CStr, c_char};
use std::path::Path;

/// One backend of a plugin.
pub struct Plugin {
    name: String,
    version: String,
    max_size: usize,
    canonicalize: abi::Canonicalize,
}

/// Runs the code in a shared library, and returns its backends or the reason why it has none.
///
/// # Safety
/// The library's initialisers must be sound, and its exports must keep the contract of `pivotless_abi`.
pub unsafe fn open(path: &Path) -> Result<Vec<Plugin>, String> {
    debug_assert!(path.is_absolute(), "the loader would search for a bare name");
    elf::check_complete(path)?;
    // All symbols are bound now. With lazy binding, a missing one would end the process at its first use.
    // SAFETY: loading runs the library's initialisers, which the caller vouches for.
    let library = unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map_err(explain)?;
    // The library is never unloaded, because threads may still hold destructors that live in it.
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

/// Why the system's loader refused a library.
fn explain(cause: libloading::Error) -> String {
    let cause = cause.to_string();
    // The first wording is glibc's, and the second that of musl and macOS.
    let unresolved = ["undefined symbol", "symbol not found"];
    if unresolved.iter().any(|words| cause.to_lowercase().contains(words)) {
        return format!("it has an unresolved symbol; link it with what it needs ({cause})");
    }
    format!("it is not a shared library that this system can load ({cause})")
}

/// The backends that a plugin's `pivotless_backends` offers.
///
/// # Safety
/// `backends`, and all that it returns, must keep the contract of `pivotless_abi`.
pub unsafe fn list(backends: abi::Backends) -> Result<Vec<Plugin>, String> {
    let mut count = 0;
    // SAFETY: by the contract, it only writes `count`.
    let first = unsafe { backends(&mut count) };
    if first.is_null() || count == 0 {
        return Err("it offers no backend".into());
    }
    debug_assert!(first.is_aligned() && count <= isize::MAX as usize / size_of::<abi::Backend>());
    // SAFETY: by the contract, `first` points to `count` backends that last for ever.
    let backends = unsafe { std::slice::from_raw_parts(first, count) };

    let text = |pointer: *const c_char| {
        // SAFETY: by the contract, a string ends in NUL and lasts for ever.
        (!pointer.is_null())
            .then(|| unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned())
    };
    let plugin = |backend: &abi::Backend| {
        Some(Plugin {
            name: text(backend.name)?,
            version: text(backend.version)?,
            max_size: (backend.max_size as usize).min(BitMatrix::MAX_SIZE),
            canonicalize: backend.canonicalize?,
        })
    };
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
        debug_assert!(questions.len() == matrices.len() && replies.len() == matrices.len());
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

/// A plugin's reply as an answer, if its labelling gives its form and its group order is possible.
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
