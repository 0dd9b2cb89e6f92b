//! Arithmetic modulo one prime of 58 bits, in Montgomery's form: x is held as x·2^64, so that no step divides.

use crate::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// A prime with no pattern in its digits, of which 2 is a primitive root. Entries that people choose are therefore
/// unlikely to give a multiple of it; if they do, that costs only time.
pub(super) const PRIME: u64 = 233_183_272_594_626_203;

/// So many products add up to less than PRIME·2^64.
const TERMS: usize = 64;

/// PRIME⁻¹ modulo 2^64. Each of Newton's steps doubles the bits that are right.
const PRIME_INVERSE: u64 = {
    let mut inverse = 1u64;
    while inverse.wrapping_mul(PRIME) != 1 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(inverse.wrapping_mul(PRIME)));
    }
    inverse
};

/// An integer modulo [`PRIME`]. The default is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Residue(u64);

impl Residue {
    const ONE: Self = Self(((1u128 << 64) % PRIME as u128) as u64);

    pub fn of(value: &BigInt) -> Self {
        Self((value << 64u8).mod_floor(&PRIME.into()).to_u64().unwrap_or_default())
    }

    pub fn is_zero(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        // A difference that has wrapped round is the greater of the two.
        let difference = self.0.wrapping_sub(other.0);
        Self(difference.min(difference.wrapping_add(PRIME)))
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self::reduced(self.wide_product(other))
    }

    /// `self` − Σ aᵢbᵢ, for lists of one length. Nearly all the work is done here.
    #[inline(always)]
    pub fn minus_dot(mut self, mut a: &[Self], mut b: &[Self]) -> Self {
        debug_assert_eq!(a.len(), b.len());
        let dot = |a: &[Self], b: &[Self]| {
            let products = a.iter().zip(b).map(|(a, &b)| a.wide_product(b));
            Self::reduced(products.fold(0, u128::wrapping_add))
        };
        while a.len() > TERMS {
            self = self.minus(dot(&a[..TERMS], &b[..TERMS]));
            a = &a[TERMS..];
            b = &b[TERMS..];
        }
        self.minus(dot(a, b))
    }

    #[inline(always)]
    fn wide_product(self, other: Self) -> u128 {
        u128::from(self.0).wrapping_mul(other.0.into())
    }

    /// `wide` / 2^64. A multiple of the prime with the same low word is taken away, which leaves only the high words.
    #[inline(always)]
    fn reduced(wide: u128) -> Self {
        debug_assert!(wide >> 64 < PRIME.into());
        let multiple = Self((wide as u64).wrapping_mul(PRIME_INVERSE)).wide_product(Self(PRIME));
        Self((wide >> 64) as u64).minus(Self((multiple >> 64) as u64))
    }

    /// The reciprocal of a non-zero residue, by Fermat's little theorem.
    fn inverse(self) -> Self {
        (0..=PRIME.ilog2()).rev().fold(Self::ONE, |power, bit| {
            let square = power.times(power);
            if (PRIME - 2) >> bit & 1 == 1 { square.times(self) } else { square }
        })
    }
}

/// Replaces each non-zero residue by its reciprocal. Only their product is inverted, which is far cheaper.
pub(super) fn invert_all(residues: &mut [Residue]) {
    let mut products_before = Vec::with_capacity(residues.len());
    let mut product = Residue::ONE;
    for &residue in residues.iter() {
        products_before.push(product);
        if !residue.is_zero() {
            product = product.times(residue);
        }
    }
    let mut inverse = product.inverse();
    for (residue, before) in residues.iter_mut().zip(products_before).rev() {
        if !residue.is_zero() {
            let original = std::mem::replace(residue, inverse.times(before));
            inverse = inverse.times(original);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn residues_follow_the_integers(pairs in prop::collection::vec((any::<i64>(), -2..3i64), 0..200)) {
            let of = |x: i64| Residue::of(&x.into());
            let (a, b): (Vec<_>, Vec<_>) = pairs.iter().map(|&(a, b)| (of(a), of(b))).unzip();
            let dot: BigInt = pairs.iter().map(|&(a, b)| BigInt::from(a) * b).sum();
            prop_assert_eq!(of(7).minus_dot(&a, &b), Residue::of(&(7 - dot)));

            let mut inverses = b.clone();
            invert_all(&mut inverses);
            for (x, inverse) in b.into_iter().zip(inverses) {
                prop_assert_eq!(x.times(inverse), of(i64::from(!x.is_zero())));
            }
        }
    }

    #[test]
    fn the_largest_residues_do_not_overflow() {
        let largest = [Residue(PRIME - 1); 1000];
        let square = largest[0].times(largest[0]);
        let expected = square.times(Residue::of(&(-1000).into()));
        assert_eq!(Residue::default().minus_dot(&largest, &largest), expected);
    }
}
