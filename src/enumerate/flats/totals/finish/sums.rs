//! A sum of weights, each times the triples of rows that complete it.

use num_bigint::BigUint;

/// The two words of the weights are multiplied apart. A product is under 2^64 · 2^34, so 2^30 of them fit.
#[derive(Default)]
pub(super) struct Sum {
    low: u128,
    high: u128,
}

impl Sum {
    #[inline(always)]
    pub fn add(&mut self, weight: u128, triples: u64) {
        self.low += u128::from(weight as u64) * u128::from(triples);
        self.high += (weight >> 64) * u128::from(triples);
    }

    pub fn value(&self) -> BigUint {
        (BigUint::from(self.high) << 64) + self.low
    }
}
