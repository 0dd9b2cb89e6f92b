//! The free checks: sums that the weights of a level must have, whatever its flats are.

use super::cube::Cube;
use crate::enumerate::Tally;
use crate::tables::Tables;
use crate::{Error, Result};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

/// Gives N_n(x), or N_n alone with signs, counted afresh.
type Count<'a> = &'a dyn Fn(Cube) -> Result<Vec<BigUint>>;

/// Tests a whole level. The top one says what it and all below it have passed.
pub(super) fn level(
    cube: Cube,
    codimension: usize,
    tally: &Tally,
    count: Count,
) -> Result<Vec<String>> {
    let (m, rank) = (cube.columns(), cube.columns() - codimension);
    if codimension >= 3 && tally.weights != weight_sum(cube, codimension, count)? {
        return Err(Error::Check(format!("the weights at rank {rank} have the wrong sum")));
    }
    let mut passed = Vec::new();
    if codimension == 3 {
        passed.push(format!("the weights at each rank up to {rank} have their predicted sum"));
        passed.push(format!("the sum of each top bucket is divisible by {m}!"));
    }
    if codimension <= 3 && !cube.signed() {
        let (ours, total) = (tally.total(), total_with_signs(cube, count)?);
        if ours != total {
            return Err(Error::Check(format!("the table adds up to {ours}, and not to {total}")));
        }
        passed.push("the table adds up to the total from ±1 matrices".into());
    }
    Ok(passed)
}

/// A top bucket counts each matrix once for each order of its columns.
pub(super) fn divide_by_orders(cube: Cube, bucket: usize, sums: &mut [BigUint]) -> Result<()> {
    let m = cube.columns();
    for sum in sums {
        let (quotient, remainder) = sum.div_rem(&arrangements(m, m));
        if !remainder.is_zero() {
            return Err(Error::Check(format!(
                "the sum of bucket {bucket} is not divisible by {m}!"
            )));
        }
        *sum = quotient;
    }
    Ok(())
}

/// Counted afresh while that takes a moment, and after that taken from our stored run.
fn total_with_signs(cube: Cube, count: Count) -> Result<BigUint> {
    match Tables::counted().total(cube.n).filter(|_| cube.n > 9) {
        Some(total) => Ok(total),
        None => Ok(count(cube.with_signs())?.iter().sum()),
    }
}

/// m!/(m − k)!.
fn arrangements(m: usize, k: usize) -> BigUint {
    (m - k + 1..=m).map(BigUint::from).product()
}

/// The sum of the stored weights of a level, by power of x.
///
/// A pair of k rows and k ordered columns is a strongly non-singular block with anything beside it. Each w(V, T) is
/// stored once for each of the d columns of T.
pub(super) fn weight_sum(cube: Cube, codimension: usize, count: Count) -> Result<Vec<BigUint>> {
    let (m, size) = (cube.columns(), cube.n - codimension);
    let factor = arrangements(m, m - codimension) * codimension;
    let mut sum: Vec<_> =
        count(Cube { n: size, ..cube })?.iter().map(|count| count * &factor).collect();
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
