//! The limits on one elimination, checked before it starts.

use super::lift::Wanted;
use super::scaled::Scaled;
use crate::{Error, Result};

/// An operation is about a nanosecond of one core.
const MAX_OPERATIONS: f64 = 1e12;
const MAX_BYTES: f64 = 2e9;

/// Refuses work past the limits. `keep` asks for L and U in lowest terms.
pub(super) fn check(matrix: &Scaled, wanted: Wanted, keep: bool) -> Result<()> {
    let (operations, bytes) = estimate(matrix, wanted, keep);
    if within_limits((operations, bytes)) {
        return Ok(());
    }
    let advice = if keep && within_limits(estimate(matrix, wanted, false)) {
        "leave out --factors"
    } else if within_limits(estimate(matrix, Wanted::Leading, false)) {
        "--minors-only stays within them"
    } else {
        "use shorter entries or a smaller matrix"
    };
    Err(Error::Input(format!(
        "the exact work needs about {operations:.1e} operations and {:.1} GB, past the limits of \
         {MAX_OPERATIONS:.0e} operations and {} GB; {advice}",
        bytes / 1e9,
        MAX_BYTES / 1e9
    )))
}

fn within_limits((operations, bytes): (f64, f64)) -> bool {
    operations <= MAX_OPERATIONS && bytes <= MAX_BYTES
}

fn estimate(matrix: &Scaled, wanted: Wanted, keep: bool) -> (f64, f64) {
    let (n, primes) = (matrix.n as f64, matrix.primes_needed(matrix.n - 1) as f64);
    let eliminating = primes * (n * n * (n / 20.0 + 30.0) + n * primes / 5.0);
    let (mut operations, mut bytes) = (eliminating + 3.0 * primes * primes, 0.0);
    // Beside its digits, a kept entry has a numerator and a denominator, as numbers and as text.
    let (per_square, per_digit) = if keep { (1.5, 30.0) } else { (0.2, 4.0) };
    for k in 0..matrix.n {
        let (count, digits) = (wanted.count(matrix.n, k) as f64, matrix.primes_needed(k) as f64);
        operations += (count * per_square + 2.0) * digits * digits;
        bytes += count * per_digit * digits;
    }
    (operations, bytes)
}
