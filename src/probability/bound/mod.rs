//! Theorem 5.1 of Orellana Mateo, Urschel and West from any base size, and the bound from light lines, as true upper
//! bounds.

mod chain;
mod enclosure;
mod options;
mod product;
mod steps;
#[cfg(test)]
mod tests;

pub(crate) use chain::Chain;
pub use options::{BoundOptions, Factor, PAPER_BASE};
pub use steps::Steps;

use super::{Counts, Probability, Size, exact};
use crate::number::Decimal;
use crate::{BigRational, Monitor, Result};
use product::{Formula, Product};

/// The enclosure must be sharp to this many bits beyond the digits asked for.
const GUARD_BITS: u64 = 32;

/// So many more bits usually make up for the rounding of all steps.
const FIRST_SPARE_BITS: u64 = 28;

/// The precision is raised no further than this above what is wanted.
const MAX_SPARE_BITS: u64 = 1 << 14;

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
    /// T_p for this base, unless it is empty. The chain makes no use of it.
    pub t_p: Option<Steps>,
    /// The factors, on request, until they are too near 1 to matter.
    pub factors: Vec<Factor>,
    /// The last step used, when the product stopped at its limit of 100,000 steps. `upper` is then true, but above the
    /// formula's value. Only a refined bound with p below about 0.001 gets there at 20 digits.
    ///
    /// For the chain it is the size at which that stopped, if n is larger. Later steps then count only zero lines.
    pub cut_after: Option<u64>,
    /// Whether this is the bound from light lines, and not a form of Theorem 5.1.
    pub chain: bool,
    /// The significant digits that `upper` was rounded to, if more were asked for. The chain gives at most 10.
    pub max_digits: Option<u32>,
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
    options.check()?;
    let counts =
        options.base.clone().map_or_else(|| Counts::built_in(options.default_base()), Ok)?;
    if options.chain
        && let Some(found) =
            Chain::new(p, vec![counts.clone()]).bound(n, options.digits, monitor)?
    {
        return Ok(found);
    }
    let base = counts.size();
    let horizon = n.horizon()?;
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
            chain: options.chain,
            max_digits: None,
        });
    }
    let t_p = Steps::find(p, base as u32, n)?;
    let last = match t_p {
        _ if options.refined => horizon,
        Some(t_p) => t_p.last.horizon()?,
        None => base as u64,
    };
    let formula = Formula { p, base: &counts, t_p, last, options };
    let wanted = options.digits.bits() + GUARD_BITS;
    let mut bits = wanted + FIRST_SPARE_BITS;
    loop {
        let Product { value, factors, cut_after } = formula.evaluate(bits, monitor)?;
        // Every precision gives a true bound; a sharp enclosure shows that its digits are the formula's too.
        if value.is_sharp(wanted) || bits > wanted + MAX_SPARE_BITS {
            let upper = value.probability_above(options.digits);
            return Ok(Bound {
                upper,
                base,
                exact: None,
                t_p,
                factors,
                cut_after,
                chain: false,
                max_digits: None,
            });
        }
        bits *= 2;
    }
}
