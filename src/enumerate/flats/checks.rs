//! The free checks: sums that the weights of a level must have, whatever its flats are.

use super::Flats;
use super::cube::Cube;
use crate::enumerate::in_memory;
use crate::simd::Isa;
use crate::{Monitor, Result};
use num_bigint::BigUint;

/// N_n(x), or N_n alone with signs, counted afresh.
pub(super) fn count(cube: Cube, isa: Isa) -> Result<Vec<BigUint>> {
    Ok(in_memory::climb(
        &Flats::of(cube),
        isa,
        u64::MAX,
        |_, run| run(&Monitor::new()),
        |_, _| Ok(()),
    )?
    .sums)
}

/// m!/(m − k)!.
pub(super) fn arrangements(m: usize, k: usize) -> BigUint {
    (m - k + 1..=m).map(BigUint::from).product()
}

/// The sum of the stored weights of a level, by power of x.
///
/// A pair of k rows and k ordered columns is a strongly non-singular block with anything beside it. Each w(V, T) is
/// stored once for each of the d columns of T.
pub(super) fn weight_sum(cube: Cube, codimension: usize, isa: Isa) -> Result<Vec<BigUint>> {
    let (m, size) = (cube.columns(), cube.n - codimension);
    let factor = arrangements(m, m - codimension) * codimension;
    let mut sum: Vec<_> =
        count(Cube { n: size, ..cube }, isa)?.iter().map(|count| count * &factor).collect();
    for _ in 0..size * codimension {
        sum = if cube.signed() {
            sum.iter().map(|count| count << 1).collect()
        } else {
            let zero = [BigUint::ZERO];
            sum.iter()
                .chain(&zero)
                .zip(zero.iter().chain(&sum))
                .map(|(same, lower)| same + lower)
                .collect()
        };
    }
    Ok(sum)
}
