//! Table look-ups for a vector of indices: the one operation that the compiler cannot vectorise by itself.

use super::{Lanes, Simd};

/// A table that any 16-bit index is within.
#[derive(bytemuck::Zeroable)]
#[repr(align(64))]
pub(crate) struct Table16(pub [u16; 1 << 16]);

/// The entries at `indices`, which must be below `used` for the result to be right.
#[inline(always)]
pub(crate) fn lookup<S: Simd>(
    _: S,
    table: &[u16; 1 << 16],
    used: usize,
    indices: &Lanes<u16, 32>,
) -> Lanes<u16, 32> {
    // Past six pairs of registers, plain loads are quicker.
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
    let _ = used;
    Lanes::from_fn(|i| table[usize::from(indices.0[i])])
}
