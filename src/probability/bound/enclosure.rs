//! Interval arithmetic on non-negative reals. Every result is an integer shift or quotient, rounded outward.

use crate::number::{Decimal, Digits};
use crate::{BigInt, BigRational, BigUint};
use num_integer::Integer;
use num_traits::{CheckedSub, One, Zero};
use std::f64::consts::LOG10_2;
use std::ops::{Add, Mul};

#[derive(Clone, Copy, PartialEq)]
enum Round {
    Down,
    Up,
}
use Round::{Down, Up};

/// mantissa · 2^exponent.
#[derive(Clone, Debug)]
struct Dyadic {
    mantissa: BigUint,
    exponent: i128,
}

impl Dyadic {
    /// The least t with self < 2^t. For zero it is below that of any other number.
    fn top(&self) -> i128 {
        if self.mantissa.is_zero() {
            i128::MIN / 4
        } else {
            self.exponent + i128::from(self.mantissa.bits())
        }
    }

    /// self / 2^exponent, rounded to an integer.
    fn in_units(&self, exponent: i128, round: Round) -> BigUint {
        let Some(zeros) = self.mantissa.trailing_zeros() else { return BigUint::ZERO };
        match exponent - self.exponent {
            cut @ ..=0 => &self.mantissa << cut.unsigned_abs(),
            cut => {
                let kept = &self.mantissa >> cut.min(self.mantissa.bits().into());
                kept + u8::from(round == Up && i128::from(zeros) < cut)
            }
        }
    }

    fn times(&self, other: &Self, bits: u64, round: Round) -> Self {
        let exact = Self {
            mantissa: &self.mantissa * &other.mantissa,
            exponent: self.exponent + other.exponent,
        };
        let exponent = exact.exponent.max(exact.top() - i128::from(bits));
        Self { mantissa: exact.in_units(exponent, round), exponent }
    }

    fn plus(&self, other: &Self, bits: u64, round: Round) -> Self {
        let exponent = self.top().max(other.top()) - i128::from(bits);
        Self {
            mantissa: self.in_units(exponent, round) + other.in_units(exponent, round),
            exponent,
        }
    }

    /// The difference, or 0 if that is greater.
    fn minus(&self, other: &Self, bits: u64, round: Round) -> Self {
        let exponent = self.top().max(other.top()) - i128::from(bits);
        let taken = other.in_units(exponent, if round == Up { Down } else { Up });
        match self.in_units(exponent, round).checked_sub(&taken) {
            Some(mantissa) if !mantissa.is_zero() => Self { mantissa, exponent },
            _ => Self { mantissa: BigUint::ZERO, exponent: 0 },
        }
    }

    fn root(&self, degree: u32, bits: u64, round: Round) -> Self {
        let exponent = self.top().div_euclid(degree.into()) - i128::from(bits);
        let radicand = self.in_units(exponent * i128::from(degree), round);
        let root = radicand.nth_root(degree);
        let short = round == Up && root.pow(degree) < radicand;
        Self { mantissa: root + u8::from(short), exponent }
    }
}

/// Two numbers of about `bits` bits, with a non-negative real between them.
#[derive(Clone, Debug)]
pub(super) struct Enclosure {
    low: Dyadic,
    high: Dyadic,
    bits: u64,
}

impl Enclosure {
    pub fn ratio(numerator: &BigUint, denominator: &BigUint, bits: u64) -> Self {
        let shift = (bits + denominator.bits()).saturating_sub(numerator.bits());
        let (quotient, rest) = (numerator << shift).div_rem(denominator);
        let end = |mantissa| Dyadic { mantissa, exponent: -i128::from(shift) };
        Self { high: end(&quotient + u8::from(!rest.is_zero())), low: end(quotient), bits }
    }

    pub fn integer(value: impl Into<BigUint>, bits: u64) -> Self {
        let end = Dyadic { mantissa: value.into(), exponent: 0 };
        Self { low: end.clone(), high: end, bits }
    }

    /// `mantissa` · 2^`exponent`.
    pub fn dyadic(mantissa: u64, exponent: i64, bits: u64) -> Self {
        let end = Dyadic { mantissa: mantissa.into(), exponent: exponent.into() };
        Self { low: end.clone(), high: end, bits }
    }

    /// The difference, where it is known not to be negative.
    pub fn minus(&self, other: &Self) -> Self {
        let low = self.low.minus(&other.high, self.bits, Down);
        Self { low, high: self.high.minus(&other.low, self.bits, Up), bits: self.bits }
    }

    pub fn pow(&self, power: u64) -> Self {
        let mut result = Self::integer(1u8, self.bits);
        for bit in (0..u64::BITS - power.leading_zeros()).rev() {
            result = &result * &result;
            if power >> bit & 1 == 1 {
                result = &result * self;
            }
        }
        result
    }

