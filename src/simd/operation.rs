//! The macros with which `bytes` and `products` define an operation once for every code path.

/// Defines a function on SIMD vectors of 32 bytes. Its signature is followed by three expressions for the same result:
///
/// 1. one with AVX2 instructions, for the AVX2 and AVX-512 paths;
/// 2. one with SSE2 instructions, which the portable path on x86-64 applies to each half of 16 bytes;
/// 3. one in plain Rust, for other architectures. This is the easiest one to read.
///
/// The function takes a `Simd` token before the arguments that are listed.
macro_rules! on_32_bytes {
    ($(#[$doc:meta])* $name:ident($($a:ident: $type:ty),*) -> $output:ty: $avx2:expr, $sse2:expr, $plain:expr) => {
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name<S: Simd>(_: S, $($a: $type),*) -> $output {
            #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
            #[allow(unnecessary_transmutes, clippy::missing_transmute_annotations, clippy::useless_transmute, reason = "the types are the caller's")]
            // SAFETY: a value of `S` proves that the CPU has the instructions of its path, and SSE2 is part of x86-64.
            // Every cast is between vectors of integers, for which all bits are valid.
            unsafe {
                use std::arch::x86_64::*;
                // A safe cast goes through memory in a build with debug assertions, which makes the tests slow.
                use std::mem::transmute as cast;
                if S::PATH == super::Path::Portable {
                    $(let $a: [__m128i; 2] = cast($a);)*
                    cast([{ $(let $a = $a[0];)* $sse2 }, { $(let $a = $a[1];)* $sse2 }])
                } else {
                    $(let $a: __m256i = cast($a);)*
                    cast($avx2)
                }
            }
            #[cfg(not(all(target_arch = "x86_64", not(pivotless_portable))))]
            $plain
        }
    };
}

/// Like [`on_32_bytes`], for SIMD vectors of 64 bytes. An expression with AVX-512 instructions comes before the other
/// three. The AVX2 path applies its expression to each half, and SSE2 to each quarter.
macro_rules! on_64_bytes {
    ($(#[$doc:meta])* $name:ident($($a:ident: $type:ty),*) -> $output:ty: $avx512:expr, $avx2:expr, $sse2:expr, $plain:expr) => {
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name<S: Simd>(_: S, $($a: $type),*) -> $output {
            #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
            #[allow(clippy::missing_transmute_annotations, reason = "the types are the caller's")]
            // SAFETY: a value of `S` proves that the CPU has the instructions of its path, and SSE2 is part of x86-64.
            // Every cast is between vectors of integers, for which all bits are valid.
            unsafe {
                use std::arch::x86_64::*;
                use std::mem::transmute as cast;
                if const { matches!(S::PATH, super::Path::Avx512) } {
                    $(let $a: __m512i = cast($a);)*
                    cast($avx512)
                } else if const { matches!(S::PATH, super::Path::Avx2) } {
                    $(let $a: [__m256i; 2] = cast($a);)*
                    cast([{ $(let $a = $a[0];)* $avx2 }, { $(let $a = $a[1];)* $avx2 }])
                } else {
                    $(let $a: [__m128i; 4] = cast($a);)*
                    cast([
                        { $(let $a = $a[0];)* $sse2 },
                        { $(let $a = $a[1];)* $sse2 },
                        { $(let $a = $a[2];)* $sse2 },
                        { $(let $a = $a[3];)* $sse2 },
                    ])
                }
            }
            #[cfg(not(all(target_arch = "x86_64", not(pivotless_portable))))]
            $plain
        }
    };
}

pub(super) use {on_32_bytes, on_64_bytes};
