//! The sums that check a level of a total. See docs/method.md, "Checks in every run".

use crate::BigUint;
use crate::enumerate::flats::checks::add_to_check;
use crate::enumerate::invertible::WeightSums;

/// [`WeightSums`] in machine words. Those of a whole level are under 2^112, and a wrapped one would fail its check.
#[derive(Default)]
pub(super) struct CheckSums {
    strong: u128,
    invertible: u128,
    predicted: u128,
}

impl CheckSums {
    /// Adds the weights of a flat, which any of `rows_outside` rows takes to the next level.
    #[inline(always)]
    pub fn add(&mut self, plane: &[u128], rows_outside: usize) {
        add_to_check(&mut self.strong, plane);
        let invertible = plane[plane.len() - 1];
        self.invertible = self.invertible.wrapping_add(invertible);
        self.predicted = self.predicted.wrapping_add(invertible.wrapping_mul(rows_outside as u128));
    }

    pub fn into_weights(self) -> Vec<BigUint> {
        let [strong, invertible, predicted] =
            [self.strong, self.invertible, self.predicted].map(BigUint::from);
        WeightSums { covered: strong.clone(), strong, invertible, predicted }.into_weights()
    }
}
