//! The limits on one elimination, checked before it starts.

use super::detail::Detail;
use super::lift::Wanted;
use super::matrix::RationalMatrix;
use super::scaled::Scaled;
use crate::{Error, Result};

/// An operation is about a nanosecond of one core.
const MAX_OPERATIONS: f64 = 1e12;
const MAX_BYTES: f64 = 2e9;

/// The most that [`inspect`](super::inspect) can be asked for within its limits. `None` if even the minors exceed them.
pub fn affordable_detail(matrix: &RationalMatrix) -> Option<Detail> {
    most_affordable(&Scaled::new(matrix).ok()?)
}

/// Refuses work past the limits.
pub(super) fn check(matrix: &Scaled, detail: Detail) -> Result<()> {
    let cost = Cost::estimate(matrix, detail);
    if cost.is_within_limits() {
        return Ok(());
    }
    let advice = match most_affordable(matrix) {
        Some(Detail::Minors) => "the minors alone stay within them",
        Some(_) => "all but L and U stays within them",
        None => "use shorter entries or a smaller matrix",
    };
    Err(Error::Input(format!(
        "the exact work needs about {:.1e} operations and {:.1} GB, past the limits of \
         {MAX_OPERATIONS:.0e} operations and {} GB; {advice}",
        cost.operations,
        cost.bytes / 1e9,
        MAX_BYTES / 1e9
    )))
}

fn most_affordable(matrix: &Scaled) -> Option<Detail> {
    let details = [Detail::Factors, Detail::Growth, Detail::Minors];
    details.into_iter().find(|&detail| Cost::estimate(matrix, detail).is_within_limits())
}

struct Cost {
    operations: f64,
    bytes: f64,
}

impl Cost {
    fn estimate(matrix: &Scaled, detail: Detail) -> Self {
        let n = matrix.n as f64;
        let primes = matrix.primes_needed(matrix.n - 1) as f64;
        let eliminating = primes * (n * n * (n / 20.0 + 30.0) + n * primes / 5.0);
        let mut cost = Self { operations: eliminating + 3.0 * primes * primes, bytes: 0.0 };

        // Lifting a minor is quadratic in its digits. An entry of L or U is also reduced, and held as a number and as text.
        let wanted = if detail == Detail::Minors { Wanted::Leading } else { Wanted::Bordered };
        let operations_per_square = if detail == Detail::Factors { 1.5 } else { 0.2 };
        let bytes_per_digit = if detail == Detail::Factors { 30.0 } else { 4.0 };
        for k in 0..matrix.n {
            let minors = wanted.count(matrix.n, k) as f64;
            let digits = matrix.primes_needed(k) as f64;
            cost.operations += (minors * operations_per_square + 2.0) * digits * digits;
            cost.bytes += minors * bytes_per_digit * digits;
        }
        cost
    }

    fn is_within_limits(&self) -> bool {
        self.operations <= MAX_OPERATIONS && self.bytes <= MAX_BYTES
    }
}
