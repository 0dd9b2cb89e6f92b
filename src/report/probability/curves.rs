//! Any of the bounds as a curve over p or over n, for charts that fill in while somebody watches.

use super::bound::{BoundReport, BoundRequest};
use super::simulation::Simulation;
use super::theorem::{Curve, Theorem};
use crate::number::Digits;
use crate::probability::{Probability, Size};
use crate::{Monitor, Result};
use std::ops::RangeInclusive;

/// The digits of a curve's values.
const DIGITS: Digits = Digits::constant(6);

/// A slow curve over p is shown after each batch of so many points. The first batch is p = 0, 0.1, … 1.
const BATCH: usize = 11;

/// A slow curve over n has every size up to this one, and about so many later ones.
const DENSE_SIZES: u64 = 40;

/// One of the proved bounds, from built-in tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// A form of Theorem 5.1.
    Theorem(Theorem),
    /// The chain bound, from the table of this size.
    Chain(usize),
    /// At each point, the least of all the others.
    Best,
}

impl Variant {
    /// The bound at one point, to the usual digits.
    pub fn at(self, p: &Probability, n: Size, monitor: &Monitor) -> Result<BoundReport> {
        self.request(Digits::default())?.at(p, n, monitor)
    }

    /// The bound at p = 0, 0.01, … 1. If that is slow, `show` is given ever finer curves on the way.
    pub fn over_p(self, n: Size, monitor: &Monitor, mut show: impl FnMut(&Curve)) -> Result<Curve> {
        if let Self::Theorem(theorem) = self {
            return theorem.over_p(n, monitor);
        }
        let request = self.request(DIGITS)?;
        let mut hundredths: Vec<u64> = (0..=100).collect();
        hundredths.sort_by_key(|at| (!at.is_multiple_of(10), !at.is_multiple_of(5)));
        monitor.begin(hundredths.len() as u64);
        let mut curve = Curve::new();
        for batch in hundredths.chunks(BATCH) {
            let ps = batch.iter().map(|&at| Probability::fraction(at, 100));
            let ps = ps.collect::<Result<Vec<_>>>()?;
            let points: Vec<_> = ps.iter().map(|p| (p, n)).collect();
            let reports =
                monitor.run_part(points.len() as u64, |part| request.at_each(&points, part))?;
            curve.extend(reports.iter().map(|at| (at.p.to_f64(), at.bound.upper.log10())));
            curve.sort_by(|a, b| a.0.total_cmp(&b.0));
            show(&curve);
        }
        Ok(curve)
    }

    /// The bound at each small size among `sizes`, at evenly spaced larger ones, and at both ends.
    pub fn over_n(
        self,
        p: &Probability,
        sizes: RangeInclusive<u64>,
        monitor: &Monitor,
    ) -> Result<Curve> {
        let (first, last) = sizes.into_inner();
        let spacing = last.div_ceil(DENSE_SIZES).max(1) as usize;
        let small = first..=last.min(DENSE_SIZES);
        let spaced = (first..=last).rev().step_by(spacing);
        let mut sizes: Vec<_> = small.chain(spaced).chain([first]).collect();
        sizes.sort_unstable();
        sizes.dedup();
        // The sizes go in one call, because they share the work of the chain.
        let points: Vec<_> = sizes.iter().map(|&n| (p, Size::Finite(n))).collect();
        let reports = self.request(DIGITS)?.at_each(&points, monitor)?;
        Ok(sizes.iter().zip(reports).map(|(&n, at)| (n as f64, at.bound.upper.log10())).collect())
    }

    fn request(self, digits: Digits) -> Result<BoundRequest> {
        let mut request = BoundRequest::default();
        match self {
            Self::Theorem(theorem) => request.options = theorem.options(digits)?,
            Self::Chain(base) => {
                request.options = Theorem { base, refined: false }.options(digits)?;
                request.options.chain = true;
            }
            Self::Best => {
                request.options.digits = digits;
                request.best = true;
            }
        }
        Ok(request)
    }
}

/// The highest point of a curve.
pub fn peak(curve: &Curve) -> Option<(f64, f64)> {
    curve.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1))
}

/// The estimate at each size up to the sampled one. A size that has no interval is left out.
pub fn estimates_over_n(found: &Simulation) -> Curve {
    let sizes = (1u32..).zip(found.log_estimates());
    sizes.filter_map(|(n, estimate)| Some((n.into(), estimate?.value))).collect()
}
