//! Fractions that are reduced only when they are shown.

use crate::{BigInt, BigRational, BigUint};
use dashu_int::{UBig, ops::Gcd};
use num_traits::{One, Signed, Zero};

/// A quotient with a non-zero denominator of either sign. Comparing two costs far less than reducing one.
#[derive(Clone)]
pub(crate) struct Fraction {
    pub numerator: BigInt,
    pub denominator: BigInt,
}

impl Fraction {
    pub fn new(numerator: BigInt, denominator: BigInt) -> Self {
        Self { numerator, denominator }
    }

    /// Of `self` and `other`, the one with the larger absolute value.
    pub fn larger(self, other: Self) -> Self {
        let left = self.numerator.magnitude();
        let right = other.numerator.magnitude();
        let is_larger = if self.denominator.magnitude() == other.denominator.magnitude() {
            left >= right
        } else {
            left * other.denominator.magnitude() >= right * self.denominator.magnitude()
        };
        if is_larger { self } else { other }
    }

    /// The quotient of `self` by `divisor`, which is not zero.
    pub fn over(self, divisor: Self) -> Self {
        Self::new(self.numerator * divisor.denominator, self.denominator * divisor.numerator)
    }

    /// The same number in lowest terms.
    pub fn reduced(self) -> BigRational {
        if self.denominator.is_one() || self.numerator.is_zero() {
            return self.numerator.into();
        }
        let common = gcd(&self.numerator, &self.denominator) * self.denominator.signum();
        BigRational::new_raw(self.numerator / &common, self.denominator / common)
    }
}

/// The greatest common divisor of numbers that are not both zero, by Lehmer's algorithm. That of num-bigint goes a bit
/// at a time, which would cost more than the elimination.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let [a, b] = [a, b].map(|x| UBig::from_le_bytes(&x.magnitude().to_bytes_le()));
    BigUint::from_bytes_le(&a.gcd(b).to_le_bytes()).into()
}
