//! Exact division by an odd number, as a multiplication.

/// 1/a modulo 2^32 for an odd a, by Newton's iteration: a is its own inverse to three bits, and each step doubles them.
#[inline(always)]
pub(super) fn odd_inverse(a: u32) -> u32 {
    (0..4).fold(a, |x, _| x.wrapping_mul(2u32.wrapping_sub(a.wrapping_mul(x))))
}
