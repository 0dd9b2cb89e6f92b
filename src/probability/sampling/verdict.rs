//! The exact verdict on one matrix, from as many primes as it takes.
//!
//! A minor that is non-zero modulo one prime is non-zero. One that vanishes modulo primes whose product exceeds
//! Hadamard's bound is zero. See "Why each verdict is exact" in docs/probability.md.

use super::lanes::{Residue, balanced};
use super::property::Property;
use crate::probability::rows::{Arithmetic, Factorize};
use crate::simd::Isa;
use crate::{BigInt, Error, Monitor, Result};
use num_integer::Integer;
use num_traits::Zero;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// Every prime exceeds 2 to this power, and is below twice that.
const PRIME_BITS: u64 = 21;

/// The primes, largest first, by a sieve of the odd numbers. Together they have 2.9 million bits, more than any minor
/// within the limits.
static PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let low = 1usize << PRIME_BITS;
    let high = 2 * low;
    let mut composite = vec![false; high / 2];
    for odd in (3..=high.isqrt()).step_by(2) {
        if !composite[odd / 2] {
            composite[odd * odd / 2..].iter_mut().step_by(odd).for_each(|mark| *mark = true);
        }
    }
    (low / 2..high / 2)
        .rev()
        .filter(|&half| !composite[half])
        .map(|half| 2 * half as u32 + 1)
        .collect()
});

/// Residues are at most 2^21 + 1 in size, so a double holds the sum of 2,000 products exactly.
struct Modulo {
    prime: f64,
    inverse: f64,
}

impl Arithmetic for Modulo {
    #[inline(always)]
    fn settle(&self, x: f64) -> f64 {
        x - (x * self.inverse + f64::ROUNDER - f64::ROUNDER) * self.prime
    }

    fn invert(&self, x: f64) -> f64 {
        let prime = self.prime as i32;
        self.settle((x as i32).rem_euclid(prime).extended_gcd(&prime).x.into())
    }
}

/// Tests matrices whose entries are given as indices into `values`.
pub(in crate::probability) struct ExactTest<'a> {
    pub values: &'a [BigInt],
    pub property: Property,
    pub isa: Isa,
}

impl ExactTest<'_> {
    /// The size of the first leading minor that vanishes among `sizes`, if any. The smaller ones are known not to.
    ///
    /// `leading_block` gives the block of a size, row by row.
    pub fn first_zero(
        &self,
        leading_block: impl Fn(usize) -> Vec<usize>,
        sizes: RangeInclusive<usize>,
        monitor: &Monitor,
    ) -> Result<Option<usize>> {
        let (mut suspect, n) = sizes.into_inner();
        let mut block = leading_block(suspect);
        // The bits of the primes that divide the suspect minor.
        let mut dividing = 0;
        // More bits than these prove that it is zero.
        let mut needed = self.hadamard_bits(&block, suspect);
        for &prime in PRIMES.iter() {
            if needed.is_none_or(|needed| dividing > needed) {
                return Ok(Some(suspect));
            }
            monitor.check()?;
            let mut zero = self.first_zero_modulo(prime, &block, suspect);
            if zero.is_none() && suspect < n {
                zero = self.first_zero_modulo(prime, &leading_block(n), n);
            }
            match zero {
                None => return Ok(None),
                // This prime divides an earlier minor that is not zero, and so tells nothing.
                Some(zero) if zero < suspect => {}
                Some(zero) if zero == suspect => dividing += PRIME_BITS,
                Some(zero) => {
                    suspect = zero;
                    block = leading_block(zero);
                    dividing = PRIME_BITS;
                    needed = self.hadamard_bits(&block, zero);
                }
            }
        }
        Err(Error::Unavailable("a minor is too large for the available primes".into()))
    }

    fn first_zero_modulo(&self, prime: u32, block: &[usize], size: usize) -> Option<usize> {
        let residue = |value| f64::from(balanced(value, prime));
        let mut matrix: Vec<f64> = if self.values.len() < block.len() {
            let residues: Vec<_> = self.values.iter().map(residue).collect();
            block.iter().map(|&index| residues[index]).collect()
        } else {
            block.iter().map(|&index| residue(&self.values[index])).collect()
        };
        let arithmetic = Modulo { prime: prime.into(), inverse: f64::from(prime).recip() };
        let pivoting = self.property == Property::Invertible;
        let pivots = self.isa.run(Factorize { arithmetic, matrix: &mut matrix, size, pivoting });
        (pivots < size).then_some(if pivoting { size } else { pivots + 1 })
    }

    /// An h with |det| ≤ 2^h, or `None` if a row is zero.
    fn hadamard_bits(&self, block: &[usize], size: usize) -> Option<u64> {
        let squared_norm_bits = |row: &[usize]| {
            let entries =
                row.iter().map(|&index| &self.values[index]).filter(|value| !value.is_zero());
            let count_bits = entries.clone().count().next_power_of_two().ilog2();
            Some(2 * entries.map(|value| value.bits()).max()? + u64::from(count_bits))
        };
        Some(block.chunks(size).map(squared_norm_bits).sum::<Option<u64>>()?.div_ceil(2))
    }
}
