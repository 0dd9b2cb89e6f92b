//! Everything that elimination without pivoting reveals about one matrix.

use super::cost;
use super::detail::Detail;
use super::echelon::Echelon;
use super::factors::{self, Factors};
use super::lift::{Lifted, Wanted};
use super::matrix::RationalMatrix;
use super::prime::Prime;
use super::ranks::{LuExistence, Ranks};
use super::scaled::Scaled;
use crate::number::fraction::Fraction;
use crate::simd::Isa;
use crate::{BigInt, BigRational, Monitor, Result, parallel};
use num_traits::{One, Zero};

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
    let n = matrix.n();
    let scaled = Scaled::new(matrix)?;
    let lift = |wanted| -> Result<(Lifted, Ranks)> {
        let is_bordered = wanted == Wanted::Bordered;
        cost::check(&scaled, if is_bordered { detail } else { Detail::Minors })?;
        let primes = scaled.primes_needed(n - 1);
        monitor.begin((primes + if is_bordered { n } else { 0 }) as u64);
        let mut ranks = Ranks::new(n);
        let lifted = Lifted::new(&scaled, wanted, isa, monitor, |echelon| ranks.observe(echelon))?;
        Ok((lifted, ranks))
    };

    // One prime nearly always proves that L and U are unique, if they are. Otherwise the exact minors decide.
    let needs_factors = detail != Detail::Minors;
    let is_proved = needs_factors && Echelon::new(&scaled, Prime::LARGEST, isa).is_regular();
    let (mut lifted, ranks) = lift(if is_proved { Wanted::Bordered } else { Wanted::Leading })?;
    let leading = lifted.leading_minors();
    let lu = ranks.existence();

    let mut growth = None;
    let mut factors = None;
    if needs_factors && lu == LuExistence::Unique {
        if !is_proved {
            (lifted, _) = lift(Wanted::Bordered)?;
        }
        let keep = detail == Detail::Factors;
        let steps = factors::steps(&lifted, &leading, &scaled.scales, keep, monitor)?;
        growth = factors::growth(matrix, &steps);
        factors = keep.then(|| factors::assemble(steps));
    }
    let rank = ranks.rank();
    let row_order = ranks.row_order.filter(|_| lu != LuExistence::Unique);
    let leading_minors = unscaled(leading, &scaled.scales, monitor)?;
    Ok(Inspection { leading_minors, rank, lu, growth, factors, row_order })
}

/// Returns true if no leading minor vanishes modulo one prime, which proves that none is zero. A result of false proves
/// nothing.
pub(crate) fn one_prime_proves_minors_nonzero(matrix: &RationalMatrix, isa: Isa) -> bool {
    Scaled::new(matrix)
        .is_ok_and(|scaled| !Echelon::new(&scaled, Prime::LARGEST, isa).minors.contains(&0))
}

/// The leading minors of the matrix itself, from those of its rows multiplied by `scales`.
fn unscaled(minors: Vec<BigInt>, scales: &[BigInt], monitor: &Monitor) -> Result<Vec<BigRational>> {
    let mut product = BigInt::one();
    let mut fractions = vec![];
    for (minor, scale) in minors.into_iter().zip(scales) {
        product *= scale;
        fractions.push(Fraction::new(minor, product.clone()));
    }
    parallel::try_map(fractions, |minor| monitor.check().map(|()| minor.reduced()))
}
