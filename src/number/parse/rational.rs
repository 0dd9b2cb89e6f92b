//! Integers, decimals, fractions, percentages and powers.

use super::quote::quoted;
use crate::number::fraction::Fraction;
use crate::{BigInt, BigRational, Error, Result};
use num_traits::{One, Pow, Signed, Zero};

/// The most digits in a number, and the largest exponent.
const MAX_DIGITS: usize = 10_000;

/// The most bits in the value of a power.
const MAX_POWER_BITS: u64 = 1 << 15;

/// The hyphen, and what typesetting and word processors put in its place.
pub(crate) const MINUS_SIGNS: [char; 7] = ['-', '−', '–', '‐', '‑', '﹣', '－'];

/// Reads an integer, a decimal or a fraction exactly: `-3`, `0.1`, `1e-40`, `2/3`, `−.5`.
///
/// The exponents of Fortran (`1d3`), Julia (`1f3`) and Mathematica (`1*^3`) are understood, as is Julia's `2//3`. A
/// comma is never taken for a decimal point. More than 10,000 digits, or an exponent beyond ±10,000, is refused.
pub fn rational(text: &str) -> Result<BigRational> {
    let refuse = |why: &str| Error::Input(format!("{} {why}", quoted(text.trim())));
    let too_large = || refuse("is past the limit of 10,000 digits and exponents of ±10,000");
    let (numerator, denominator) = split_fraction(text).ok_or_else(|| refuse("is not a number"))?;
    let numerator = numerator.value().ok_or_else(too_large)?;
    let Some(denominator) = denominator else { return Ok(numerator.reduced()) };
    let denominator = denominator.value().ok_or_else(too_large)?;
    if denominator.numerator.is_zero() {
        return Err(refuse("divides by zero"));
    }
    Ok(numerator.over(denominator).reduced())
}

/// Reads a [`rational`], or a hundredth of one that is followed by `%`.
pub fn percentage(text: &str) -> Result<BigRational> {
    match text.trim().strip_suffix('%') {
        Some(percent) => Ok(rational(percent)? / BigInt::from(100)),
        None => rational(text),
    }
}

/// Reads a [`rational`], or a whole power of one: `2^-10`, `10**3`. As in print, `-2^4` is −16.
pub fn power(text: &str) -> Result<BigRational> {
    let parts = text.split_once("**").or_else(|| text.split_once('^'));
    let Some((base, exponent)) = parts.filter(|_| !is_rational(text)) else {
        return rational(text);
    };
    let base = rational(base)?;
    let bits = base.numer().bits().max(base.denom().bits());
    let fits = |exponent: i32| bits * u64::from(exponent.unsigned_abs()) <= MAX_POWER_BITS;
    match exponent.trim().replace(MINUS_SIGNS, "-").parse::<i32>() {
        Ok(exponent) if !base.is_zero() && fits(exponent) => {
            Ok(base.abs().pow(exponent) * base.signum())
        }
        _ => Err(Error::Input(format!(
            "{} is not a whole power within the limit of {MAX_POWER_BITS} bits",
            quoted(text.trim())
        ))),
    }
}

/// Whether `text` has the form of a [`rational`], of whatever size.
pub(crate) fn is_rational(text: &str) -> bool {
    split_fraction(text).is_some()
}

/// The numerator, and the denominator if one is written.
fn split_fraction(text: &str) -> Option<(Numeral<'_>, Option<Numeral<'_>>)> {
    match text.split_once("//").or_else(|| text.split_once(['/', '⁄'])) {
        Some((above, below)) => Some((Numeral::split(above)?, Some(Numeral::split(below)?))),
        None => Some((Numeral::split(text)?, None)),
    }
}

/// The parts of a well-formed decimal. Each string holds only digits.
struct Numeral<'a> {
    negative: bool,
    whole: &'a str,
    fraction: &'a str,
    negative_exponent: bool,
    exponent: &'a str,
}

impl<'a> Numeral<'a> {
    fn split(text: &'a str) -> Option<Self> {
        let (negative, text) = split_sign(text.trim());
        let (mantissa, exponent) = text
            .split_once(['e', 'E', 'd', 'D', 'f'])
            .or_else(|| text.split_once("*^"))
            .unwrap_or((text, "0"));
        let (negative_exponent, exponent) = split_sign(exponent);
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let is_digits = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit());
        let complete = whole.len() + fraction.len() > 0 && !exponent.is_empty();
        let well_formed = complete && [whole, fraction, exponent].iter().all(is_digits);
        well_formed.then_some(Self { negative, whole, fraction, negative_exponent, exponent })
    }

    /// The value, or `None` past the limit.
    fn value(&self) -> Option<Fraction> {
        let exponent = self.exponent.parse::<usize>().ok()?;
        if exponent.max(self.whole.len() + self.fraction.len()) > MAX_DIGITS {
            return None;
        }
        let fraction = self.fraction.trim_end_matches('0');
        let sign = if self.negative { "-" } else { "" };
        let digits: BigInt = [sign, "0", self.whole, fraction].concat().parse().ok()?;
        let exponent = exponent as isize * if self.negative_exponent { -1 } else { 1 };
        let shift = exponent - fraction.len() as isize;
        let power = BigInt::from(10).pow(shift.unsigned_abs());
        Some(if shift >= 0 {
            Fraction::new(digits * power, BigInt::one())
        } else {
            Fraction::new(digits, power)
        })
    }
}

/// Whether `text` is negative, and what follows its sign.
fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(MINUS_SIGNS) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_exact() {
        for text in ["-1/8", "−.125", "-1.25E-01", "1//-8", " -0.5 / 4 ", "-125*^-3", "-0.00125d+2"]
        {
            assert_eq!(rational(text).unwrap().to_string(), "-1/8", "{text}");
        }
        assert_eq!(rational("+12.e2").unwrap().to_string(), "1200");
        assert_eq!(rational("-.0").unwrap().to_string(), "0");
    }

    #[test]
    fn a_refusal_names_its_cause() {
        let message = |text| rational(text).unwrap_err().to_string();
        for text in ["", ".", "e5", "1e", "1,5", "1_0", "--1", "1/2/3", "NaN", "inf", "0x10"] {
            assert!(message(text).contains("not a number"), "{text}");
        }
        assert!(message("1e999999999").contains("limit"));
        assert!(message("1e-99999999999999999999999").contains("limit"));
        assert!(message("1/0").contains("zero"));
    }

    #[test]
    fn a_sign_stands_outside_its_power() {
        for (text, value) in [("-2^4", "-16"), ("2**-3", "1/8"), ("1*^3", "1000"), ("7", "7")] {
            assert_eq!(power(text).unwrap().to_string(), value, "{text}");
        }
        for text in ["2^99999", "0^-1", "2^0.5"] {
            assert!(power(text).unwrap_err().to_string().contains("limit"), "{text}");
        }
    }
}
