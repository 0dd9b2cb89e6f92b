//! The distribution of one entry.

use crate::number::parse::{self, quoted};
use crate::probability::Probability;
use crate::{BigInt, BigRational, Error, Result};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

/// The values, over their common denominator, are at most 2 to this power.
const MAX_BITS: u32 = 2000;

/// A distribution on finitely many rationals.
///
/// It is read from `bernoulli:P`, `sign`, `geometric:K`, `uniform:A,B,…` or `weighted:A=W,B=W,…`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Distribution {
    name: String,
    /// Rising coprime integers in the ratio of the values. Scaling changes neither a verdict nor the growth.
    pub(crate) values: Vec<BigInt>,
    /// The true values are `values` times this.
    unit: BigRational,
    /// The probability of each value. They are positive, and add up to 1.
    pub(crate) masses: Vec<BigRational>,
}

impl Distribution {
    /// 1 with probability p, and else 0.
    pub fn bernoulli(p: &Probability) -> Self {
        let both =
            [(BigInt::zero(), BigRational::one() - p.value()), (BigInt::one(), p.value().clone())];
        let (values, masses) = both.into_iter().filter(|(_, mass)| !mass.is_zero()).unzip();
        Self { name: format!("bernoulli:{p}"), values, unit: BigRational::one(), masses }
    }

    /// Uniform on 0, 1, 2, 4, … 2^`k`, for `k` up to 2,000.
    pub fn geometric(k: u32) -> Result<Self> {
        if k > MAX_BITS {
            return Err(Error::Input(format!("geometric:K takes K from 0 to {MAX_BITS}")));
        }
        let values: Vec<_> =
            [BigInt::zero()].into_iter().chain((0..=k).map(|j| BigInt::one() << j)).collect();
        let masses = vec![BigRational::new(1.into(), values.len().into()); values.len()];
        Ok(Self { name: format!("geometric:{k}"), values, unit: BigRational::one(), masses })
    }

    /// Each value with a probability in proportion to its weight. The weights of a repeated value add up.
    pub fn weighted(pairs: impl IntoIterator<Item = (BigRational, BigRational)>) -> Result<Self> {
        let mut weights = BTreeMap::<BigRational, BigRational>::new();
        for (value, weight) in pairs {
            if weight.is_negative() {
                return Err(Error::Input(format!("the value {value} has a negative weight")));
            } else if weight.is_positive() {
                *weights.entry(value).or_default() += weight;
            }
        }
        if weights.is_empty() {
            return Err(Error::Input("a distribution needs a value of positive weight".into()));
        }
        let total: BigRational = weights.values().sum();
        let listed: Vec<_> =
            weights.iter().map(|(value, weight)| format!("{value}={weight}")).collect();
        let (values, unit) = coprime_integers(&weights.keys().collect::<Vec<_>>())?;
        Ok(Self {
            name: format!("weighted:{}", listed.join(",")),
            values,
            unit,
            masses: weights.values().map(|weight| weight / &total).collect(),
        })
    }

    /// The values as they were given, in rising order.
    pub(crate) fn unscaled_values(&self) -> Vec<BigRational> {
        self.values.iter().map(|value| &self.unit * value).collect()
    }

    /// |ξ|∞, the probability of the likeliest value.
    pub fn largest_mass(&self) -> BigRational {
        self.masses.iter().max().cloned().unwrap_or_default()
    }

    /// p, if this is a multiple of a Bernoulli(p) variable.
    pub fn as_bernoulli(&self) -> Option<Probability> {
        let mut non_zero =
            self.values.iter().zip(&self.masses).filter(|(value, _)| !value.is_zero());
        let p = non_zero.next().map(|(_, mass)| mass.clone()).unwrap_or_default();
        if non_zero.next().is_some() { None } else { Probability::new(p).ok() }
    }
}

/// Coprime integers, and the positive unit whose multiples by them are `values`.
fn coprime_integers(values: &[&BigRational]) -> Result<(Vec<BigInt>, BigRational)> {
    let too_large = || {
        Error::Input(format!(
            "over their common denominator, the values must stay within 2^{MAX_BITS}"
        ))
    };
    let mut scale = BigInt::one();
    for value in values {
        scale = scale.lcm(value.denom());
        if scale.bits() > 1 << 16 {
            return Err(too_large());
        }
    }
    let scaled: Vec<_> =
        values.iter().map(|value| value.numer() * (&scale / value.denom())).collect();
    let common =
        scaled.iter().fold(BigInt::zero(), |common, value| common.gcd(value)).max(BigInt::one());
    let limit = BigInt::one() << MAX_BITS;
    let reduced = |value: &BigInt| {
        Some(value / &common).filter(|value| value.abs() <= limit).ok_or_else(too_large)
    };
    let integers = scaled.iter().map(reduced).collect::<Result<_>>()?;
    Ok((integers, BigRational::new(common, scale)))
}

impl FromStr for Distribution {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (kind, list) = text.split_once(':').unwrap_or((text, ""));
        let kind = kind.trim().to_lowercase();
        let list = list.trim();
        let uniform = |list: &str| {
            let pairs = list.split(',').map(|value| Ok((parse::power(value)?, BigRational::one())));
            Self::weighted(pairs.collect::<Result<Vec<_>>>()?)
        };
        let (name, distribution) = match (kind.as_str(), list.is_empty()) {
            ("bernoulli", false) => return Ok(Self::bernoulli(&list.parse()?)),
            ("geometric", false) => return Self::geometric(list.parse().unwrap_or(u32::MAX)),
            ("sign", true) => (kind, uniform("-1,1")?),
            ("uniform", false) => {
                (format!("uniform:{}", list.split_whitespace().collect::<String>()), uniform(list)?)
            }
            ("weighted", false) => {
                return Self::weighted(
                    list.split(',').map(parse_pair).collect::<Result<Vec<_>>>()?,
                );
            }
            _ => {
                return Err(Error::Input(
                    "a distribution is bernoulli:P, sign, geometric:K, uniform:A,B,… or weighted:A=W,B=W,…".into(),
                ));
            }
        };
        Ok(Self { name, ..distribution })
    }
}

fn parse_pair(text: &str) -> Result<(BigRational, BigRational)> {
    let Some((value, weight)) = text.split_once('=') else {
        return Err(Error::Input(format!("{} is not of the form VALUE=WEIGHT", quoted(text))));
    };
    Ok((parse::power(value)?, parse::percentage(weight)?))
}

impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name)
    }
}
