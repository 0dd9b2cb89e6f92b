//! The last step of the finish: an exact sum of weights, each times the number of triples of rows that complete it.

use num_bigint::BigUint;

/// A sum that may exceed 128 bits, held as `high`·2^64 + `low`.
///
/// The two 64-bit halves of a weight are multiplied separately. Each product is under 2^64 · 2^34, so 2^30 of them fit.
#[derive(Default)]
pub(super) struct Sum {
    low: u128,
    high: u128,
}

impl Sum {
    /// Adds `weight` times `triples`.
    #[inline(always)]
    pub fn add(&mut self, weight: u128, triples: u64) {
        self.low += u128::from(weight as u64) * u128::from(triples);
        self.high += (weight >> 64) * u128::from(triples);
    }

    pub fn value(&self) -> BigUint {
        (BigUint::from(self.high) << 64) + self.low
    }
}
