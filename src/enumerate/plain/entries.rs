//! The values that an entry may take.

use super::limits::{LARGEST, MOST_DENOMINATOR_BITS};
use crate::number::parse;
use crate::{BigInt, BigRational, BigUint, Error, Result};
use itertools::Itertools;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

/// A finite set of rationals, each with a positive whole weight. A matrix weighs the product of its entries' weights.
///
/// It is read from a list such as `-1,0,1/2,2^70`, in which each value weighs 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct Entries {
    values: Vec<BigRational>,
    weights: Vec<BigUint>,
    /// Coprime integers in the ratio of the values. Scaling makes no minor vanish.
    integers: Vec<BigInt>,
}

/// A count that follows from a count of 0/1 matrices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortcut {
    /// The size of the 0/1 matrices.
    pub n: usize,
    /// What their counts, strongly non-singular and invertible, are multiplied by.
    pub factor: BigUint,
}

impl Entries {
    /// Values that weigh 1 each. A repeated value is refused, since it might be meant to count once or twice.
    pub fn new(values: impl IntoIterator<Item = BigRational>) -> Result<Self> {
        let values: Vec<_> = values.into_iter().sorted().collect();
        if let Some([value, _]) = values.array_windows().find(|[a, b]| a == b) {
            let value = value.to_string();
            return Err(Error::Input(format!("the value {value:.40} is among the entries twice")));
        }
        Self::weighted(values.into_iter().map(|value| (value, BigRational::one())))
    }

    /// Values with masses, which are scaled to coprime whole weights. The masses of a repeated value add up, and a
    /// value of mass 0 is left out.
    pub fn weighted(pairs: impl IntoIterator<Item = (BigRational, BigRational)>) -> Result<Self> {
        let mut masses = BTreeMap::<BigRational, BigRational>::new();
        for (value, mass) in pairs {
            if mass.is_negative() {
                let value = value.to_string();
                return Err(Error::Input(format!("the value {value:.40} has a negative weight")));
            } else if mass.is_positive() {
                *masses.entry(value).or_default() += mass;
            }
        }
        if masses.is_empty() {
            return Err(Error::Input("the entries need at least one value".into()));
        }
        let (values, masses): (Vec<_>, Vec<_>) = masses.into_iter().unzip();
        let weights = coprime_integers(&masses, "weights")?;
        Ok(Self {
            integers: coprime_integers(&values, "entries")?,
            weights: weights.into_iter().map(|weight| weight.into_parts().1).collect(),
            values,
        })
    }

    /// The values, in rising order.
    pub fn values(&self) -> &[BigRational] {
        &self.values
    }

    /// The weight of each value.
    pub fn weights(&self) -> &[BigUint] {
        &self.weights
    }

    /// Whether some weight is not 1.
    pub fn is_weighted(&self) -> bool {
        !self.weights.iter().all(One::is_one)
    }

    /// The weight of all n×n matrices. A count over this is a probability.
    pub fn all_matrices(&self, n: usize) -> BigUint {
        num_traits::pow(num_traits::pow(self.weights.iter().sum(), n), n)
    }

    /// How the counts for {0, a} and {−a, a}, without weights, follow from those of 0/1 matrices.
    #[doc(hidden)]
    pub fn shortcut(&self, n: usize) -> Option<Shortcut> {
        let [low, high] = &self.integers[..] else { return None };
        if self.is_weighted() || n == 0 {
            None
        } else if low.is_zero() || high.is_zero() {
            Some(Shortcut { n, factor: BigUint::one() })
        } else if (low + high).is_zero() && n <= LARGEST {
            // The 2n − 1 signs of the first row and column are free, and a 0/1 matrix of size n − 1 is left.
            // At n = 1 nothing is left, and the one 0/1 matrix of size 1 stands for that.
            Some(Shortcut { n: (n - 1).max(1), factor: BigUint::one() << (2 * n - 1) })
        } else {
            None
        }
    }

    pub(super) fn integers(&self) -> &[BigInt] {
        &self.integers
    }
}

fn coprime_integers(numbers: &[BigRational], what: &str) -> Result<Vec<BigInt>> {
    let mut denominator = BigInt::one();
    for number in numbers {
        denominator = denominator.lcm(number.denom());
        if denominator.bits() > MOST_DENOMINATOR_BITS {
            return Err(Error::Input(format!(
                "the common denominator of the {what} is past the limit of 2^{MOST_DENOMINATOR_BITS}"
            )));
        }
    }
    let scaled = numbers.iter().map(|number| number.numer() * (&denominator / number.denom()));
    let scaled: Vec<_> = scaled.collect();
    let mut content = BigInt::zero();
    for number in &scaled {
        if !content.is_one() {
            content = content.gcd(number);
        }
    }
    let content = content.max(BigInt::one());
    Ok(scaled.iter().map(|number| number / &content).collect())
}

impl FromStr for Entries {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let unbracketed = [('{', '}'), ('[', ']')]
            .iter()
            .find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close));
        let items: Vec<_> = unbracketed.unwrap_or(text).split(',').map(str::trim).collect();
        if items.contains(&"") {
            return Err(Error::Input(
                "a value is missing: entries are numbers between commas, such as -1,0,1/2".into(),
            ));
        }
        Self::new(items.into_iter().map(parse::power).collect::<Result<Vec<_>>>()?)
    }
}

/// `-1,0,1`, or with weights `0=2,1=1`.
impl fmt::Display for Entries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_weighted() {
            let pairs = self.values.iter().zip(&self.weights);
            f.pad(&pairs.map(|(value, weight)| format!("{value}={weight}")).join(","))
        } else {
            f.pad(&self.values.iter().join(","))
        }
    }
}

/// Entries are stored as the string that they print as.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Stored(String);

impl From<Entries> for Stored {
    fn from(entries: Entries) -> Self {
        Self(entries.to_string())
    }
}

impl TryFrom<Stored> for Entries {
    type Error = Error;

    fn try_from(Stored(text): Stored) -> Result<Self> {
        let fraction = |text: &str| {
            BigRational::from_str(text)
                .map_err(|_| Error::Input("the stored entries are not fractions".into()))
        };
        let pairs = text.split(',').map(|item| {
            let (value, weight) = item.split_once('=').unwrap_or((item, "1"));
            Ok((fraction(value)?, fraction(weight)?))
        });
        Self::weighted(pairs.collect::<Result<Vec<_>>>()?)
    }
}
