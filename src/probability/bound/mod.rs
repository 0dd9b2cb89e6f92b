//! Theorem 5.1 of Orellana Mateo, Urschel and West from any base size, as a true upper bound.

mod enclosure;
mod product;
mod steps;
#[cfg(test)]
mod tests;

pub use steps::Steps;

use super::{Counts, Decimal, Digits, Probability, Size, exact};
use crate::{BigRational, Monitor, Result};

/// What [`bound`] computes. The default is the theorem as published, to 20 digits.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BoundOptions {
    /// The table to start from, in place of the 9×9 one.
    pub base: Option<Counts>,
    /// Keeps the factor for a zero row or column at the steps outside T_p.
    pub refined: bool,
    /// The significant digits of the result.
    pub digits: Digits,
    /// Fills [`Bound::factors`].
    pub factors: bool,
}

/// An upper bound on N_n(p).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bound {
    /// The bound, rounded up.
    pub upper: Decimal,
    /// The size of the table that it starts from.
    pub base: usize,
    /// N_n(p) itself, when n is at most the base or p is 0 or 1. `upper` is then this value.
    pub exact: Option<BigRational>,
    /// T_p, unless it is empty.
    pub t_p: Option<Steps>,
    /// The factors, on request, until they are too near 1 to matter.
    pub factors: Vec<Factor>,
    /// The last step used, when the product stopped at its limit of 100,000 steps. `upper` is then true, but above the
    /// formula's value. Only a refined bound with p below about 0.001 gets there at 20 digits.
    pub cut_after: Option<u64>,
}

/// One factor of the product.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factor {
    /// The step k.
    pub step: u64,
    /// The number w of ones in the base matrix, or `None` if the factor is the same for all.
    pub ones: Option<usize>,
    /// The factor, rounded up.
    pub value: Decimal,
}

/// A proved upper bound on N_n(p). T_p is decided exactly, and every operation is rounded outward.
///
/// ```
/// use pivotless::Monitor;
/// use pivotless::probability::{BoundOptions, Probability, Size, bound};
/// let found = bound(&Probability::half(), Size::Finite(30), &BoundOptions::default(), &Monitor::new())?;
/// assert_eq!(found.upper.to_string(), "0.014575839478663548355");
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn bound(p: &Probability, n: Size, options: &BoundOptions, monitor: &Monitor) -> Result<Bound> {
    let counts = options.base.clone().map_or_else(|| Counts::built_in(9), Ok)?;
    let (base, horizon) = (counts.size(), n.horizon()?);
    if horizon <= base as u64 || p.is_certain() {
        let value = if horizon == base as u64 { counts.probability(p)? } else { exact(p, n)? };
        let upper = Decimal::above(&value, options.digits);
        return Ok(Bound {
            upper,
            base,
            exact: Some(value),
            t_p: None,
            factors: Vec::new(),
            cut_after: None,
        });
    }
    let t_p = Steps::find(p, base as u32, n)?;
    let last = match t_p {
        _ if options.refined => horizon,
        Some(t_p) => t_p.last.horizon()?,
        None => base as u64,
    };
    let wanted = options.digits.bits() + 32;
    let mut bits = wanted + 28;
    loop {
        let product = product::evaluate(p, &counts, (t_p, last), options, bits, monitor)?;
        // Every precision gives a true bound; a sharp enclosure shows that its digits are the formula's too.
        if product.value.is_sharp(wanted) || bits > wanted + (1 << 14) {
            let product::Product { value, factors, cut_after } = product;
            let upper = value.decimal_above(options.digits);
            return Ok(Bound { upper, base, exact: None, t_p, factors, cut_after });
        }
        bits *= 2;
    }
}
