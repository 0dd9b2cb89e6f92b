//! Synthetic weights for a sampled flat. They have the sizes and the zeros of real weights, so the kernels take as long
//! on them.

use crate::enumerate::flats::cost::Cost;
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::subsets::{Subsets, set_bits};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(super) struct SyntheticWeights {
    sets: Vec<u16>,
    factor: u128,
    quotients: u128,
    random: ChaCha8Rng,
}

impl SyntheticWeights {
    pub fn new(cost: &Cost) -> Self {
        let quotient_bits = cost.quotient_bits() as u32;
        Self {
            sets: Subsets::new(cost.goal.cube.columns()).of_size(cost.codimension - 1).into(),
            factor: 1 << (cost.weight_bits() as u32).saturating_sub(quotient_bits),
            quotients: 1 << quotient_bits,
            random: ChaCha8Rng::seed_from_u64(0),
        }
    }

    /// Each set of columns, and whether it can have weight, which needs its points to be independent.
    pub fn support(&self, flat: &Flat) -> Vec<(u16, bool)> {
        self.sets.iter().map(|&set| (set, independent(flat, set))).collect()
    }

    /// A weight vector for the sets of `support` that avoid the columns `left_out`.
    pub fn weight_vector(&mut self, support: &[(u16, bool)], left_out: u16) -> Vec<u128> {
        let weighted =
            support.iter().filter(|(set, _)| set & left_out == 0).map(|&(_, weighted)| weighted);
        let weight = |weighted| {
            if weighted { self.factor * self.random.random_range(1..self.quotients) } else { 0 }
        };
        weighted.chain([true]).map(weight).collect()
    }
}

/// Whether the points of a set of columns are independent, by elimination without division. The numbers may wrap, which
/// at worst misjudges a set and so changes a timing.
fn independent(flat: &Flat, set: u16) -> bool {
    let point = |column: usize| flat.kernel.iter().map(|form| i64::from(form[column])).collect();
    let mut points: Vec<Vec<i64>> = set_bits(set).map(point).collect();
    while let Some(point) = points.pop() {
        let Some(pivot) = point.iter().position(|&entry| entry != 0) else { return false };
        for other in &mut points {
            let multiple = other[pivot];
            for (entry, &own) in other.iter_mut().zip(&point) {
                *entry = entry.wrapping_mul(point[pivot]).wrapping_sub(own.wrapping_mul(multiple));
            }
        }
    }
    true
}
