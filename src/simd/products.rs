//! The arithmetic of polynomials for the kernels of a count by ones.
//!
//! A SIMD vector here has sixteen *shorts* of 16 bits, sixteen *longs* of 32, or eight *quads* of 64. Longs and quads
//! fill one register on the AVX-512 path. Shorts fill half of one, so two vectors of them can be added as [`Words`].
//!
//! Some of these functions do what the operators of [`Lanes`] do. They exist because in long unrolled code they
//! compile many times faster, and to fewer instructions.

use super::operation::{on_32_bytes, on_64_bytes};
use super::{Lanes, Simd, Words};
#[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
use std::arch::x86_64::__m512i;

pub(super) type Shorts = Lanes<u16, 16>;
pub(super) type Longs = Lanes<u32, 16>;
pub(super) type Quads = Lanes<u64, 8>;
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
    /// Halves, rounded down.
    halve_shorts(a: Shorts) -> Shorts: _mm256_srli_epi16(a, 1), _mm_srli_epi16(a, 1), a.map(|a| a >> 1)
}

on_32_bytes! {
    /// The low byte of each lane.
    low_bytes(a: Shorts) -> Shorts:
    _mm256_and_si256(a, _mm256_set1_epi16(0xFF)),
    _mm_and_si128(a, _mm_set1_epi16(0xFF)),
    a & Lanes::splat(0xFF)
}

on_32_bytes! {
    /// The high byte of each lane.
    high_bytes(a: Shorts) -> Shorts: _mm256_srli_epi16(a, 8), _mm_srli_epi16(a, 8), a.map(|a| a >> 8)
}

on_32_bytes! {
    /// `low` + 256·`high`, where both are under 256.
    from_bytes(low: Shorts, high: Shorts) -> Shorts:
    _mm256_or_si256(low, _mm256_slli_epi16(high, 8)),
    _mm_or_si128(low, _mm_slli_epi16(high, 8)),
    low | high.map(|high| high << 8)
}

on_32_bytes! {
    /// `count`, plus 1 in each lane where `a` equals `b`. The comparison gives −1 there, and is subtracted.
    count_equal(count: Shorts, a: Shorts, b: Shorts) -> Shorts:
    _mm256_sub_epi16(count, _mm256_cmpeq_epi16(a, b)),
    _mm_sub_epi16(count, _mm_cmpeq_epi16(a, b)),
    count + a.zip(b, |a, b| u16::from(a == b))
}

on_32_bytes! {
    /// The bitwise OR.
    either(a: Shorts, b: Shorts) -> Shorts:
    _mm256_or_si256(a, b),
    _mm_or_si128(a, b),
    a | b
}

on_64_bytes! {
    /// Sums, modulo 2^16.
    add_words(a: Words, b: Words) -> Words:
    _mm512_add_epi16(a, b),
    _mm256_add_epi16(a, b),
    _mm_add_epi16(a, b),
    a + b
}

on_64_bytes! {
    /// Sums, modulo 2^32.
    add_longs(a: Longs, b: Longs) -> Longs:
    _mm512_add_epi32(a, b),
    _mm256_add_epi32(a, b),
    _mm_add_epi32(a, b),
    a + b
}

on_64_bytes! {
    /// Differences, modulo 2^32.
    subtract_longs(a: Longs, b: Longs) -> Longs:
    _mm512_sub_epi32(a, b),
    _mm256_sub_epi32(a, b),
    _mm_sub_epi32(a, b),
    a - b
}

on_64_bytes! {
    /// Products, modulo 2^32.
    multiply_longs(a: Longs, b: Longs) -> Longs:
    _mm512_mullo_epi32(a, b),
    _mm256_mullo_epi32(a, b),
    cast::<_, __m128i>(cast::<_, Lanes<u32, 4>>(a) * cast::<_, Lanes<u32, 4>>(b)),
    a * b
}

/// One instruction of AVX-512. The compiler would split its intrinsic into a multiplication and an addition.
#[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
#[inline]
#[target_feature(enable = "avx512vnni")]
fn vpdpwssd(mut sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
    // SAFETY: this function has the feature of the instruction, which only reads and writes these registers.
    unsafe {
        std::arch::asm!(
            "vpdpwssd {}, {}, {}", inout(zmm_reg) sum, in(zmm_reg) a, in(zmm_reg) b,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    sum
}

on_64_bytes! {
    /// In each lane, `sum` plus the product of the low halves plus the product of the high halves, modulo 2^32. The
    /// halves are read as *signed* numbers.
    add_dot_pairs(sum: Longs, a: Pairs, b: Pairs) -> Longs:
    vpdpwssd(sum, a, b),
    _mm256_add_epi32(sum, _mm256_madd_epi16(a, b)),
    _mm_add_epi32(sum, _mm_madd_epi16(a, b)),
    sum + a.zip(b, |a, b| {
        let product = |shift: u32| i32::from((a >> shift) as i16) * i32::from((b >> shift) as i16);
        product(0).wrapping_add(product(16)) as u32
    })
}

on_64_bytes! {
    /// In each lane, the 64-bit product of the low 32 bits of `a` and of `b`.
    multiply_low_halves(a: Quads, b: Quads) -> Quads:
    _mm512_mul_epu32(a, b),
    _mm256_mul_epu32(a, b),
    _mm_mul_epu32(a, b),
    a.zip(b, |a, b| u64::from(a as u32) * u64::from(b as u32))
}

on_64_bytes! {
    /// Sums, modulo 2^64.
    add_quads(a: Quads, b: Quads) -> Quads:
    _mm512_add_epi64(a, b),
    _mm256_add_epi64(a, b),
    _mm_add_epi64(a, b),
    a + b
}

on_64_bytes! {
    /// The high 32 bits of each lane.
    high_halves(a: Quads) -> Quads:
    _mm512_srli_epi64(a, 32),
    _mm256_srli_epi64(a, 32),
    _mm_srli_epi64(a, 32),
    a.map(|a| a >> 32)
}
