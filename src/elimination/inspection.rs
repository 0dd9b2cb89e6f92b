//! Everything that elimination without pivoting reveals about one matrix.

use super::echelon::Echelon;
use super::factors::{self, Factors};
use super::lift::{Lifted, Wanted};
use super::matrix::RationalMatrix;
use super::prime::Prime;
use super::ranks::{LuExistence, Ranks};
use super::{cost, scaled::Scaled};
use crate::number::fraction::Fraction;
use crate::simd::Isa;
use crate::{BigInt, BigRational, Monitor, Result};
use num_traits::{One, Zero};
use rayon::prelude::*;

/// How much [`inspect`] finds. Each includes, and costs more than, the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// The leading minors, the rank, whether L and U exist, and a row order.
    Minors,
    /// The growth factor.
    Growth,
    /// L and U.
    Factors,
}

/// The result of [`inspect`]. Every number is exact.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inspection {
    /// The leading minors of sizes 1 to n, those after a zero included.
    pub leading_minors: Vec<BigRational>,
    /// The rank.
    pub rank: usize,
    /// Whether A = LU has a solution.
    pub lu: LuExistence,
    /// max(‖L‖, ‖U‖ / ‖A‖), where ‖·‖ is the largest absolute entry. It needs L and U to be unique, and A non-zero.
    pub growth: Option<BigRational>,
    /// L and U, if they are unique and were asked for.
    pub factors: Option<Factors>,
    /// The rows, counted from 0, in an order that makes the matrix strongly non-singular. `None` if it is so already, or
    /// if it is singular, when no order does.
    pub row_order: Option<Vec<usize>>,
}

impl Inspection {
    /// The size of the first leading minor that vanishes.
    pub fn first_zero_minor(&self) -> Option<usize> {
        self.leading_minors.iter().position(Zero::is_zero).map(|place| place + 1)
    }

    /// Whether no leading minor vanishes.
    pub fn is_strongly_nonsingular(&self) -> bool {
        self.first_zero_minor().is_none()
    }
}

/// Eliminates `matrix` exactly, modulo as many primes as Hadamard's bound asks for, on rayon's current pool.
///
/// Work of more than about 10¹² operations or 2 GB is refused with [`Error::Input`](crate::Error::Input).
pub fn inspect(
    matrix: &RationalMatrix,
    detail: Detail,
    isa: Isa,
    monitor: &Monitor,
) -> Result<Inspection> {
    let (n, scaled) = (matrix.n(), Scaled::new(matrix)?);
    let keep = detail == Detail::Factors;
    let lift = |wanted| -> Result<(Lifted, Ranks)> {
        let bordered = wanted == Wanted::Bordered;
        cost::check(&scaled, wanted, bordered && keep)?;
        let primes = scaled.primes_needed(n - 1);
        monitor.begin((primes + if bordered { n } else { 0 }) as u64);
        let mut ranks = Ranks::new(n);
        let lifted = Lifted::new(&scaled, wanted, isa, monitor, |echelon| ranks.observe(echelon))?;
        Ok((lifted, ranks))
    };

    // One prime nearly always proves that L and U are unique, if they are. Otherwise the exact minors decide.
    let factoring = detail != Detail::Minors;
    let proved = factoring
        && Prime::all().take(1).any(|prime| Echelon::new(&scaled, prime, isa).is_regular());
    let (mut lifted, ranks) = lift(if proved { Wanted::Bordered } else { Wanted::Leading })?;
    let (leading, lu) = (lifted.leading_minors(), ranks.existence());

    let (mut growth, mut factors) = (None, None);
    if factoring && lu == LuExistence::Unique {
        if !proved {
            lifted = lift(Wanted::Bordered)?.0;
        }
        let steps = factors::steps(&lifted, &leading, &scaled.scales, keep, monitor)?;
        growth = factors::growth(matrix, &steps);
        factors = keep.then(|| factors::assemble(steps));
    }
    let rank = ranks.rank();
    let row_order = ranks.row_order.filter(|_| lu != LuExistence::Unique);
    let leading_minors = unscaled(leading, &scaled.scales, monitor)?;
    Ok(Inspection { leading_minors, rank, lu, growth, factors, row_order })
}

fn unscaled(minors: Vec<BigInt>, scales: &[BigInt], monitor: &Monitor) -> Result<Vec<BigRational>> {
    let mut product = BigInt::one();
    let mut fractions = vec![];
    for (minor, scale) in minors.into_iter().zip(scales) {
        product *= scale;
        fractions.push(Fraction::new(minor, product.clone()));
    }
    fractions.into_par_iter().map(|minor| monitor.check().map(|()| minor.reduced())).collect()
}
