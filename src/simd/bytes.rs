//! Operations on 32 bytes. AVX-512 uses those of AVX2: its wider loads would all straddle two cache lines.

use super::{Lanes, Simd};

pub(crate) type Bytes = Lanes<u8, 32>;

/// Defines one operation for every code path: by instruction on x86-64, and lane by lane elsewhere.
macro_rules! operation {
    ($(#[$doc:meta])* $name:ident($($a:ident),*) -> $output:ty: $avx2:expr, $sse2:expr, $plain:expr) => {
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name<S: Simd>(_: S, $($a: Bytes),*) -> $output {
            #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
            // SAFETY: a value of `S` proves that the CPU has the instructions of its path, and SSE2 is part of x86-64.
            unsafe {
                use bytemuck::cast;
                use std::arch::x86_64::*;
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

operation! {
    /// Sums, which stop at 255.
    saturating_add(a, b) -> Bytes:
    _mm256_adds_epu8(a, b),
    _mm_adds_epu8(a, b),
    a.zip(b, u8::saturating_add)
}

operation! {
    /// The lesser of each two bytes.
    least(a, b) -> Bytes: _mm256_min_epu8(a, b), _mm_min_epu8(a, b), a.zip(b, u8::min)
}

operation! {
    /// The sum of the squares of each four bytes.
    squares(a) -> Lanes<u32, 8>:
    {
        let (even, odd) = (_mm256_and_si256(a, _mm256_set1_epi16(255)), _mm256_srli_epi16(a, 8));
        _mm256_add_epi32(_mm256_madd_epi16(even, even), _mm256_madd_epi16(odd, odd))
    },
    {
        let (even, odd) = (_mm_and_si128(a, _mm_set1_epi16(255)), _mm_srli_epi16(a, 8));
        _mm_add_epi32(_mm_madd_epi16(even, even), _mm_madd_epi16(odd, odd))
    },
    Lanes::from_fn(|four| a.0[4 * four..][..4].iter().map(|&byte| u32::from(byte).pow(2)).sum())
}

operation! {
    /// A bit for each byte that is 255.
    saturated(a) -> u32:
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, _mm256_set1_epi8(-1))),
    _mm_movemask_epi8(_mm_cmpeq_epi8(a, _mm_set1_epi8(-1))) as u16,
    (0..32).map(|lane| u32::from(a.0[lane] == u8::MAX) << lane).sum()
}

/// The same bytes, which the compiler now keeps in registers: it would copy an array of them through the stack.
#[inline(always)]
pub(crate) fn whole<S: Simd>(simd: S, bytes: Bytes) -> Bytes {
    bytemuck::cast::<_, [Bytes; 2]>(super::opaque(simd, bytemuck::cast([bytes; 2])))[0]
}
