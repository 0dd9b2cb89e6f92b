//! The C interface between Pivotless and its canonicalization plugins. `include/pivotless.h` declares the same for C.

#![no_std]

use core::ffi::c_char;

/// The version of this interface.
pub const ABI_VERSION: u32 = 1;

/// The largest size of a matrix.
pub const MAX_SIZE: usize = 16;

/// An n×n matrix, for 1 ≤ n ≤ 16.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Matrix {
    /// The size.
    pub n: u32,
    /// Entry (i, j) is bit j of `rows[i]`. All other bits are zero.
    pub rows: [u16; MAX_SIZE],
}

/// The answer for a matrix A. With B = A or its transpose, entry (i, j) of the form is B(`rows[i]`, `columns[j]`).
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Answer {
    /// The low 64 bits of |Aut(A)|, within the group of order 2·n!².
    pub order_low: u64,
    /// Its high 64 bits.
    pub order_high: u64,
    /// The rows of the canonical form.
    pub form: [u16; MAX_SIZE],
    /// The row of B that goes to each place.
    pub rows: [u8; MAX_SIZE],
    /// The column of B that goes to each place.
    pub columns: [u8; MAX_SIZE],
    /// 1 if B is the transpose of A, else 0.
    pub transposed: u32,
}

/// Fills `count` answers and returns 0, or returns an error code. Many threads call it at once. It must not unwind.
pub type Canonicalize =
    unsafe extern "C" fn(matrices: *const Matrix, answers: *mut Answer, count: usize) -> i32;

/// One backend of a plugin.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Backend {
    /// A C string of 1 to 32 letters, digits, hyphens and underscores.
    pub name: *const c_char,
    /// A C string that changes whenever the forms do.
    pub version: *const c_char,
    /// The largest n that it is given, at most 16.
    pub max_size: u32,
    /// The work itself.
    pub canonicalize: Option<Canonicalize>,
}

/// The type of the export `pivotless_abi_version`, which returns [`ABI_VERSION`].
pub type AbiVersion = unsafe extern "C" fn() -> u32;

/// The type of the export `pivotless_backends`, which returns the backends and sets `count` to their number.
/// They and their strings must last for ever.
pub type Backends = unsafe extern "C" fn(count: *mut usize) -> *const Backend;
