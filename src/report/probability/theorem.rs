//! A form of Theorem 5.1, as curves over p and over n, and at one point beside the other forms.

use super::bases::Bases;
use super::bound::{BoundReport, BoundRequest};
use crate::number::{Decimal, Digits};
use crate::probability::{
    Bound, BoundOptions, Counts, Factor, PAPER_BASE, Probability, Size, bound,
};
use crate::tables::Tables;
use crate::{Monitor, Result, parallel};
use std::fmt;

/// The digits of a curve's values, and of the factors.
const FEW_DIGITS: Digits = Digits::constant(6);

/// Each p or n, with the decimal logarithm of the value there.
pub type Curve = Vec<(f64, f64)>;

/// A form of the theorem on a built-in table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Theorem {
    /// The size of the table.
    pub base: usize,
    /// Whether the factors outside T_p are kept.
    pub refined: bool,
}

/// What is proved about N_n(p) at one point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The theorem as published.
    pub paper: Bound,
    /// The least bound.
    pub best: BoundReport,
    /// N_n(p) itself, rounded to nearest, if a table reaches n.
    pub exact: Option<Decimal>,
    /// The form that was asked for.
    pub chosen: Bound,
    /// Its factors, to six digits.
    pub factors: Vec<StepFactors>,
}

/// The factors of one step, which depend on the number of ones in the base matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StepFactors {
    /// The least of them.
    pub least: Factor,
    /// The greatest of them.
    pub greatest: Factor,
}

impl Theorem {
    /// The theorem as published.
    pub const PAPER: Self = Self { base: PAPER_BASE, refined: false };

    /// The refined variant, from the largest table that can be used at every p.
    pub fn sharpest() -> Self {
        Self { base: Tables::counted().largest_by_ones(), refined: true }
    }

    /// The refined variant, from the largest table that can be used at `p`.
    pub fn sharpest_at(p: &Probability) -> Self {
        Self { base: Bases::built_in().largest_for(p), refined: true }
    }

    /// This variant, from a smaller table if its own holds only a total.
    pub fn for_every_p(self) -> Self {
        Self { base: self.base.min(Self::sharpest().base), ..self }
    }

    /// This variant, from a smaller table if its own cannot be used at `p`.
    pub fn serving(self, p: &Probability) -> Self {
        Self { base: self.base.min(Self::sharpest_at(p).base), ..self }
    }

    /// The options that give this form.
    pub fn options(self, digits: Digits) -> Result<BoundOptions> {
        let base = Some(Counts::built_in(self.base)?);
        Ok(BoundOptions { base, refined: self.refined, digits, ..BoundOptions::default() })
    }

    /// This variant at one point, beside the paper's, the best and the exact value.
    pub fn compare(self, p: &Probability, n: Size, monitor: &Monitor) -> Result<Comparison> {
        let digits = Digits::default();
        let best = BoundRequest { best: true, ..BoundRequest::default() }.at(p, n, monitor)?;
        let with_factors = BoundOptions { factors: true, ..self.options(FEW_DIGITS)? };
        let factors = bound(p, n, &with_factors, monitor)?.factors;
        Ok(Comparison {
            paper: bound(p, n, &Self::PAPER.options(digits)?, monitor)?,
            exact: best.bound.exact.as_ref().map(|value| Decimal::nearest(value, digits)),
            best,
            chosen: bound(p, n, &self.options(digits)?, monitor)?,
            factors: factors.chunk_by(|a, b| a.step == b.step).filter_map(extremes).collect(),
        })
    }

    /// The bound at p = 0, 0.01, … 1.
    pub fn over_p(self, n: Size, monitor: &Monitor) -> Result<Curve> {
        let options = self.options(FEW_DIGITS)?;
        at_hundredths(monitor, |p| Ok(bound(p, n, &options, &monitor.part())?.upper))
    }

    /// The bound at each n up to 50, and at about 50 more up to `largest`.
    pub fn over_n(self, p: &Probability, largest: u64, monitor: &Monitor) -> Result<Curve> {
        let options = self.options(FEW_DIGITS)?;
        let later = (51..=largest).rev().step_by(largest.div_ceil(50).max(1) as usize);
        let mut sizes: Vec<_> = (1..=largest.min(50)).chain(later).collect();
        sizes.sort_unstable();
        monitor.begin(sizes.len() as u64);
        let point = |n: u64| {
            let upper =
                monitor.run_part(1, |part| bound(p, Size::Finite(n), &options, part))?.upper;
            Ok((n as f64, upper.log10()))
        };
        parallel::try_map(sizes, point)
    }
}

/// `base 9`, or `base 9, refined`.
impl fmt::Display for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "base {}{}", self.base, if self.refined { ", refined" } else { "" })
    }
}

/// A factor near 1 is told from another by its shortfall, and one near 0 by its value.
fn extremes(step: &[Factor]) -> Option<StepFactors> {
    let order =
        |a: &&Factor, b: &&Factor| a.value.cmp(&b.value).then(b.shortfall.cmp(&a.shortfall));
    Some(StepFactors {
        least: step.iter().min_by(order)?.clone(),
        greatest: step.iter().max_by(order)?.clone(),
    })
}

/// N_n(p) at p = 0, 0.01, … 1.
pub fn exact_over_p(n: usize, monitor: &Monitor) -> Result<Curve> {
    let counts = Counts::built_in(n)?;
    at_hundredths(monitor, |p| Ok(Decimal::nearest(&counts.probability(p)?, FEW_DIGITS)))
}

/// N_n(p) at each n whose table can be used at `p`.
pub fn exact_over_n(p: &Probability) -> Result<Curve> {
    let point = |n: usize| {
        let value = Counts::built_in(n)?.probability(p)?;
        Ok((n as f64, Decimal::nearest(&value, FEW_DIGITS).log10()))
    };
    (1..=Bases::built_in().largest_for(p)).map(point).collect()
}

fn at_hundredths(
    monitor: &Monitor,
    value: impl Fn(&Probability) -> Result<Decimal> + Sync,
) -> Result<Curve> {
    monitor.begin(101);
    let point = |hundredths| {
        let p = Probability::fraction(hundredths, 100)?;
        monitor.advance(1)?;
        Ok((p.to_f64(), value(&p)?.log10()))
    };
    parallel::try_map(0..=100, point)
}
