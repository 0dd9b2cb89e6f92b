//! A rational matrix with each row scaled to integers, and Hadamard's bound on its minors.

use super::matrix::RationalMatrix;
use super::prime::{PRIME_BITS, Prime};
use crate::number::fraction::gcd;
use crate::{BigInt, BigRational, Error, Result};
use num_traits::{One, Signed, ToPrimitive};
use std::iter::repeat_n;

/// The limit on the sum, over the rows, of the length of the largest scaled entry.
const MAX_BITS: u64 = 2_000_000;

pub(super) struct Scaled {
    pub n: usize,
    /// What each row was multiplied by.
    pub scales: Vec<BigInt>,
    /// Each entry as "is negative" and digits to the base 2^24, so that a residue is a dot product.
    entries: Vec<(bool, Vec<u32>)>,
    /// For each row, a bound on log₂ of its squared length.
    norm_bits: Vec<u64>,
}

impl Scaled {
    pub fn new(matrix: &RationalMatrix) -> Result<Self> {
        let mut scales = vec![];
        let mut entries = vec![];
        let mut norm_bits = vec![];
        let mut bits_left = MAX_BITS;
        for (i, row) in matrix.rows().enumerate() {
            let (scale, bits) = common_denominator(row, bits_left).ok_or_else(|| {
                Error::Input(format!(
                    "by row {}, the exact minors may pass the limit of 600,000 digits; \
                     use shorter entries or fewer different denominators",
                    i + 1
                ))
            })?;
            bits_left -= bits;
            let row: Vec<BigInt> = row.iter().map(|x| x.numer() * (&scale / x.denom())).collect();
            norm_bits.push(squared_norm_bits(&row));
            entries.extend(row.iter().map(|x| (x.is_negative(), digits(x))));
            scales.push(scale);
        }
        Ok(Self { n: matrix.n(), scales, entries, norm_bits })
    }

    /// How many primes have a product above four times any minor on the first k rows and one more.
    /// For k = n − 1 that covers every minor of the matrix.
    pub fn primes_needed(&self, k: usize) -> usize {
        let (first, rest) = self.norm_bits.split_at(k);
        let bits = first.iter().chain(rest.iter().max()).sum::<u64>().div_ceil(2);
        (bits + 2).div_ceil(PRIME_BITS) as usize
    }

    /// The entries modulo `prime`, row by row.
    #[inline(always)]
    pub fn residues(&self, prime: Prime) -> Vec<u32> {
        let longest = self.entries.iter().map(|(_, digits)| digits.len()).max().unwrap_or(0);
        let places = prime.place_values(repeat_n(1 << 24, longest));
        let mut residues = Vec::with_capacity(self.entries.len());
        for (negative, digits) in &self.entries {
            let size = if let [digit] = digits[..] { digit } else { prime.dot(digits, &places) };
            residues.push(if *negative { prime.sub(0, size) } else { size });
        }
        residues
    }
}

/// The least common denominator and the length of the largest scaled entry, unless that exceeds `bits_left` bits.
fn common_denominator(row: &[BigRational], bits_left: u64) -> Option<(BigInt, u64)> {
    let above = row.iter().map(|x| x.numer().bits().saturating_sub(x.denom().bits())).max()?;
    let mut scale = BigInt::one();
    for x in row {
        if !x.is_integer() {
            scale *= x.denom() / gcd(&scale, x.denom());
        }
        if above + scale.bits() > bits_left {
            return None;
        }
    }
    let bits = above + scale.bits();
    Some((scale, bits))
}

/// A bound on log₂ of the squared length of a row, from the top 32 bits of the entries, rounded up.
fn squared_norm_bits(row: &[BigInt]) -> u64 {
    let shift = row.iter().map(BigInt::bits).max().unwrap_or(0).saturating_sub(32);
    let top = |x: &BigInt| (x.magnitude() >> shift).to_u32().unwrap_or(u32::MAX);
    let sum: u128 = row.iter().map(|x| (u128::from(top(x)) + u128::from(shift > 0)).pow(2)).sum();
    u64::from(sum.next_power_of_two().ilog2()) + 2 * shift
}

/// The digits of |x| to the base 2^24, from the lowest.
fn digits(x: &BigInt) -> Vec<u32> {
    let digit = |bytes: &[u8]| bytes.iter().rfold(0, |high, &low| high << 8 | u32::from(low));
    x.magnitude().to_bytes_le().chunks(3).map(digit).collect()
}
