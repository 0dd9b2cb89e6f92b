//! The shuffles that arrange the operands of `products`, for the kernels of a count by ones.
//!
//! Most shuffles of AVX2 work on each half of a register separately. That decides the order of the lanes below.

use super::operation::on_32_bytes;
use super::products::{Longs, Quads, Shorts};
use super::{Lanes, Simd, Words, opaque};
use bytemuck::cast;

type HalfOfLongs = Lanes<u32, 8>;

on_32_bytes! {
    /// The lanes 0 to 3 and 8 to 11 of `a` and of `b`, alternately.
    first_shorts(a: Shorts, b: Shorts) -> Shorts:
    _mm256_unpacklo_epi16(a, b),
    _mm_unpacklo_epi16(a, b),
    Lanes::from_fn(|i| [a, b][i % 2].0[i / 8 * 8 + i % 8 / 2])
}

on_32_bytes! {
    /// The lanes 4 to 7 and 12 to 15 of `a` and of `b`, alternately.
    second_shorts(a: Shorts, b: Shorts) -> Shorts:
    _mm256_unpackhi_epi16(a, b),
    _mm_unpackhi_epi16(a, b),
    Lanes::from_fn(|i| [a, b][i % 2].0[i / 8 * 8 + i % 8 / 2 + 4])
}

on_32_bytes! {
    /// The lanes 0, 1, 4 and 5 of `a` and of `b`, alternately.
    first_longs(a: HalfOfLongs, b: HalfOfLongs) -> HalfOfLongs:
    _mm256_unpacklo_epi32(a, b),
    _mm_unpacklo_epi32(a, b),
    Lanes::from_fn(|i| [a, b][i % 2].0[i / 4 * 4 + i % 4 / 2])
}

on_32_bytes! {
    /// The lanes 2, 3, 6 and 7 of `a` and of `b`, alternately.
    second_longs(a: HalfOfLongs, b: HalfOfLongs) -> HalfOfLongs:
    _mm256_unpackhi_epi32(a, b),
    _mm_unpackhi_epi32(a, b),
    Lanes::from_fn(|i| [a, b][i % 2].0[i / 4 * 4 + i % 4 / 2 + 2])
}

/// The lanes of `first`, followed by those of `second`.
#[inline(always)]
pub(crate) fn join<S: Simd>(_: S, first: Shorts, second: Shorts) -> Words {
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    if const { matches!(S::PATH, super::Path::Avx512) } {
        use std::arch::x86_64::{_mm512_castsi256_si512, _mm512_inserti64x4};
        // SAFETY: a value of `S` proves that the CPU has AVX-512.
        return cast(unsafe {
            _mm512_inserti64x4(_mm512_castsi256_si512(cast(first)), cast(second), 1)
        });
    }
    // SAFETY: both types are 32 integers in a row.
    unsafe { std::mem::transmute([first, second]) }
}

/// The inverse of [`join`].
#[inline(always)]
pub(crate) fn split<S: Simd>(_: S, words: Words) -> [Shorts; 2] {
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    if const { matches!(S::PATH, super::Path::Avx512) } {
        use std::arch::x86_64::{_mm512_castsi512_si256, _mm512_extracti64x4_epi64};
        let words = cast(words);
        // SAFETY: a value of `S` proves that the CPU has AVX-512.
        return cast(unsafe {
            [_mm512_castsi512_si256(words), _mm512_extracti64x4_epi64(words, 1)]
        });
    }
    // SAFETY: both types are 32 integers in a row.
    unsafe { std::mem::transmute(words) }
}

/// Computes `low` + 2^16·`high` in each lane. The lanes 4 to 7 change places with the lanes 8 to 11.
#[inline(always)]
pub(crate) fn pair<S: Simd>(simd: S, low: Shorts, high: Shorts) -> Longs {
    let [a, b] = if cfg!(target_endian = "little") { [low, high] } else { [high, low] };
    let words = join(simd, first_shorts(simd, a, b), second_shorts(simd, a, b));
    // SAFETY: both types are 64 bytes of integers, for which all bits are valid.
    unsafe { std::mem::transmute(words) }
}

/// Transposes two 4×4 matrices. The first four lanes of `rows` hold one, and the last four the other.
#[inline(always)]
pub(crate) fn transpose<S: Simd>(simd: S, rows: [HalfOfLongs; 4]) -> [HalfOfLongs; 4] {
    interleave_longs(simd, interleave_longs(simd, rows))
}

#[inline(always)]
fn interleave_longs<S: Simd>(simd: S, [a, b, c, d]: [HalfOfLongs; 4]) -> [HalfOfLongs; 4] {
    [
        first_longs(simd, a, c),
        second_longs(simd, a, c),
        first_longs(simd, b, d),
        second_longs(simd, b, d),
    ]
}

/// Puts the four shorts that `shorts` has in each lane side by side, as one quad. The order of the sixteen quads
/// depends on the code path.
#[inline(always)]
pub(crate) fn to_quads<S: Simd>(simd: S, shorts: [Shorts; 4]) -> [Quads; 2] {
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    if const { matches!(S::PATH, super::Path::Avx512) } {
        let [a, b, c, d] = shorts;
        return cast(transpose_words::<S, 4>(simd, [join(simd, a, b), join(simd, c, d)]));
    }
    cast(interleave_shorts(simd, interleave_shorts(simd, shorts)))
}

/// The inverse of [`to_quads`].
#[inline(always)]
pub(crate) fn from_quads<S: Simd>(simd: S, quads: [Quads; 2]) -> [Shorts; 4] {
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    if const { matches!(S::PATH, super::Path::Avx512) } {
        let [first, second] = transpose_words::<S, 16>(simd, cast(quads));
        return cast([split(simd, first), split(simd, second)]);
    }
    interleave_shorts(simd, interleave_shorts(simd, interleave_shorts(simd, cast(quads))))
}

/// Transposes a matrix of 64 words that has `ROWS` rows. Only the AVX-512 path has this.
#[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
#[inline(always)]
fn transpose_words<S: Simd, const ROWS: usize>(_: S, words: [Words; 2]) -> [Words; 2] {
    use std::arch::x86_64::{__m512i, _mm512_permutex2var_epi16 as permute};
    assert!(S::PATH == super::Path::Avx512);
    let [first, second]: [__m512i; 2] = cast(
        const {
            let mut sources = [0u16; 64];
            let mut place = 0;
            while place < 64 {
                sources[place] = (place % ROWS * (64 / ROWS) + place / ROWS) as u16;
                place += 1;
            }
            sources
        },
    );
    let [a, b] = cast(words);
    // SAFETY: a value of `S` proves that the CPU has the instructions of its path, which is AVX-512.
    cast(unsafe { [permute(a, first, b), permute(a, second, b)] })
}

/// A perfect shuffle of the 32 shorts in the first halves of four SIMD vectors, and likewise of those in the second
/// halves.
///
/// Five such shuffles restore the order of 32 shorts. Two of them put the four shorts of each lane side by side, and
/// three more bring them back.
#[inline(always)]
fn interleave_shorts<S: Simd>(simd: S, [a, b, c, d]: [Shorts; 4]) -> [Shorts; 4] {
    let first = join(simd, first_shorts(simd, a, c), second_shorts(simd, a, c));
    let second = join(simd, first_shorts(simd, b, d), second_shorts(simd, b, d));
    // Without `opaque`, the compiler would merge consecutive shuffles into one that takes many more instructions.
    cast([opaque(simd, first), opaque(simd, second)])
}
