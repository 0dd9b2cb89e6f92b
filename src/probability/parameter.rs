//! The two parameters of N_n(p).

use crate::number::{Decimal, parse};
use crate::{BigInt, BigRational, BigUint, Error, Result};
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::fmt;
use std::str::FromStr;

/// A rational number from 0 to 1, with a denominator of at most 10^1000.
///
/// It is read exactly from `0.3`, `0,3`, `3/10`, `30%` or `3e-1`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Probability(BigRational);

impl Probability {
    /// Fails unless `value` is a probability within the limit.
    pub fn new(value: BigRational) -> Result<Self> {
        if value.is_negative() || value > BigRational::one() {
            return Err(Error::Input("a probability lies between 0 and 1, or 0% and 100%".into()));
        }
        if value.denom() > &BigInt::from(10).pow(1000) {
            return Err(Error::Input("the denominator of a probability is at most 10^1000".into()));
        }
        Ok(Self(value))
    }

    /// `numerator / denominator`.
    pub fn fraction(numerator: u64, denominator: u64) -> Result<Self> {
        if denominator == 0 {
            return Err(Error::Input("a probability cannot have the denominator 0".into()));
        }
        Self::new(BigRational::new(numerator.into(), denominator.into()))
    }

    /// 1/2.
    pub fn half() -> Self {
        Self(BigRational::new(1.into(), 2.into()))
    }

    /// The exact value.
    pub fn value(&self) -> &BigRational {
        &self.0
    }

    /// The nearest double, for drawing.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or_default()
    }

    /// The coprime integers with p = ones / (ones + zeros).
    pub(super) fn odds(&self) -> (BigUint, BigUint) {
        let ones = self.0.numer().magnitude();
        (ones.clone(), self.0.denom().magnitude() - ones)
    }

    /// Whether p is 0 or 1.
    pub(crate) fn is_certain(&self) -> bool {
        self.0.is_zero() || self.0.is_one()
    }
}

impl FromStr for Probability {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(parse::percentage(&text.replacen(',', ".", 1))?)
    }
}

/// A decimal where one is exact, and else a fraction.
impl fmt::Display for Probability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Decimal::exactly(&self.0) {
            Some(decimal) => decimal.fmt(f),
            None => f.pad(&self.0.to_string()),
        }
    }
}

/// A matrix size, or the limit as it grows. It is read from `30`, `10^6` or `inf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Size {
    /// n×n, for n from 1 to [`Size::MAX`].
    Finite(u64),
    /// n → ∞.
    Infinite,
}

impl Size {
    /// The largest finite size.
    pub const MAX: u64 = 1_000_000_000_000_000_000;

    /// n, or [`Size::MAX`] for ∞.
    pub(crate) fn horizon(self) -> Result<u64> {
        match self {
            Self::Finite(n @ 1..=Self::MAX) => Ok(n),
            Self::Finite(n) => Err(Error::Input(format!("n is from 1 to 10^18, not {n}"))),
            Self::Infinite => Ok(Self::MAX),
        }
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if ["inf", "infinity", "∞", "oo"].contains(&text.trim().to_lowercase().as_str()) {
            return Ok(Self::Infinite);
        }
        match parse::whole(text)? {
            n @ 1..=Self::MAX => Ok(Self::Finite(n)),
            _ => Err(Error::Input("n is from 1 to 10^18, or inf".into())),
        }
    }
}

/// A number, or the string `inf`.
impl serde::Serialize for Size {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Finite(n) => serializer.serialize_u64(n),
            Self::Infinite => serializer.collect_str(self),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(n) => n.fmt(f),
            Self::Infinite => f.pad("inf"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_exact() {
        for text in ["0.3", "0,3", "3/10", "30%", "30,0 %", " 3e-1"] {
            assert_eq!(text.parse::<Probability>().unwrap(), Probability::fraction(3, 10).unwrap());
        }
        for text in ["1/3", "1e-40", "0", "1", "0.125"] {
            assert_eq!(text.parse::<Probability>().unwrap().to_string(), text);
        }
        for text in ["30", "-0.1", "101%", "1e-1001", "0,1,2", "nan", ""] {
            assert!(text.parse::<Probability>().is_err(), "{text}");
        }
    }
}
