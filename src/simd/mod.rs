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
//! - `bytes`, `words` and `products` have the operations for which we choose the instructions.
//! - `operation` has the macro that defines such an operation for every code path.
//!
//! On x86-64 the portable path uses SSE2, which every such CPU has. On other architectures, and with `--cfg
//! pivotless_portable`, it is plain Rust and the only path.

#![allow(unsafe_code)]

mod bytes;
mod lanes;
mod operation;
mod products;
mod words;

pub(crate) use bytes::{Bytes, keep_in_registers, min_bytes, saturated, saturating_add, squares};
pub(crate) use lanes::Lanes;
pub(crate) use products::{
    add_longs, add_quads, add_shorts, dot_pairs, either, from_halves, halves, high_halves,
    multiply_longs, multiply_low_halves, multiply_shorts, pair_first, pair_second, subtract_longs,
    subtract_shorts, transpose,
};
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
/// only inlined code gets the wider instructions.
pub(crate) trait Kernel {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// A token for a code path. A value exists only on a CPU that has the instructions of `PATH`.
pub(crate) trait Simd: Copy + Send + Sync {
    const PATH: Path;

    /// Calls `step` in a function of its own, on the same path. Use it through [`no_inline`].
    fn no_inline<T>(self, step: impl FnOnce() -> T) -> T;
}

/// Evaluates a step of a kernel in a function of its own, on the same code path.
///
/// Compile time grows faster than the length of a function, so long kernels are split with this. A plain
/// `#[inline(never)]` function would not do, since it would lose the CPU features of the path.
macro_rules! no_inline {
    ($simd:expr, $step:expr) => {
        $simd.no_inline(
            #[inline(always)]
            || $step,
        )
    };
}
pub(crate) use no_inline;

#[derive(Clone, Copy)]
struct Portable(());

impl Simd for Portable {
    const PATH: Path = Path::Portable;

    #[inline(never)]
    fn no_inline<T>(self, step: impl FnOnce() -> T) -> T {
        step()
    }
}

/// Declares a code path from one list of CPU features, so that the features that are detected are those that are
/// compiled for.
macro_rules! x86_path {
    ($module:ident, $path:ident, $($feature:tt),*) => {
        #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
        mod $module {
            #[derive(Clone, Copy)]
            struct Token(());

            impl super::Simd for Token {
                const PATH: super::Path = super::Path::$path;

                #[inline(always)]
                fn no_inline<T>(self, step: impl FnOnce() -> T) -> T {
                    // SAFETY: `self` is a token. Only `run` makes one, and `run` requires the same CPU features as this
                    // call.
                    unsafe { no_inline(step) }
                }
            }

            $(#[target_feature(enable = $feature)])*
            fn no_inline<T>(step: impl FnOnce() -> T) -> T {
                // The compiler obeys `inline(never)` only in a caller that has the same features.
                never_inlined(step)
            }

            $(#[target_feature(enable = $feature)])*
            #[inline(never)]
            fn never_inlined<T>(step: impl FnOnce() -> T) -> T {
                step()
            }

            pub(super) fn detected() -> bool {
                $(std::is_x86_feature_detected!($feature))&&*
            }

            $(#[target_feature(enable = $feature)])*
            pub(super) fn run<K: super::Kernel>(kernel: K) -> K::Output {
                kernel.run(Token(()))
            }
        }
    };
}

x86_path!(avx2, Avx2, "avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt");
x86_path!(
    avx512,
    Avx512,
    "avx2",
    "fma",
    "bmi1",
    "bmi2",
    "lzcnt",
    "popcnt",
    "avx512f",
    "avx512bw",
    "avx512cd",
    "avx512dq",
    "avx512vl",
    "avx512vbmi",
    "avx512vbmi2",
    "avx512vnni",
    "avx512bitalg",
    "avx512vpopcntdq",
    "gfni"
);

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
            Self::Avx2 => avx2::detected(),
            #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
            Self::Avx512 => avx512::detected(),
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
            Path::Avx2 => unsafe { avx2::run(kernel) },
            // SAFETY: an `Isa` holds only a path whose features were detected.
            #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
            Path::Avx512 => unsafe { avx512::run(kernel) },
            _ => kernel.run(Portable(())),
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

/// Asks the CPU to load the cache lines of `items`, which are about to be used. It does nothing outside x86-64.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T]) {
    for _line in items.iter().step_by((64 / size_of::<T>()).max(1)) {
        #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
        // SAFETY: SSE is part of x86-64, and a prefetch changes nothing that a program can see.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
                std::ptr::from_ref(_line).cast(),
            );
        }
    }
}
