//! Operations on SIMD vectors of 32 words of 16 bits, which the compiler does not reliably vectorise by itself.
//!
//! Such a vector is one register on the AVX-512 path, two on the AVX2 path, and four with SSE2.

use super::{Lanes, Simd};

pub(crate) type Words = Lanes<u16, 32>;

/// Defines an operation on two [`Words`] for every code path. It takes the intrinsics for AVX-512, AVX2 and SSE2, and
/// then the same operation in plain Rust, for other architectures.
macro_rules! operation {
    ($(#[$doc:meta])* $name:ident: $avx512:ident, $avx2:ident, $sse2:ident, $plain:expr) => {
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name<S: Simd>(_: S, a: Words, b: Words) -> Words {
            #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
            #[allow(clippy::missing_transmute_annotations, reason = "the instructions give the types")]
            // SAFETY: a value of `S` proves that the CPU has the instructions of its path, and SSE2 is part of x86-64.
            // Every cast is between vectors of integers, for which all bits are valid.
            unsafe {
                use std::arch::x86_64::*;
                use std::mem::transmute as cast;
                match S::PATH {
                    super::Path::Avx512 => cast($avx512(cast(a), cast(b))),
                    super::Path::Avx2 => {
                        let [a, b]: [[__m256i; 2]; 2] = [cast(a), cast(b)];
                        cast([$avx2(a[0], b[0]), $avx2(a[1], b[1])])
                    }
                    super::Path::Portable => {
                        let [a, b]: [[__m128i; 4]; 2] = [cast(a), cast(b)];
                        cast([$sse2(a[0], b[0]), $sse2(a[1], b[1]), $sse2(a[2], b[2]), $sse2(a[3], b[3])])
                    }
                }
            }
            #[cfg(not(all(target_arch = "x86_64", not(pivotless_portable))))]
            $plain(a, b)
        }
    };
}

operation! {
    /// The high 16 bits of the unsigned product in each lane.
    multiply_high: _mm512_mulhi_epu16, _mm256_mulhi_epu16, _mm_mulhi_epu16,
    |a: Words, b| a.zip(b, |a, b| ((u32::from(a) * u32::from(b)) >> 16) as u16)
}

operation! {
    /// In each group of 16 bytes, the first eight bytes of `a` and of `b`, alternately.
    interleave_low: _mm512_unpacklo_epi8, _mm256_unpacklo_epi8, _mm_unpacklo_epi8,
    |a, b| interleave(a, b, 0)
}

operation! {
    /// In each group of 16 bytes, the last eight bytes of `a` and of `b`, alternately.
    interleave_high: _mm512_unpackhi_epi8, _mm256_unpackhi_epi8, _mm_unpackhi_epi8,
    |a, b| interleave(a, b, 8)
}

/// In each group of 16 bytes, the eight bytes from `start` of `a` and of `b`, alternately.
#[cfg(not(all(target_arch = "x86_64", not(pivotless_portable))))]
#[inline(always)]
fn interleave(a: Words, b: Words, start: usize) -> Words {
    let sources: [[u8; 64]; 2] = bytemuck::cast([a, b]);
    let byte = |k: usize| sources[k % 2][k / 16 * 16 + start + k % 16 / 2];
    bytemuck::cast(Lanes::<u8, 64>::from_fn(byte))
}

/// An AVX-512 comparison gives one bit for each lane. This widens the bits to whole lanes, as on the other paths.
#[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
#[inline]
#[target_feature(enable = "avx512bw")]
fn equal_512(
    a: std::arch::x86_64::__m512i,
    b: std::arch::x86_64::__m512i,
) -> std::arch::x86_64::__m512i {
    std::arch::x86_64::_mm512_movm_epi16(std::arch::x86_64::_mm512_cmpeq_epi16_mask(a, b))
}

operation! {
    /// All ones where the words are equal, and zero elsewhere.
    equal: equal_512, _mm256_cmpeq_epi16, _mm_cmpeq_epi16,
    |a: Words, b| a.zip(b, |a, b| u16::from(a == b).wrapping_neg())
}

/// Returns `words` unchanged, but hides their values from the optimiser.
///
/// When the compiler knows something about the lanes, such as that all are equal, it may take the vector apart and
/// produce slower code. Passing the registers through empty inline assembly prevents that.
#[inline(always)]
pub(crate) fn opaque<S: Simd>(_: S, words: Words) -> Words {
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    {
        use bytemuck::cast;
        use std::arch::x86_64::{__m128i, __m256i, __m512i};
        macro_rules! through {
            ($class:ident, $feature:literal, $register:ty, $($part:literal),*) => {{
                #[inline]
                #[target_feature(enable = $feature)]
                fn hide(mut value: $register) -> $register {
                    // SAFETY: the assembly is only a comment, so it leaves the register and all else as it is.
                    unsafe {
                        std::arch::asm!("/* {} */", inout($class) value, options(nomem, nostack, preserves_flags));
                    }
                    value
                }
                let parts: [$register; 64 / size_of::<$register>()] = cast(words);
                // SAFETY: a value of `S` proves that the CPU has the instructions of its path, and SSE2 is part of x86-64.
                cast(unsafe { [$(hide(parts[$part])),*] })
            }};
        }
        match S::PATH {
            super::Path::Avx512 => through!(zmm_reg, "avx512f", __m512i, 0),
            super::Path::Avx2 => through!(ymm_reg, "avx", __m256i, 0, 1),
            super::Path::Portable => through!(xmm_reg, "sse2", __m128i, 0, 1, 2, 3),
        }
    }
    #[cfg(not(all(target_arch = "x86_64", not(pivotless_portable))))]
    words
}

/// A lookup table with an element for every 16-bit index, so that indexing it needs no bounds check.
#[derive(bytemuck::Zeroable)]
#[repr(align(64))]
pub(crate) struct Table16<T = u16>(pub [T; 1 << 16]);

/// Returns `table[i]` for each lane i of `indices`.
///
/// Only the first `used` elements are sure to be looked at, which lets a short table be searched with shuffles in
/// registers. An index at or above `used` is safe, but gives an arbitrary value.
#[inline(always)]
pub(crate) fn lookup<S: Simd>(_: S, table: &[u16; 1 << 16], used: usize, indices: &Words) -> Words {
    // One AVX-512 permutation looks up 64 elements, in a pair of registers. Past six pairs, scalar loads are faster.
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    if S::PATH == super::Path::Avx512 && used <= 6 * 64 {
        use std::arch::x86_64::{__m512i, _mm512_cmpge_epu16_mask, _mm512_mask_mov_epi16};
        use std::arch::x86_64::{_mm512_permutex2var_epi16, _mm512_set1_epi16};
        let indices: __m512i = bytemuck::cast(*indices);
        let registers = table.as_chunks::<32>().0;
        // SAFETY: a value of `S` proves that the CPU has AVX-512.
        unsafe {
            let mut found = _mm512_permutex2var_epi16(
                bytemuck::cast(registers[0]),
                indices,
                bytemuck::cast(registers[1]),
            );
            for pair in 1..6 {
                if used <= 64 * pair {
                    break;
                }
                let [low, high] =
                    [bytemuck::cast(registers[2 * pair]), bytemuck::cast(registers[2 * pair + 1])];
                let here = _mm512_cmpge_epu16_mask(indices, _mm512_set1_epi16(64 * pair as i16));
                found = _mm512_mask_mov_epi16(
                    found,
                    here,
                    _mm512_permutex2var_epi16(low, indices, high),
                );
            }
            return bytemuck::cast(found);
        }
    }
    // One AVX2 shuffle looks up only eight elements, so it is used for short tables alone.
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    if S::PATH == super::Path::Avx2 && used <= 6 * 8 {
        use std::arch::x86_64::*;
        // The shuffle moves bytes, so the index i becomes the two byte indices 2i and 2i + 1.
        let bytes = *indices * Lanes::splat(0x0202) + Lanes::splat(0x0100);
        let mut bytes: [__m256i; 2] = bytemuck::cast(bytes);
        // SAFETY: a value of `S` proves that the CPU has AVX2.
        unsafe {
            let mut found = [_mm256_setzero_si256(); 2];
            for &eight in &table.as_chunks::<8>().0[..used.div_ceil(8)] {
                let eight = _mm256_broadcastsi128_si256(bytemuck::cast(eight));
                for (found, bytes) in found.iter_mut().zip(&mut bytes) {
                    // A byte index outside these sixteen bytes gets its top bit set, for which the shuffle gives zero.
                    let within = _mm256_adds_epu8(*bytes, _mm256_set1_epi8(0x70));
                    *found = _mm256_or_si256(*found, _mm256_shuffle_epi8(eight, within));
                    *bytes = _mm256_sub_epi8(*bytes, _mm256_set1_epi8(16));
                }
            }
            return bytemuck::cast(found);
        }
    }
    let _ = used;
    Lanes::from_fn(|i| table[usize::from(indices.0[i])])
}
