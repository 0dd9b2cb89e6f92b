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
    #[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
    if S::PATH != super::Path::Portable {
        // SAFETY: a value of `S` proves that the CPU has AVX2.
        return unsafe { in_registers(a, b) };
    }
    let (mut padded, mut product) = ([0; 48], Lanes::splat(0));
    padded[16..16 + N].copy_from_slice(&a.0);
    for (k, &times) in b.iter().enumerate() {
        product += Lanes::from_fn(|power| padded[16 + power - k]) * Lanes::splat(times);
    }
    product
}

/// Shifts `a` in registers, since a shifted load would wait for the stores that it overlaps.
///
/// # Safety
/// The CPU has AVX2.
#[cfg(all(target_arch = "x86_64", not(pivotless_portable)))]
#[inline(always)]
unsafe fn in_registers<const N: usize>(a: Lanes<u32, N>, b: &[u32]) -> Lanes<u32, 32> {
    use std::arch::x86_64::*;
    let mut padded = [0; 32];
    padded[..N].copy_from_slice(&a.0);
    // SAFETY: the caller's promise.
    unsafe {
        let (mut lower, zero): ([__m256i; 4], _) = (bytemuck::cast(padded), _mm256_setzero_si256());
        let mut product = [zero; 4];
        for four in 0..3 {
            // `lower` is `a` times x^(4·four), and `upper` is that times x⁴. The powers between mix the two.
            let mut upper = lower;
            for i in 0..4 {
                let below = if i == 0 { zero } else { lower[i - 1] };
                upper[i] = _mm256_permute2x128_si256(below, lower[i], 0x21);
            }
            macro_rules! add {
                ($($k:literal),*) => {$(
                    let times = _mm256_set1_epi32(b.get(4 * four + $k).map_or(0, |&b| b as i32));
                    for i in 0..4 {
                        let shifted = _mm256_alignr_epi8(lower[i], upper[i], 16 - 4 * $k);
                        product[i] = _mm256_add_epi32(product[i], _mm256_mullo_epi32(shifted, times));
                    }
                )*};
            }
            add!(0, 1, 2, 3);
            lower = upper;
        }
        bytemuck::cast(product)
    }
}
