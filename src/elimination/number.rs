//! Numbers, read exactly.

use super::fraction::Fraction;
use super::text::quoted;
use crate::{BigInt, BigRational, Error, Result};
use num_traits::{One, Pow, Zero};

/// The most digits in a number, and the largest exponent.
const MAX_DIGITS: usize = 10_000;

/// The hyphen, and what typesetting and word processors put in its place.
pub(super) const MINUS_SIGNS: [char; 7] = ['-', '−', '–', '‐', '‑', '﹣', '－'];

/// Reads an integer, a decimal or a fraction exactly: `-3`, `0.1`, `1e-40`, `2/3`, `−.5`.
///
/// The exponents of Fortran (`1d3`), Julia (`1f3`) and Mathematica (`1*^3`) are understood, as is Julia's `2//3`. A
/// comma is never taken for a decimal point. More than 10,000 digits, or an exponent beyond ±10,000, is refused.
///
/// ```
/// use pivotless::elimination::parse_rational;
/// assert_eq!(parse_rational("1.25e-1")?.to_string(), "1/8");
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn parse_rational(text: &str) -> Result<BigRational> {
    let refuse = |why: &str| Error::Input(format!("{} {why}", quoted(text.trim())));
    let (above, below) = split_fraction(text).ok_or_else(|| refuse("is not a number"))?;
    let too_large = || refuse("is past the limit of 10,000 digits and exponents of ±10,000");
    let value = above.value().ok_or_else(too_large)?;
    match below.map(|below| below.value().ok_or_else(too_large)).transpose()? {
        None => Ok(value.reduced()),
        Some(below) if below.0.is_zero() => Err(refuse("divides by zero")),
        Some(below) => Ok(value.over(below).reduced()),
    }
}

/// Whether `text` has the form of a number, of whatever size.
pub(super) fn is_number(text: &str) -> bool {
    split_fraction(text).is_some()
}

fn split_fraction(text: &str) -> Option<(Decimal<'_>, Option<Decimal<'_>>)> {
    match text.split_once("//").or_else(|| text.split_once(['/', '⁄'])) {
        Some((above, below)) => Some((Decimal::split(above)?, Some(Decimal::split(below)?))),
        None => Some((Decimal::split(text)?, None)),
    }
}

/// The parts of a well-formed decimal.
struct Decimal<'a> {
    negative: bool,
    whole: &'a str,
    fraction: &'a str,
    small: bool,
    exponent: &'a str,
}

impl<'a> Decimal<'a> {
    fn split(text: &'a str) -> Option<Self> {
        let (negative, text) = split_sign(text.trim());
        let (mantissa, exponent) = text
            .split_once(['e', 'E', 'd', 'D', 'f'])
            .or_else(|| text.split_once("*^"))
            .unwrap_or((text, "0"));
        let (small, exponent) = split_sign(exponent);
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit());
        let complete = whole.len() + fraction.len() > 0 && !exponent.is_empty();
        (complete && [whole, fraction, exponent].iter().all(digits)).then_some(Self {
            negative,
            whole,
            fraction,
            small,
            exponent,
        })
    }

    /// `None` past the limit.
    fn value(&self) -> Option<Fraction> {
        let exponent = self.exponent.parse::<usize>().ok()?;
        if exponent.max(self.whole.len() + self.fraction.len()) > MAX_DIGITS {
            return None;
        }
        let fraction = self.fraction.trim_end_matches('0');
        let sign = if self.negative { "-" } else { "" };
        let digits: BigInt = [sign, "0", self.whole, fraction].concat().parse().ok()?;
        let (up, down) =
            if self.small { (0, exponent + fraction.len()) } else { (exponent, fraction.len()) };
        let power = BigInt::from(10).pow(up.abs_diff(down));
        Some(if up >= down {
            Fraction(digits * power, BigInt::one())
        } else {
            Fraction(digits, power)
        })
    }
}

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
            assert_eq!(parse_rational(text).unwrap().to_string(), "-1/8", "{text}");
        }
        assert_eq!(parse_rational("+12.e2").unwrap().to_string(), "1200");
        assert_eq!(parse_rational("-.0").unwrap().to_string(), "0");
    }

    #[test]
    fn a_refusal_names_its_cause() {
        let message = |text| parse_rational(text).unwrap_err().to_string();
        for text in ["", ".", "e5", "1e", "1,5", "1_0", "--1", "1/2/3", "NaN", "inf", "0x10"] {
            assert!(message(text).contains("not a number"), "{text}");
        }
        assert!(message("1e999999999").contains("limit"));
        assert!(message("1e-99999999999999999999999").contains("limit"));
        assert!(message("1/0").contains("zero"));
    }
}
