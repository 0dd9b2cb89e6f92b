//! Operations on SIMD vectors of bytes, for the slope histograms of the finish for totals.
//!
//! A vector has 64 bytes on the AVX-512 path, and 32 on the others. The histograms are read at any offset, so nearly
//! every load of 64 bytes straddles two cache lines. Every second load of 32 bytes does too, so the wide one is faster.

use super::operation::on_32_bytes;
use super::{Avx2, Avx512, Lanes, Portable, Simd};
use bytemuck::Pod;

/// The operations, as methods of the token of each code path.
pub(crate) trait ByteOperations: Copy {
    /// A SIMD vector of bytes. It needs no alignment.
    type Bytes: Pod;

    /// The sum in each lane, or 255 if it is greater.
    fn saturating_add(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    /// The minimum in each lane.
    fn min_bytes(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    /// The sum of the squares of all bytes, modulo 2^32.
    fn sum_of_squares<const W: usize>(self, vectors: &[Self::Bytes; W]) -> u32;
    /// A mask whose bit i is set if byte i is 255.
    fn saturated(self, a: Self::Bytes) -> u64;
    /// Returns `a` unchanged, but makes the compiler hold it in registers. Without this it would copy an array of such
    /// vectors through the stack.
    fn keep_in_registers(self, a: Self::Bytes) -> Self::Bytes;

    /// Whether [`Self::look_up`] takes only a few instructions.
    const HAS_FAST_LOOKUP: bool = false;
    /// For each lane i of `indices`, byte i of `table`. The table has at most four vectors, and the indices lie in it.
    fn look_up<const W: usize>(
        self,
        table: &[Self::Bytes; W],
        mut indices: Self::Bytes,
    ) -> Self::Bytes {
        let table: &[u8] = bytemuck::cast_slice(table);
        bytemuck::bytes_of_mut(&mut indices)
            .iter_mut()
            .for_each(|lane| *lane = table[usize::from(*lane)]);
        indices
    }
}

type Bytes = Lanes<u8, 32>;

macro_rules! with_32_bytes {
    ($($token:ty),*) => {$(
        impl ByteOperations for $token {
            type Bytes = Bytes;

            #[inline(always)]
            fn saturating_add(self, a: Bytes, b: Bytes) -> Bytes {
                saturating_add(self, a, b)
            }

            #[inline(always)]
            fn min_bytes(self, a: Bytes, b: Bytes) -> Bytes {
                min_bytes(self, a, b)
            }

            #[inline(always)]
            fn sum_of_squares<const W: usize>(self, vectors: &[Bytes; W]) -> u32 {
                let mut sums = Lanes::splat(0);
                for &vector in vectors {
                    sums += squares(self, vector);
                }
                sums.0.into_iter().fold(0, u32::wrapping_add)
            }

            #[inline(always)]
            fn saturated(self, a: Bytes) -> u64 {
                saturated(self, a).into()
            }

            #[inline(always)]
            fn keep_in_registers(self, a: Bytes) -> Bytes {
                bytemuck::cast::<_, [Bytes; 2]>(super::opaque(self, bytemuck::cast([a; 2])))[0]
            }
        }
    )*};
}
with_32_bytes!(Portable, Avx2);
#[cfg(not(all(target_arch = "x86_64", not(pivotless_portable))))]
with_32_bytes!(Avx512);

#[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
mod wide {
    use super::{Avx512, ByteOperations, Lanes};
    use std::arch::x86_64::*;
    use std::mem::transmute as cast;

    type Bytes = Lanes<u8, 64>;

    #[allow(clippy::missing_transmute_annotations, reason = "the instructions give the types")]
    impl ByteOperations for Avx512 {
        type Bytes = Bytes;

        #[inline(always)]
        fn saturating_add(self, a: Bytes, b: Bytes) -> Bytes {
            // SAFETY: `self` proves that the CPU has AVX-512, and all bits are valid in a vector of integers.
            unsafe { cast(_mm512_adds_epu8(cast(a), cast(b))) }
        }

        #[inline(always)]
        fn min_bytes(self, a: Bytes, b: Bytes) -> Bytes {
            // SAFETY: as in `saturating_add`.
            unsafe { cast(_mm512_min_epu8(cast(a), cast(b))) }
        }

        #[inline(always)]
        fn sum_of_squares<const W: usize>(self, vectors: &[Bytes; W]) -> u32 {
            // SAFETY: as in `saturating_add`.
            unsafe {
                let mut sums = _mm512_setzero_si512();
                for &vector in vectors {
                    let even = _mm512_and_si512(cast(vector), _mm512_set1_epi16(255));
                    let odd = _mm512_srli_epi16::<8>(cast(vector));
                    let squares = _mm512_dpwssd_epi32(_mm512_madd_epi16(even, even), odd, odd);
                    sums = _mm512_add_epi32(sums, squares);
                }
                _mm512_reduce_add_epi32(sums) as u32
            }
        }

        #[inline(always)]
        fn saturated(self, a: Bytes) -> u64 {
            // SAFETY: as in `saturating_add`.
            unsafe { _mm512_cmpeq_epi8_mask(cast(a), _mm512_set1_epi8(-1)) }
        }

        #[inline(always)]
        fn keep_in_registers(self, a: Bytes) -> Bytes {
            bytemuck::cast(crate::simd::opaque(self, bytemuck::cast(a)))
        }

        const HAS_FAST_LOOKUP: bool = true;

        #[inline(always)]
        fn look_up<const W: usize>(self, table: &[Bytes; W], indices: Bytes) -> Bytes {
            // SAFETY: as in `saturating_add`.
            unsafe {
                // One permutation looks in two vectors, by the low seven bits of each index.
                let indices = cast(indices);
                let low = _mm512_permutex2var_epi8(cast(table[0]), indices, cast(table[1 % W]));
                if W <= 2 {
                    return cast(low);
                }
                let high =
                    _mm512_permutex2var_epi8(cast(table[2 % W]), indices, cast(table[3 % W]));
                cast(_mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), low, high))
            }
        }
    }
}

on_32_bytes! {
    saturating_add(a: Bytes, b: Bytes) -> Bytes:
    _mm256_adds_epu8(a, b),
    _mm_adds_epu8(a, b),
    a.zip(b, u8::saturating_add)
}

on_32_bytes! {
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
    saturated(a: Bytes) -> u32:
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, _mm256_set1_epi8(-1))),
    _mm_movemask_epi8(_mm_cmpeq_epi8(a, _mm_set1_epi8(-1))) as u16,
    (0..32).map(|lane| u32::from(a.0[lane] == u8::MAX) << lane).sum()
}
