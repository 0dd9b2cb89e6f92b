//! The options of a bound, and the single factors that it reports on request.

use crate::number::{Decimal, Digits};
use crate::probability::Counts;
use crate::tables::Tables;
use crate::{Error, Result};
use std::fmt;

/// The size of the table that the paper starts from, and so the default base.
pub const PAPER_BASE: usize = 9;

/// What [`bound`](crate::probability::bound) computes. The default is the theorem as published, to 20 digits.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BoundOptions {
    /// The table to start from, in place of the 9×9 one, or for the chain in place of the largest.
    pub base: Option<Counts>,
    /// Keeps the factor for a zero row or column at the steps outside T_p.
    pub refined: bool,
    /// The significant digits of the result.
    pub digits: Digits,
    /// Fills [`Bound::factors`](crate::probability::Bound::factors).
    pub factors: bool,
    /// Gives the bound from light lines in place of the theorem. It goes with neither `refined` nor `factors`.
    pub chain: bool,
}

impl BoundOptions {
    /// The size of the table that is used if `base` names none.
    pub(crate) fn default_base(&self) -> usize {
        if self.chain { Tables::counted().largest_by_ones() } else { PAPER_BASE }
    }

    /// Fails if the options contradict each other.
    pub(crate) fn check(&self) -> Result<()> {
        if self.chain && (self.refined || self.factors) {
            return Err(Error::Input(
                "the chain has no factors to list or to refine; those belong to Theorem 5.1".into(),
            ));
        }
        Ok(())
    }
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
    /// 1 minus the factor, rounded down. It keeps its digits where `value` rounds to 1.
    pub shortfall: Decimal,
}

/// The factor in brief, rounded up: `0.978366`, or `1 − 4.21e-7` where its first digits would all be nines.
impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.shortfall.log10() < -3.0 {
            write!(f, "1 − {}", self.shortfall.rounded_down(Digits::constant(3)))
        } else {
            self.value.rounded_up(Digits::constant(6)).fmt(f)
        }
    }
}
