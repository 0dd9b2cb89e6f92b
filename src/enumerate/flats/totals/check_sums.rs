//! Adds up the weights of a unit's flats, for the checks of its level. See docs/method.md, "Checks in every run".

use crate::BigUint;
use crate::enumerate::flats::checks::add_to_check;
use crate::enumerate::invertible::WeightSums;

/// [`WeightSums`] in 128-bit integers. The sums of a whole level are under 2^112, and one that wrapped would fail its
/// check.
#[derive(Default)]
pub(super) struct CheckSums {
    /// The sum of all weights but the invertible ones.
    strong: u128,
    /// The sum of the invertible weights.
    invertible: u128,
    /// What these flats must contribute to the sum of the invertible weights of the next level.
    predicted: u128,
}

impl CheckSums {
    /// Adds the weights of one flat. `rows_outside` is the number of rows that extend it to a flat of the next level.
    #[inline(always)]
    pub fn add(&mut self, weight_vector: &[u128], rows_outside: usize) {
        add_to_check(&mut self.strong, weight_vector);
        let invertible = weight_vector[weight_vector.len() - 1];
        self.invertible = self.invertible.wrapping_add(invertible);
        self.predicted = self.predicted.wrapping_add(invertible.wrapping_mul(rows_outside as u128));
    }

    pub fn into_weights(self) -> Vec<BigUint> {
        let [strong, invertible, predicted] =
            [self.strong, self.invertible, self.predicted].map(BigUint::from);
        WeightSums { covered: strong.clone(), strong, invertible, predicted }.into_weights()
    }
}
