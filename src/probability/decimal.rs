//! Decimals, rounded in a stated direction.

use crate::{BigInt, BigRational, BigUint, Error, Result};
use num_integer::Integer;
use num_traits::{Pow, Zero};
use std::f64::consts::LOG10_2;
use std::fmt;

/// A number of significant digits, from 1 to 10,000. The default is 20.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digits(u32);

impl Digits {
    /// Fails outside 1 to 10,000.
    pub fn new(digits: u32) -> Result<Self> {
        match digits {
            1..=10_000 => Ok(Self(digits)),
            _ => Err(Error::Input(format!("the digits are from 1 to 10,000, not {digits}"))),
        }
    }

    /// Enough bits to hold these digits.
    pub(super) fn bits(self) -> u64 {
        u64::from(self.0) * 10 / 3 + 1
    }
}

impl Default for Digits {
    fn default() -> Self {
        Self(20)
    }
}

/// A non-negative decimal. It prints as `0.0145` or `1.44e-18`, with no trailing zeros.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// The significant digits; none for zero.
    digits: String,
    /// The power of ten of the first digit.
    exponent: i64,
}

impl Decimal {
    /// The decimal nearest to |`value`|; a tie goes up.
    pub fn nearest(value: &BigRational, digits: Digits) -> Self {
        Self::rounded(value, digits, |rest, unit| rest * 2u8 >= *unit)
    }

    /// The least decimal that is not below |`value`|.
    pub fn above(value: &BigRational, digits: Digits) -> Self {
        Self::rounded(value, digits, |rest, _| !rest.is_zero())
    }

    /// |`value`|, if its expansion ends.
    pub(super) fn exactly(value: &BigRational) -> Option<Self> {
        let places = value.denom().bits();
        let (scaled, rest) = (value.numer() * BigInt::from(10).pow(places)).div_rem(value.denom());
        rest.is_zero().then(|| Self::new(scaled.magnitude(), -(places as i64)))
    }

    /// The nearest double, for drawing. It is 0 below 1e-324.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or_default()
    }

    /// This number times 10^`power`.
    pub(super) fn shifted(self, power: i64) -> Self {
        Self { exponent: self.exponent + power, ..self }
    }

    fn new(integer: &BigUint, power: i64) -> Self {
        let digits = integer.to_string();
        let exponent = if integer.is_zero() { 0 } else { power + digits.len() as i64 - 1 };
        Self { digits: digits.trim_end_matches('0').into(), exponent }
    }

    /// `goes_up` sees what is cut off, and the unit of the last digit.
    fn rounded(
        value: &BigRational,
        digits: Digits,
        goes_up: impl Fn(&BigUint, &BigUint) -> bool,
    ) -> Self {
        let (above, below) = (value.numer().magnitude(), value.denom().magnitude());
        let ten_to = |power: i64| BigUint::from(10u8).pow(power.max(0).unsigned_abs());
        let limit = ten_to(digits.0.into());
        // Start with a few digits too many, and drop them one by one.
        let magnitude = (above.bits() as f64 - below.bits() as f64) * LOG10_2;
        let mut power = magnitude.floor() as i64 - i64::from(digits.0) - 1;
        let (above, mut unit) = (above * ten_to(-power), below * ten_to(power));
        loop {
            let (kept, rest) = above.div_rem(&unit);
            if kept < limit {
                return Self::new(&(kept + u8::from(goes_up(&rest, &unit))), power);
            }
            unit *= 10u8;
            power += 1;
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.digits.split_at_checked(1) else { return f.pad("0") };
        let point = if rest.is_empty() { "" } else { "." };
        f.pad(&match self.exponent {
            0 => format!("{first}{point}{rest}"),
            e @ -5..0 => format!("0.{}{}", "0".repeat((-e - 1) as usize), self.digits),
            e => format!("{first}{point}{rest}e{e}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::elimination::parse_rational;

    #[test]
    fn each_direction_is_kept() {
        for (value, nearest, above) in [
            ("1/3", "0.333", "0.334"),
            ("0.125", "0.125", "0.125"),
            ("0.1250000000000000000000001", "0.125", "0.126"),
            ("0.9991", "0.999", "1"),
            ("2/3e40", "6.67e-41", "6.67e-41"),
            ("1001", "1e3", "1.01e3"),
            ("0", "0", "0"),
        ] {
            let value = parse_rational(value).unwrap();
            assert_eq!(Decimal::nearest(&value, Digits(3)).to_string(), nearest);
            assert_eq!(Decimal::above(&value, Digits(3)).to_string(), above);
        }
    }
}
