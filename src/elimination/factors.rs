//! L, U and the growth factor, from the bordered minors.
//!
//! With Δₖ the leading minors of the scaled matrix, Bᵢⱼ its bordered minors and sᵢ the scales, all counted so that
//! Bₖₖ = Δₖ₊₁: Uₖⱼ = Bₖⱼ / (Δₖ sₖ) and Lᵢₖ = (Bᵢₖ / sᵢ) / (Bₖₖ / sₖ).

use super::lift::Lifted;
use super::matrix::RationalMatrix;
use crate::number::fraction::Fraction;
use crate::{BigInt, BigRational, Monitor, Result, parallel};
use num_traits::{One, Signed, Zero};
use std::mem::take;

/// A = LU.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factors {
    /// L, lower triangular with ones on the diagonal.
    pub lower: RationalMatrix,
    /// U, upper triangular.
    pub upper: RationalMatrix,
}

/// Row k of U from the diagonal on, and column k of L below it.
pub(super) struct Step {
    largest_upper: Fraction,
    largest_lower: Option<Fraction>,
    /// The entries themselves are absent unless the factors are kept.
    upper: Vec<BigRational>,
    lower: Vec<BigRational>,
}

/// `leading` holds Δ₁ to Δₙ. Each step of the elimination advances `monitor` by one.
pub(super) fn steps(
    bordered: &Lifted,
    leading: &[BigInt],
    scales: &[BigInt],
    keep: bool,
    monitor: &Monitor,
) -> Result<Vec<Step>> {
    let step = |k: usize| {
        let mut minors = bordered.minors(k);
        let row: Vec<BigInt> = minors.by_ref().take(scales.len() - k).collect();
        let column: Vec<Fraction> = minors
            .zip(&scales[k + 1..])
            .map(|(b, scale)| Fraction::new(b, scale.clone()))
            .collect();
        let below = if k == 0 { scales[0].clone() } else { &leading[k - 1] * &scales[k] };
        let of_upper = |b: BigInt| Fraction::new(b, below.clone());
        let of_lower = |b: Fraction| b.over(Fraction::new(leading[k].clone(), scales[k].clone()));
        let largest = row.iter().map(BigInt::magnitude).max().cloned().unwrap_or_default();
        let mut step = Step {
            largest_upper: of_upper(largest.into()),
            largest_lower: column.iter().cloned().reduce(Fraction::larger).map(of_lower),
            upper: vec![],
            lower: vec![],
        };
        if keep {
            step.upper = row.into_iter().map(|b| of_upper(b).reduced()).collect();
            step.lower = column.into_iter().map(|b| of_lower(b).reduced()).collect();
        }
        monitor.advance(1).map(|()| step)
    };
    parallel::try_map(0..scales.len(), step)
}

/// max(‖L‖, ‖U‖ / ‖A‖) in the largest-entry norm; `None` for the zero matrix.
pub(super) fn growth(matrix: &RationalMatrix, steps: &[Step]) -> Option<BigRational> {
    let entries = matrix.rows().flatten().filter(|x| !x.is_zero());
    let norm = entries
        .map(|x| Fraction::new(x.numer().clone(), x.denom().clone()))
        .reduce(Fraction::larger)?;
    let upper = steps.iter().map(|step| step.largest_upper.clone()).reduce(Fraction::larger)?;
    let lower = steps.iter().filter_map(|step| step.largest_lower.clone());
    let lower = lower.fold(Fraction::new(BigInt::one(), BigInt::one()), Fraction::larger);
    Some(lower.larger(upper.over(norm)).reduced().abs())
}

/// Puts L and U together from steps that kept their entries.
pub(super) fn assemble(mut steps: Vec<Step>) -> Factors {
    let n = steps.len();
    let lower = RationalMatrix::from_fn(n, |i, k| match i.checked_sub(k + 1) {
        Some(place) => take(&mut steps[k].lower[place]),
        None => BigInt::from(i == k).into(),
    });
    let upper = RationalMatrix::from_fn(n, |k, j| {
        j.checked_sub(k).map(|place| take(&mut steps[k].upper[place])).unwrap_or_default()
    });
    Factors { lower, upper }
}
