//! Operations on SIMD vectors of 32 bytes, for the slope histograms of the finish for totals.
//!
//! The AVX-512 path uses the instructions of AVX2 here. The histograms are read at any offset, so nearly every load of
//! 64 bytes would straddle two cache lines.

use super::operation::on_32_bytes;
use super::{Lanes, Simd};

pub(crate) type Bytes = Lanes<u8, 32>;

on_32_bytes! {
    /// The sum in each lane, or 255 if it is greater.
    saturating_add(a: Bytes, b: Bytes) -> Bytes:
    _mm256_adds_epu8(a, b),
    _mm_adds_epu8(a, b),
    a.zip(b, u8::saturating_add)
}

on_32_bytes! {
    /// The minimum in each lane.
    min_bytes(a: Bytes, b: Bytes) -> Bytes: _mm256_min_epu8(a, b), _mm_min_epu8(a, b), a.zip(b, u8::min)
}

on_32_bytes! {
    /// For each group of four consecutive bytes, the sum of their squares.
    squares(a: Bytes) -> Lanes<u32, 8>:
    {
        let even = _mm256_and_si256(a, _mm256_set1_epi16(255));
        let odd = _mm256_srli_epi16(a, 8);
        _mm256_add_epi32(_mm256_madd_epi16(even, even), _mm256_madd_epi16(odd, odd))
    },
    {
        let even = _mm_and_si128(a, _mm_set1_epi16(255));
        let odd = _mm_srli_epi16(a, 8);
        _mm_add_epi32(_mm_madd_epi16(even, even), _mm_madd_epi16(odd, odd))
    },
    Lanes::from_fn(|four| a.0[4 * four..][..4].iter().map(|&byte| u32::from(byte).pow(2)).sum())
}

on_32_bytes! {
    /// A mask whose bit i is set if byte i is 255.
    saturated(a: Bytes) -> u32:
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, _mm256_set1_epi8(-1))),
    _mm_movemask_epi8(_mm_cmpeq_epi8(a, _mm_set1_epi8(-1))) as u16,
    (0..32).map(|lane| u32::from(a.0[lane] == u8::MAX) << lane).sum()
}

/// Returns `bytes` unchanged, but makes the compiler hold them in registers. Without this it would copy an array of
/// such vectors through the stack.
#[inline(always)]
pub(crate) fn keep_in_registers<S: Simd>(simd: S, bytes: Bytes) -> Bytes {
    bytemuck::cast::<_, [Bytes; 2]>(super::opaque(simd, bytemuck::cast([bytes; 2])))[0]
}
