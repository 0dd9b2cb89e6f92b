//! The product of two short polynomials.

use super::{Lanes, Simd};

/// Coefficients wrap. `N` is at most 20, and `b` has at most 12 terms.
#[inline(always)]
pub(crate) fn convolve<S: Simd, const N: usize>(
    _: S,
    a: Lanes<u32, N>,
    b: &[u32],
) -> Lanes<u32, 32> {
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    if let (super::Path::Avx512, Ok(a)) = (S::PATH, bytemuck::try_cast(a)) {
        use std::arch::x86_64::*;
        // SAFETY: a value of `S` proves that the CPU has AVX-512.
        unsafe {
            let [mut low, mut high] = [_mm512_setzero_si512(); 2];
            for (k, &times) in b.iter().enumerate() {
                // Rotated by k, the first k lanes are those that belong to the high half.
                let indices: [u32; 16] = std::array::from_fn(|lane| lane.wrapping_sub(k) as u32);
                let rotated = _mm512_permutexvar_epi32(bytemuck::cast(indices), a);
                let term = _mm512_mullo_epi32(rotated, _mm512_set1_epi32(times as i32));
                low = _mm512_mask_add_epi32(low, u16::MAX << k, low, term);
                high = _mm512_mask_add_epi32(high, !(u16::MAX << k), high, term);
            }
            return bytemuck::cast([low, high]);
        }
    }
    let (mut padded, mut product) = ([0; 48], Lanes::splat(0));
    padded[16..16 + N].copy_from_slice(&a.0);
    for (k, &times) in b.iter().enumerate() {
        product += Lanes::from_fn(|power| padded[16 + power - k]) * Lanes::splat(times);
    }
    product
}
