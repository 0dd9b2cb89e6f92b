//! Runs the kernels with the best instructions that the CPU has, and gives them their SIMD operations.
//!
//! A *kernel* is a hot loop that is written once, as a `Kernel`, and compiled for each *code path*: portable, AVX2 and
//! AVX-512. An [`Isa`] names a code path that this CPU can run. `Isa::run` calls the kernel from a function that is
//! compiled with that path's CPU features, and the kernel gets those features by being inlined there.
//!
//! The kernel receives a token of no size, whose type implements `Simd`. A token is made only after its features have
//! been detected. So an operation that takes one may use the instructions of its path, and is still safe to call.
//!
//! - `lanes` has short arrays that the compiler vectorises by itself.
//! - `bytes`, `words`, `products` and `shuffles` have the operations for which we choose the instructions.
//! - `operation` has the macro that defines such an operation for every code path.
//! - `functions` has the macros that compile a function for every code path, under a name of its own.
//!
//! On x86-64 the portable path uses SSE2, which every such CPU has. On other architectures, and with `--cfg
//! pivotless_portable`, it is plain Rust and the only path.

#![allow(unsafe_code)]

mod bytes;
mod functions;
mod lanes;
mod operation;
mod products;
mod shuffles;
mod words;

pub(crate) use bytes::ByteOperations;
pub(crate) use functions::{entry_points, no_inline, once, with_features};
pub(crate) use lanes::Lanes;
pub(crate) use products::{
    add_dot_pairs, add_longs, add_quads, add_shorts, add_words, count_equal, either, from_bytes,
    halve_shorts, high_bytes, high_halves, low_bytes, multiply_longs, multiply_low_halves,
    multiply_shorts, subtract_longs, subtract_shorts,
};
pub(crate) use shuffles::{from_quads, join, pair, split, to_quads, transpose};
pub(crate) use words::{
    Table16, Words, equal, interleave_high, interleave_low, lookup, multiply_high, opaque,
};

use crate::{Error, Result};
use std::fmt;
use std::str::FromStr;

/// A code path that this CPU can run: owning one proves that the CPU has its instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Path);

/// The name of a code path, with no promise that the CPU has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Path {
    Portable,
    Avx2,
    Avx512,
}

/// Work to compile for each code path. Mark `run`, and all that it calls in its hot loops, `#[inline(always)]`:
/// only inlined code gets the wider instructions. [`entry_points`] writes the other methods.
pub(crate) trait Kernel {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;

    fn run_portable(self, simd: Portable) -> Self::Output;
    /// # Safety
    /// Any call is sound, since the token proves the CPU features. Rust cannot see that.
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    unsafe fn run_avx2(self, simd: Avx2) -> Self::Output;
    /// # Safety
    /// As for [`Self::run_avx2`].
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    unsafe fn run_avx512(self, simd: Avx512) -> Self::Output;
}

/// A token for a code path. A value exists only on a CPU that has the instructions of `PATH`.
pub(crate) trait Simd: ByteOperations + Send + Sync {
    const PATH: Path;
}

/// Declares the token of a code path. Its field is private, so only this module can make one.
macro_rules! token {
    ($($path:ident),*) => {$(
        #[derive(Clone, Copy)]
        #[allow(dead_code, reason = "other architectures have the portable path alone")]
        pub(crate) struct $path(());

        impl Simd for $path {
            const PATH: Path = Path::$path;
        }
    )*};
}
token!(Portable, Avx2, Avx512);

impl Path {
    const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];

    fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    fn detected(self) -> bool {
        match self {
            #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
            Self::Avx2 => with_features!(Avx2, detected),
            #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
            Self::Avx512 => with_features!(Avx512, detected),
            path => path == Self::Portable,
        }
    }
}

impl Isa {
    /// The path that runs on every CPU.
    pub const PORTABLE: Self = Self(Path::Portable);

    /// The paths that this CPU can run, slowest first.
    pub fn available() -> Vec<Self> {
        Path::ALL.into_iter().filter(|path| path.detected()).map(Self).collect()
    }

    /// The path named by `PIVOTLESS_ISA`, or else the fastest one.
    pub fn from_env() -> Result<Self> {
        match std::env::var_os("PIVOTLESS_ISA").filter(|name| !name.is_empty()) {
            Some(name) => name
                .to_string_lossy()
                .parse()
                .map_err(|e| Error::Input(format!("PIVOTLESS_ISA: {e}"))),
            None => Ok(Self::available().pop().unwrap_or(Self::PORTABLE)),
        }
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// Runs a kernel on this code path.
    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            // SAFETY: an `Isa` holds only a path whose features were detected.
            #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
            Path::Avx2 => unsafe { kernel.run_avx2(Avx2(())) },
            // SAFETY: an `Isa` holds only a path whose features were detected.
            #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
            Path::Avx512 => unsafe { kernel.run_avx512(Avx512(())) },
            _ => kernel.run_portable(Portable(())),
        }
    }
}

impl FromStr for Isa {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match Path::ALL.into_iter().find(|path| path.name().eq_ignore_ascii_case(name)) {
            Some(path) if path.detected() => Ok(Self(path)),
            Some(path) => {
                Err(Error::Input(format!("this CPU cannot run the {} code path", path.name())))
            }
            None => Err(Error::Input(format!(
                "{name:?} is no code path; choose portable, avx2 or avx512"
            ))),
        }
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Asks the CPU to load the cache lines of `items`, which are about to be used. It reads nothing, so any address is
/// safe. It does nothing outside x86-64.
#[inline(always)]
pub(crate) fn prefetch<T>(items: *const [T]) {
    prefetch_lines::<T, false>(items);
}

/// Like [`prefetch`], but loads the lines only as far as the second level of the cache. That is faster for a range of
/// many lines which is needed a little later.
#[inline(always)]
pub(crate) fn prefetch_to_l2<T>(items: *const [T]) {
    prefetch_lines::<T, true>(items);
}

#[inline(always)]
fn prefetch_lines<T, const TO_L2: bool>(items: *const [T]) {
    let start = items.cast::<u8>();
    let end = start.wrapping_add(items.len().wrapping_mul(size_of::<T>()));
    let mut line = start.wrapping_sub(start.addr() % 64);
    while line < end {
        #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
        // SAFETY: SSE is part of x86-64, and a prefetch changes nothing that a program can see.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
            if TO_L2 {
                _mm_prefetch::<_MM_HINT_T1>(line.cast());
            } else {
                _mm_prefetch::<_MM_HINT_T0>(line.cast());
            }
        }
        line = line.wrapping_add(64);
    }
}
