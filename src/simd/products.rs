//! The arithmetic of polynomials for the kernels of a count by ones, and the shuffles that arrange their operands.
//!
//! All SIMD vectors here have 32 bytes: sixteen *shorts* of 16 bits, eight *longs* of 32, or four *quads* of 64. The
//! AVX-512 path uses the instructions of AVX2, and gains only its additional registers.
//!
//! Some of these functions do what the operators of [`Lanes`] do. They exist because they compile many times faster in
//! long unrolled code.

use super::operation::on_32_bytes;
use super::{Lanes, Simd};

type Shorts = Lanes<u16, 16>;
type Longs = Lanes<u32, 8>;
type Quads = Lanes<u64, 4>;
/// Two 16-bit numbers in each lane.
type Pairs = Longs;

on_32_bytes! {
    /// Sums, modulo 2^16.
    add_shorts(a: Shorts, b: Shorts) -> Shorts:
    _mm256_add_epi16(a, b),
    _mm_add_epi16(a, b),
    a + b
}

on_32_bytes! {
    /// Differences, modulo 2^16.
    subtract_shorts(a: Shorts, b: Shorts) -> Shorts:
    _mm256_sub_epi16(a, b),
    _mm_sub_epi16(a, b),
    a - b
}

on_32_bytes! {
    /// Products, modulo 2^16.
    multiply_shorts(a: Shorts, b: Shorts) -> Shorts:
    _mm256_mullo_epi16(a, b),
    _mm_mullo_epi16(a, b),
    a * b
}

on_32_bytes! {
    /// Sums, modulo 2^32.
    add_longs(a: Longs, b: Longs) -> Longs:
    _mm256_add_epi32(a, b),
    _mm_add_epi32(a, b),
    a + b
}

on_32_bytes! {
    /// Differences, modulo 2^32.
    subtract_longs(a: Longs, b: Longs) -> Longs:
    _mm256_sub_epi32(a, b),
    _mm_sub_epi32(a, b),
    a - b
}

on_32_bytes! {
    /// Products, modulo 2^32.
    multiply_longs(a: Longs, b: Longs) -> Longs:
    _mm256_mullo_epi32(a, b),
    cast::<_, __m128i>(cast::<_, Lanes<u32, 4>>(a) * cast::<_, Lanes<u32, 4>>(b)),
    a * b
}

on_32_bytes! {
    /// Pairs each of the lanes 0 to 3 and 8 to 11 of `a` with the same lane of `b`. The low half of a pair is from `a`.
    pair_first(a: Shorts, b: Shorts) -> Pairs:
    _mm256_unpacklo_epi16(a, b),
    _mm_unpacklo_epi16(a, b),
    Lanes::from_fn(|i| u32::from(a.0[i + i / 4 * 4]) | u32::from(b.0[i + i / 4 * 4]) << 16)
}

on_32_bytes! {
    /// Like [`pair_first`], for the lanes 4 to 7 and 12 to 15.
    pair_second(a: Shorts, b: Shorts) -> Pairs:
    _mm256_unpackhi_epi16(a, b),
    _mm_unpackhi_epi16(a, b),
    Lanes::from_fn(|i| u32::from(a.0[i + i / 4 * 4 + 4]) | u32::from(b.0[i + i / 4 * 4 + 4]) << 16)
}

on_32_bytes! {
    /// In each lane, the product of the low halves plus the product of the high halves, all read as *signed* numbers.
    dot_pairs(a: Pairs, b: Pairs) -> Longs:
    _mm256_madd_epi16(a, b),
    _mm_madd_epi16(a, b),
    a.zip(b, |a, b| {
        let product = |shift: u32| i32::from((a >> shift) as i16) * i32::from((b >> shift) as i16);
        product(0).wrapping_add(product(16)) as u32
    })
}

on_32_bytes! {
    /// In each lane, the 64-bit product of the low 32 bits of `a` and of `b`.
    multiply_low_halves(a: Quads, b: Quads) -> Quads:
    _mm256_mul_epu32(a, b),
    _mm_mul_epu32(a, b),
    a.zip(b, |a, b| u64::from(a as u32) * u64::from(b as u32))
}

on_32_bytes! {
    /// Sums, modulo 2^64.
    add_quads(a: Quads, b: Quads) -> Quads:
    _mm256_add_epi64(a, b),
    _mm_add_epi64(a, b),
    a + b
}

on_32_bytes! {
    /// The high 32 bits of each lane.
    high_halves(a: Quads) -> Quads:
    _mm256_srli_epi64(a, 32),
    _mm_srli_epi64(a, 32),
    a.map(|a| a >> 32)
}

on_32_bytes! {
    /// The bitwise OR.
    either(a: Shorts, b: Shorts) -> Shorts:
    _mm256_or_si256(a, b),
    _mm_or_si128(a, b),
    a | b
}

/// The first eight lanes, and the last eight.
#[inline(always)]
pub(crate) fn halves(whole: Lanes<u32, 16>) -> [Longs; 2] {
    // SAFETY: both types are sixteen integers in a row.
    unsafe { std::mem::transmute(whole) }
}

/// The inverse of [`halves`].
#[inline(always)]
pub(crate) fn from_halves(halves: [Longs; 2]) -> Lanes<u32, 16> {
    // SAFETY: both types are sixteen integers in a row.
    unsafe { std::mem::transmute(halves) }
}

/// The columns of a 4×4 matrix, from its rows.
#[inline(always)]
pub(crate) fn transpose(rows: [Lanes<u32, 4>; 4]) -> [Lanes<u32, 4>; 4] {
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    // SAFETY: SSE2 is part of x86-64.
    unsafe {
        use std::arch::x86_64::*;
        let [a, b, c, d]: [__m128i; 4] = bytemuck::cast(rows);
        let left = [_mm_unpacklo_epi32(a, b), _mm_unpacklo_epi32(c, d)];
        let right = [_mm_unpackhi_epi32(a, b), _mm_unpackhi_epi32(c, d)];
        bytemuck::cast([
            _mm_unpacklo_epi64(left[0], left[1]),
            _mm_unpackhi_epi64(left[0], left[1]),
            _mm_unpacklo_epi64(right[0], right[1]),
            _mm_unpackhi_epi64(right[0], right[1]),
        ])
    }
    #[cfg(not(all(target_arch = "x86_64", not(pivotless_portable))))]
    std::array::from_fn(|column| Lanes::from_fn(|row| rows[row].0[column]))
}
