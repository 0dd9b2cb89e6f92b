//! The exact verdict on a bordered matrix.
//!
//! A pivot that is non-zero modulo the prime is non-zero. A zero residue is a zero minor if Hadamard's bound is below
//! the prime. The few other cases go to the test of direct sampling, which takes as many primes as it needs.

use super::field::{PRIME, Residue};
use super::member::{Border, Eliminated, Lineage};
use crate::probability::sampling::{ExactTest, Property, faithful_size};
use crate::simd::Isa;
use crate::{BigInt, Monitor, Result};
use num_traits::{ToPrimitive, Zero};

/// A distribution's values, in the forms that the verdicts need.
#[derive(Clone, Debug)]
pub(super) struct MinorTest {
    values: Vec<BigInt>,
    /// The commonest value minus each value.
    gaps: Vec<Residue>,
    /// The index of the value 0.
    zero: Option<u32>,
    /// The index of the commonest value.
    commonest: u32,
    commonest_residue: Residue,
    /// The square of each value's distance from the commonest, or infinity.
    squared_distances: Vec<f64>,
    /// Up to this size every minor is smaller than the prime.
    faithful: usize,
    isa: Isa,
}

impl MinorTest {
    pub fn new(values: &[BigInt], commonest: u32, isa: Isa) -> Self {
        let gaps: Vec<_> = values.iter().map(|value| &values[commonest as usize] - value).collect();
        Self {
            values: values.to_vec(),
            gaps: gaps.iter().map(Residue::of).collect(),
            zero: values.iter().position(Zero::is_zero).map(|index| index as u32),
            commonest,
            commonest_residue: Residue::of(&values[commonest as usize]),
            squared_distances: gaps.iter().map(squared).collect(),
            faithful: faithful_size(values, PRIME),
            isa,
        }
    }

    pub fn empty_lineage<'a>(&self) -> Lineage<'a> {
        Lineage::new(self.commonest_residue)
    }

    pub fn commonest_is_zero(&self) -> bool {
        self.zero == Some(self.commonest)
    }

    /// `None` if the bordered matrix is singular, and else its last pivot, with `factors` filled in. That pivot is
    /// zero if the matrix has no factors modulo the prime.
    pub fn pivot(
        &self,
        lineage: &Lineage,
        border: &Border,
        factors: &mut [Residue],
        monitor: &Monitor,
    ) -> Result<Option<Residue>> {
        if self.has_zero_line(border) {
            return Ok(None);
        }
        let size = border.len().div_ceil(2);
        if lineage.is_factored() {
            let pivot = lineage.eliminate(border, &self.gaps, factors);
            if !pivot.is_zero() {
                return Ok(Some(pivot));
            }
            if size <= self.faithful || self.is_below_prime(&lineage.bordered(border), size) {
                return Ok(None);
            }
        }
        let property = Property::StronglyNonsingular;
        let test = ExactTest { values: &self.values, property, isa: self.isa };
        let zero = test.first_zero(|_| lineage.bordered(border), size..=size, monitor)?;
        Ok(zero.is_none().then(Residue::default))
    }

    /// Whether a matrix with the border `drawn` has a non-zero residue after a plain border too. Both were eliminated
    /// against the same matrix, so only the 2×2 determinant in the corner is left. It steers the sampling, and is no
    /// verdict.
    pub fn survives_plain_border(&self, drawn: &Eliminated, plain: &Eliminated) -> bool {
        let k = drawn.factors.len() / 2;
        let commonest = self.commonest_residue;
        let above = commonest.minus_dot(&drawn.factors[..k], &plain.factors[k..]);
        let below = commonest.minus_dot(&plain.factors[..k], &drawn.factors[k..]);
        drawn.pivot.times(plain.pivot) != above.times(below)
    }

    fn has_zero_line(&self, border: &Border) -> bool {
        let k = border.len() / 2;
        let is_zero = |line: &Border| line.iter().all(|&index| Some(index) == self.zero);
        is_zero(&border[2 * k..]) && (is_zero(&border[..k]) || is_zero(&border[k..2 * k]))
    }

    /// Whether Hadamard's bound puts this determinant below the prime.
    ///
    /// With the commonest value a, the matrix is Z + a·11ᵀ, where Z is sparse whenever late failures are common. Its
    /// determinant is that of Z with a row (1, −a, … −a) above it and a column of ones before it.
    fn is_below_prime(&self, matrix: &[usize], size: usize) -> bool {
        let ones = if self.commonest_is_zero() { 0.0 } else { 1.0 };
        let squared_norm = |row: &[usize]| {
            ones + row.iter().map(|&index| self.squared_distances[index]).sum::<f64>()
        };
        let first_row = 1.0 + size as f64 * squared(&self.values[self.commonest as usize]);
        let squared_bound = first_row * matrix.chunks(size).map(squared_norm).product::<f64>();
        // The factor 2 is far more than all rounding.
        2.0 * squared_bound < (PRIME as f64).powi(2)
    }
}

fn squared(value: &BigInt) -> f64 {
    value.to_f64().unwrap_or(f64::INFINITY).powi(2)
}