    /// The root of a positive number.
    pub fn root(&self, degree: u32) -> Self {
        let low = self.low.root(degree, self.bits, Down);
        Self { low, high: self.high.root(degree, self.bits, Up), bits: self.bits }
    }

    /// Whether this is certainly less than `other`.
    pub fn is_below(&self, other: &Self) -> bool {
        !other.low.minus(&self.high, self.bits, Down).mantissa.is_zero()
    }

    /// An integer t with self < 2^t.
    pub fn top(&self) -> i128 {
        self.high.top()
    }

    /// Whether the two ends agree to `bits` bits.
    pub fn is_sharp(&self, bits: u64) -> bool {
        self.high.minus(&self.low, self.bits, Up).top() + i128::from(bits) < self.top()
    }

    /// A decimal that is not below this number.
    fn decimal_above(&self, digits: Digits) -> Decimal {
        self.decimal(digits, Up)
    }

    /// As [`Self::decimal_above`], for a probability. Rounding can carry the upper end past 1, but 1 is a bound too.
    pub fn probability_above(&self, digits: Digits) -> Decimal {
        let one = Decimal::above(&BigRational::one(), Digits::constant(1));
        self.decimal_above(digits).min(one)
    }

    /// A decimal that is not above this number.
    pub fn decimal_below(&self, digits: Digits) -> Decimal {
        self.decimal(digits, Down)
    }

    fn decimal(&self, digits: Digits, round: Round) -> Decimal {
        // A tiny number is scaled first, so that its denominator does not fill the memory.
        let tiny = !self.high.mantissa.is_zero() && self.top() < -4096;
        let scale = if tiny { (-self.top() as f64 * LOG10_2) as u64 } else { 0 };
        let scaled = self * &Self::integer(10u8, self.bits).pow(scale);
        let end = if round == Up { scaled.high } else { scaled.low };
        let exponent = if end.mantissa.is_zero() { 0 } else { end.exponent.min(0) };
        let denominator = BigInt::one() << exponent.unsigned_abs();
        let value = BigRational::new_raw(end.in_units(exponent, round).into(), denominator);
        let decimal = match round {
            Up => Decimal::above(&value, digits),
            Down => Decimal::below(&value, digits),
        };
        decimal.shifted(-(scale as i64))
    }
}

impl Add for &Enclosure {
    type Output = Enclosure;

    fn add(self, other: Self) -> Enclosure {
        let low = self.low.plus(&other.low, self.bits, Down);
        Enclosure { low, high: self.high.plus(&other.high, self.bits, Up), bits: self.bits }
    }
}

impl Mul for &Enclosure {
    type Output = Enclosure;

    fn mul(self, other: Self) -> Enclosure {
        let low = self.low.times(&other.low, self.bits, Down);
        Enclosure { low, high: self.high.times(&other.high, self.bits, Up), bits: self.bits }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn ends(x: &Enclosure) -> [BigRational; 2] {
        let two = BigRational::from_integer(2.into());
        [&x.low, &x.high]
            .map(|end| two.pow(end.exponent as i32) * BigInt::from(end.mantissa.clone()))
    }

    fn positive_rationals() -> impl Strategy<Value = BigRational> {
        let integers = || (1..999u32, 0..30u32).prop_map(|(x, shift)| BigInt::from(x) << shift);
        (integers(), integers()).prop_map(BigRational::from)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 2000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        /// So few bits make nearly every operation round.
        #[test]
        fn every_operation_encloses_the_exact_result(
            a in positive_rationals(),
            b in positive_rationals(),
            bits in 3..24u64,
        ) {
            let [x, y] = [&a, &b]
                .map(|exact| Enclosure::ratio(exact.numer().magnitude(), exact.denom().magnitude(), bits));
            let difference = (&a - &b).max(BigRational::zero());
            for (found, exact) in [
                (&x + &y, &a + &b),
                (&x * &y, &a * &b),
                (x.minus(&y), difference),
                (x.pow(5), a.pow(5)),
            ] {
                let [low, high] = ends(&found);
                prop_assert!(low <= exact && exact <= high);
            }
            let [low, high] = ends(&x.root(9));
            prop_assert!(low.pow(9) <= a && a <= high.pow(9));
            prop_assert!(!x.is_below(&y) || a < b);
        }
    }

    #[test]
    fn a_tiny_number_is_printed_from_either_side() {
        let tiny = Enclosure::ratio(&1u8.into(), &10u8.into(), 128).pow(1_000_000);
        let third = &tiny * &Enclosure::ratio(&1u8.into(), &3u8.into(), 128);
        assert_eq!(third.decimal_above(Digits::new(4).unwrap()).to_string(), "3.334e-1000001");
        assert_eq!(third.decimal_below(Digits::new(4).unwrap()).to_string(), "3.333e-1000001");
    }
}
