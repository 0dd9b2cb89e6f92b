//! The checks that every count by flats makes on its own sums.
//!
//! The weights of a level must add up to a number that follows from a smaller count, and some sums must be divisible by
//! a number of orders of rows or columns. docs/method.md, "Checks in every run", says why each must hold.

use super::goal::Goal;
use crate::enumerate::Tally;
use crate::enumerate::invertible::WeightSums;
use crate::tables::Tables;
use crate::{Error, Result};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

/// Computes another count from scratch, and returns the tally of its top level.
type Count<'a> = &'a dyn Fn(Goal) -> Result<Tally>;

/// Tests the merged tally of a complete level. Only the top level returns descriptions of the passed checks, and they
/// cover the lower levels too.
pub(super) fn level(
    goal: Goal,
    codimension: usize,
    tally: &Tally,
    count: Count,
) -> Result<Vec<String>> {
    let m = goal.ordered_columns();
    let rank = m - codimension;
    if codimension >= 3 && strong_weights(goal, tally) != weight_sum(goal, codimension, count)? {
        return Err(Error::Check(format!("the weights at rank {rank} have the wrong sum")));
    }
    let mut passed = Vec::new();
    if codimension == 3 {
        passed.push(format!("the weights at each rank up to {rank} have their predicted sum"));
        passed.push(format!("the sum of each top bucket is divisible by {m}!"));
        if !goal.by_ones {
            passed.extend(goal.row_orders(3).tested_weights(rank, tally));
        }
    }
    if codimension <= 3 && goal.by_ones {
        let [total, invertible] = totals(goal.cube.n, count)?;
        passed.push(adds_up("table", &tally.sums, &total)?);
        passed.push(adds_up("invertible table", &tally.invertible, &invertible)?);
    }
    if codimension <= 3 {
        passed.extend(goal.row_orders(0).check_count(tally)?);
    }
    Ok(passed)
}

/// The sums of a tally that [`weight_sum`] predicts.
pub(super) fn strong_weights(goal: Goal, tally: &Tally) -> &[BigUint] {
    if goal.by_ones { &tally.weights } else { tally.weights.get(..1).unwrap_or_default() }
}

/// Tests that a unit which has just been made counts every order of its flats' rows.
pub(super) fn new_unit(goal: Goal, codimension: usize, tally: &Tally) -> Result<()> {
    let orders = goal.row_orders(codimension);
    let rank = goal.ordered_columns() - codimension;
    if goal.by_ones {
        // Only a top unit sums its invertible weights, each times the last three rows.
        tally.invertible.iter().try_for_each(|sum| orders.check_weights(rank, sum))
    } else {
        orders.check_weights(rank, &WeightSums::of(tally).invertible)
    }
}

/// Divides the sums of a top bucket by m!, since it counts each matrix once for each order of its columns. A remainder
/// is a failed check.
pub(super) fn divide_by_orders(goal: Goal, bucket: usize, sums: &mut [BigUint]) -> Result<()> {
    let m = goal.ordered_columns();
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

/// Tests a table by ones against its total from the other geometry, and says that it has passed.
fn adds_up(name: &str, table: &[BigUint], total: &BigUint) -> Result<String> {
    let sum: BigUint = table.iter().sum();
    if sum != *total {
        return Err(Error::Check(format!("the {name} adds up to {sum}, and not to {total}")));
    }
    Ok(format!("the {name} adds up to the total from ±1 matrices"))
}

/// N_n and I_n by the method for totals. Up to n = 9 they are computed from scratch, which is quick. Above that they
/// come from our stored run.
fn totals(n: usize, count: Count) -> Result<[BigUint; 2]> {
    let stored = Tables::counted();
    if n > 9
        && let Some((total, invertible)) = stored.total(n).zip(stored.invertible(n))
    {
        return Ok([total, invertible]);
    }
    let tally = count(Goal::totals(n))?;
    Ok([tally.total(), tally.invertible.iter().sum()])
}

/// m!/(m − k)!.
fn arrangements(m: usize, k: usize) -> BigUint {
    (m - k + 1..=m).map(BigUint::from).product()
}

/// Predicts the sum of the stored weights of a level, for each power of x.
///
/// The weights w count pairs of k rows and k ordered columns. On those columns the rows are a strongly non-singular
/// matrix, and their other entries are free. The stored weights s hold each w(V, T) once for each of the d columns of
/// T.
pub(super) fn weight_sum(goal: Goal, codimension: usize, count: Count) -> Result<Vec<BigUint>> {
    let m = goal.ordered_columns();
    let size = goal.cube.n - codimension;
    let factor = arrangements(m, m - codimension) * codimension;
    let blocks = count(goal.at_size(size))?.sums;
    let mut sum: Vec<_> = blocks.iter().map(|count| count * &factor).collect();
    // Each entry beside the block is free, and so multiplies the sum by 1 + x.
    for _ in 0..size * codimension {
        if goal.by_ones {
            let times_x: Vec<_> = [BigUint::ZERO].into_iter().chain(sum.clone()).collect();
            sum.push(BigUint::ZERO);
            sum.iter_mut().zip(times_x).for_each(|(term, shifted)| *term += shifted);
        } else {
            sum.iter_mut().for_each(|term| *term <<= 1);
        }
    }
    Ok(sum)
}

/// Adds a weight vector, without its last weight (the invertible one), to the sum that checks the level.
#[inline(always)]
pub(super) fn add_to_check(sum: &mut u128, weights: &[u128]) {
    // A whole level sums to less than 2^112, and a wrapped sum would fail the check that it is for.
    *sum = weights[..weights.len() - 1].iter().fold(*sum, |sum, &weight| sum.wrapping_add(weight));
}
