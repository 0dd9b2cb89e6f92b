//! Decimals, rounded in a stated direction.

use crate::{BigInt, BigRational, BigUint, Error, Result};
use num_integer::Integer;
use num_traits::{Pow, Zero};
use std::cmp::Ordering;
use std::f64::consts::LOG10_2;
use std::fmt;

/// A number of significant digits, from 1 to 10,000. The default is 20.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digits(u32);

impl Digits {
    /// For the library's own constants, which are within the limits.
    pub(crate) const fn constant(digits: u32) -> Self {
        assert!(matches!(digits, 1..=10_000));
        Self(digits)
    }

    /// Fails outside 1 to 10,000.
    pub fn new(digits: u32) -> Result<Self> {
        match digits {
            1..=10_000 => Ok(Self(digits)),
            _ => Err(Error::Input(format!("the digits are from 1 to 10,000, not {digits}"))),
        }
    }

    /// Enough bits to hold these digits.
    pub(crate) fn bits(self) -> u64 {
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

    /// The greatest decimal that is not above |`value`|.
    pub fn below(value: &BigRational, digits: Digits) -> Self {
        Self::rounded(value, digits, |_, _| false)
    }

    /// |`value`|, if its expansion ends.
    pub(crate) fn exactly(value: &BigRational) -> Option<Self> {
        let places = value.denom().bits();
        let (scaled, rest) = (value.numer() * BigInt::from(10).pow(places)).div_rem(value.denom());
        rest.is_zero().then(|| Self::new(scaled.magnitude(), -(places as i64)))
    }

    /// The nearest double, for drawing. It is 0 below 1e-324.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or_default()
    }

    /// The decimal logarithm, for drawing. It holds where a double would underflow, and is −∞ for 0.
    pub fn log10(&self) -> f64 {
        let digit = |byte: u8| f64::from(byte - b'0');
        let mantissa = self.digits.bytes().rfold(0.0, |rest, byte| digit(byte) + rest / 10.0);
        mantissa.log10() + self.exponent as f64
    }

    /// The least decimal of so many digits that is not below this one.
    pub fn rounded_up(&self, digits: Digits) -> Self {
        let kept = digits.0 as usize;
        match self.digits.get(..kept).and_then(|head| head.parse::<BigUint>().ok()) {
            // The last digit is never 0, so whatever is cut off is positive.
            Some(head) if self.digits.len() > kept => {
                Self::new(&(head + 1u8), self.exponent + 1 - kept as i64)
            }
            _ => self.clone(),
        }
    }

    /// The greatest decimal of so many digits that is not above this one.
    pub fn rounded_down(&self, digits: Digits) -> Self {
        let head = self.digits.get(..digits.0 as usize).unwrap_or(&self.digits);
        Self { digits: head.trim_end_matches('0').into(), ..*self }
    }

    /// This number times 10^`power`.
    pub(crate) fn shifted(self, power: i64) -> Self {
        Self { exponent: self.exponent + power, ..self }
    }

    fn new(integer: &BigUint, power: i64) -> Self {
        let digits = integer.to_string();
        let exponent = if integer.is_zero() { 0 } else { power + digits.len() as i64 - 1 };
        Self { digits: digits.trim_end_matches('0').into(), exponent }
    }

    /// Truncates |`value`| to `digits`. Given the part that is cut off and the unit of the last digit, `goes_up` says
    /// whether that digit is raised.
    fn rounded(
        value: &BigRational,
        digits: Digits,
        goes_up: impl Fn(&BigUint, &BigUint) -> bool,
    ) -> Self {
        let numerator = value.numer().magnitude();
        let denominator = value.denom().magnitude();
        let ten_to = |power: i64| BigUint::from(10u8).pow(power.max(0).unsigned_abs());
        let limit = ten_to(digits.0.into());
        // Start with a few digits too many, and drop them one by one.
        let magnitude = (numerator.bits() as f64 - denominator.bits() as f64) * LOG10_2;
        let mut power = magnitude.floor() as i64 - i64::from(digits.0) - 1;
        let scaled = numerator * ten_to(-power);
        let mut unit = denominator * ten_to(power);
        loop {
            let (kept, rest) = scaled.div_rem(&unit);
            if kept < limit {
                return Self::new(&(kept + u8::from(goes_up(&rest, &unit))), power);
            }
            unit *= 10u8;
            power += 1;
        }
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let magnitude = |x: &Self| (!x.digits.is_empty()).then_some(x.exponent);
        magnitude(self).cmp(&magnitude(other)).then_with(|| self.digits.cmp(&other.digits))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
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
    use crate::number::parse;

    #[test]
    fn order_and_logarithm_follow_the_value() {
        let rising = ["0", "9e-400", "0.099", "0.1", "0.11", "1", "20"]
            .map(|text| Decimal::below(&parse::rational(text).unwrap(), Digits(3)));
        assert!(rising.is_sorted_by(|a, b| a < b && a.log10() < b.log10()));
        assert!((rising[1].log10() - (9f64.log10() - 400.0)).abs() < 1e-12);
    }

    #[test]
    fn rounding_down_twice_is_rounding_down_once() {
        for text in ["0", "2/3", "0.1009", "1e-40", "999999"] {
            let value = parse::rational(text).unwrap();
            let twice = Decimal::below(&value, Digits(9)).rounded_down(Digits(3));
            assert_eq!(twice, Decimal::below(&value, Digits(3)));
        }
    }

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
            let value = parse::rational(value).unwrap();
            assert_eq!(Decimal::nearest(&value, Digits(3)).to_string(), nearest);
            assert_eq!(Decimal::above(&value, Digits(3)).to_string(), above);
            assert_eq!(Decimal::above(&value, Digits(9)).rounded_up(Digits(3)).to_string(), above);
        }
    }
}
