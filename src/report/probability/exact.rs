//! The exact probability of strong non-singularity: from the tables where they apply, and else by a count.

use crate::enumerate::plain::{Entries, Plain};
use crate::number::{Decimal, Digits, duration, ratio};
use crate::probability::{Counts, Distribution, Probability, Size, exact};
use crate::{BigRational, Error, Monitor, Result};
use num_traits::{One, Zero};
use serde_json::{Value, json};

/// A longer count deserves checkpoints, which this one does not keep.
const MAX_CORE_SECONDS: f64 = 4.0 * 3600.0;

/// The probability that an n×n matrix of independent entries is strongly non-singular.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExactValue {
    /// The probability of a non-zero entry, if the entries are a multiple of a Bernoulli variable.
    pub p: Option<Probability>,
    /// The distribution of the entries, if that was given in place of p.
    pub entries: Option<Distribution>,
    /// The size of the matrix.
    pub n: Size,
    /// The probability.
    pub value: BigRational,
}

impl ExactValue {
    /// N_n(p), from `own` if that is a table for this size, and else from the built-in tables.
    pub fn bernoulli(p: &Probability, n: Size, own: Option<&Counts>) -> Result<Self> {
        let value = match own.filter(|own| n == Size::Finite(own.size() as u64)) {
            Some(own) => own.probability(p)?,
            None => exact(p, n)?,
        };
        Ok(Self { p: Some(p.clone()), entries: None, n, value })
    }

    /// The probability for any distribution. The tables cover Bernoulli entries and fair signs. All others are counted,
    /// in memory and on all threads, unless that would take more than four hours on one core.
    pub fn of(
        entries: &Distribution,
        n: Size,
        own: Option<&Counts>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let p = entries.as_bernoulli();
        let value = match (&p, n) {
            (Some(p), _) => Self::bernoulli(p, n, own)?.value,
            (None, Size::Infinite) => {
                return Err(Error::Input("the limit is not known for these entries".into()));
            }
            (None, Size::Finite(1)) if is_fair_sign(entries) => BigRational::one(),
            // With the signs of its first row and column fixed, a ±1 matrix is a 0/1 matrix of one size less.
            (None, Size::Finite(n @ 2..)) if is_fair_sign(entries) => {
                let smaller = Self::bernoulli(&Probability::half(), Size::Finite(n - 1), own);
                let explain = |cause| {
                    Error::Input(format!("signs need the 0/1 count for n − 1, and {cause}"))
                };
                smaller.map_err(explain)?.value
            }
            (None, Size::Finite(n)) => {
                counted(entries, n.try_into().unwrap_or(usize::MAX), monitor)?
            }
        };
        Ok(Self { p, entries: Some(entries.clone()), n, value })
    }

    /// The value, rounded to nearest.
    pub fn decimal(&self, digits: Digits) -> Decimal {
        Decimal::nearest(&self.value, digits)
    }

    /// The report as a JSON object.
    pub fn json(&self, digits: Digits) -> Value {
        let mut object = json!({
            "p": self.p.as_ref().map(Probability::to_string),
            "n": self.n,
            "value": self.decimal(digits).to_string(),
            "fraction": ratio(&self.value),
        });
        if let Some(entries) = &self.entries {
            object["dist"] = entries.to_string().into();
        }
        object
    }

    /// The fraction on one line, and the decimal on the next.
    pub fn text(&self, digits: Digits) -> String {
        let distribution = self.entries.as_ref().map(Distribution::to_string);
        let distribution =
            distribution.or(self.p.as_ref().map(Probability::to_string)).unwrap_or_default();
        format!(
            "N_{}({distribution}) = {}\ndecimal: {}\n",
            self.n,
            ratio(&self.value),
            self.decimal(digits)
        )
    }
}

pub(super) fn is_fair_sign(distribution: &Distribution) -> bool {
    matches!(&distribution.values[..], [low, high] if (low + high).is_zero())
        && distribution.masses[0] == distribution.masses[1]
}

fn counted(distribution: &Distribution, n: usize, monitor: &Monitor) -> Result<BigRational> {
    let values = distribution.values.iter().cloned().map(BigRational::from);
    let entries = Entries::weighted(values.zip(distribution.masses.iter().cloned()))?;
    let plain = Plain::new(n, &entries)?;
    if plain.core_seconds() > MAX_CORE_SECONDS {
        return Err(Error::Input(format!(
            "the count would take about {} on one core, and the limit without checkpoints is 4 hours",
            duration(plain.core_seconds())
        )));
    }
    let weight = plain.count(monitor)?.strongly_nonsingular;
    Ok(BigRational::new(weight.into(), entries.all_matrices(n).into()))
}
