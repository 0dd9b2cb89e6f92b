//! Fractions that are reduced only when they are shown.

use crate::{BigInt, BigRational, BigUint};
use dashu_int::{UBig, ops::Gcd};
use num_traits::{One, Signed, Zero};

/// A quotient with a non-zero denominator of either sign. Comparing two costs far less than reducing one.
#[derive(Clone)]
pub(super) struct Fraction(pub BigInt, pub BigInt);

impl Fraction {
    /// The one of the larger absolute value.
    pub fn larger(self, other: Self) -> Self {
        let (a, b) = (self.0.magnitude(), other.0.magnitude());
        let keep = match (self.1.magnitude(), other.1.magnitude()) {
            (below_a, below_b) if below_a == below_b => a >= b,
            (below_a, below_b) => a * below_b >= b * below_a,
        };
        if keep { self } else { other }
    }

    pub fn over(self, other: Self) -> Self {
        Self(self.0 * other.1, self.1 * other.0)
    }

    pub fn reduced(self) -> BigRational {
        if self.1.is_one() || self.0.is_zero() {
            return self.0.into();
        }
        let common = gcd(&self.0, &self.1) * self.1.signum();
        BigRational::new_raw(self.0 / &common, self.1 / common)
    }
}

/// Lehmer's algorithm, of numbers that are not both zero. num-bigint's own goes a bit at a time, which would cost more
/// than the elimination.
pub(super) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let [a, b] = [a, b].map(|x| UBig::from_le_bytes(&x.magnitude().to_bytes_le()));
    BigUint::from_bytes_le(&a.gcd(b).to_le_bytes()).into()
}
