//! The exact growth factors of the members of a class. docs/growth.md derives the recurrence.
//!
//! A flag of a matrix A is a path through its non-singular submatrices, from the empty one to A. Each *step* adds a row
//! and a column, and makes one row of U and one column of L. The growth of a step is the largest absolute value of those
//! entries, and the growth factor of a flag is that of its largest step.
//!
//! - `submatrices` numbers the submatrices.
//! - `steps` follows the steps of one matrix, in plain code.
//! - `kernel` counts the flags of many small matrices by their growth factor.
//! - `group` has the automorphisms, through which several flags give the same member.

mod group;
mod kernel;
mod steps;
mod submatrices;

pub(super) use group::Group;
pub(super) use steps::{Pivot, Quotient, Step, Steps};
pub(super) use submatrices::Submatrix;

use super::list::{ClassList, Equivalence, Share};
use super::row::ClassRow;
use crate::simd::Isa;
use crate::{Error, Monitor, Result, parallel};
use kernel::FlagCounter;
use std::collections::BTreeMap;

/// The growth factor of a strongly non-singular 0/1 matrix: the largest absolute entry of L and U, in lowest terms.
pub type GrowthFactor = num_rational::Ratio<u32>;

/// The largest size of a distribution.
pub(crate) const MAX_DISTRIBUTION_SIZE: usize = kernel::MAX_SIZE;

/// The classes in one task of the thread pool.
const CLASSES_PER_TASK: usize = 2048;

/// The sums over the classes that have a member with one growth factor. None exceeds I_7, which is below 2⁴⁸.
#[derive(Clone, Copy, Default)]
struct Tally {
    classes: u64,
    matrices: u64,
    members: u64,
    /// The first of those classes in the list.
    first: Option<ClassRow>,
}

/// For each growth factor, the members of `list` that have it, and the classes that hold any of them.
pub(crate) fn growth_shares(
    list: &ClassList,
    isa: Isa,
    monitor: &Monitor,
) -> Result<BTreeMap<GrowthFactor, Share>> {
    let counter = FlagCounter::new(list.size());
    let equivalence = list.equivalence();
    monitor.begin(list.rows().len() as u64);
    let parts = parallel::try_map(list.rows().chunks(CLASSES_PER_TASK), |rows| {
        let tallies = tally(rows, equivalence, &counter, isa)?;
        monitor.advance(rows.len() as u64).map(|()| tallies)
    })?;

    let mut shares = BTreeMap::<GrowthFactor, Share>::new();
    for (growth, tally) in parts.into_iter().flatten() {
        let share = shares.entry(growth).or_default();
        share.classes += tally.classes;
        share.matrices += tally.matrices;
        share.members += tally.members;
        if let (None, Some(row)) = (share.example, tally.first) {
            // The search shares no arithmetic with the kernel, so it also confirms that the value occurs.
            let steps = Steps::new(&row.matrix(), equivalence, &monitor.part())?;
            let example = steps.member_with(growth, monitor)?.ok_or_else(|| {
                Error::Check(format!("no member of {} has the growth {growth}", row.name()))
            })?;
            share.example = Some(example);
        }
    }
    Ok(shares)
}

/// The tally of each growth factor that occurs in `rows`. Fails unless the members of each class add up to its count.
fn tally(
    rows: &[ClassRow],
    equivalence: Equivalence,
    counter: &FlagCounter,
    isa: Isa,
) -> Result<Vec<(GrowthFactor, Tally)>> {
    let orientations = if equivalence == Equivalence::WithTransposition { 2 } else { 1 };
    let oriented = |row: &ClassRow| [row.matrix(), row.matrix().transposed()];
    let matrices: Vec<_> =
        rows.iter().flat_map(|row| oriented(row).into_iter().take(orientations)).collect();
    let values = counter.values();
    let flags = counter.count(&matrices, isa);

    let mut tallies = vec![Tally::default(); values.len()];
    for (row, flags) in rows.iter().zip(flags.chunks(orientations * values.len())) {
        let (of_matrix, of_transpose) = flags.split_at(values.len());
        let order = row.group_order();
        let mut count = 0;
        let mut is_divisible = true;
        for (index, tally) in tallies.iter_mut().enumerate() {
            // Each of the two terms is at most 7!².
            let flags = of_matrix[index] + of_transpose.get(index).unwrap_or(&0);
            if flags == 0 {
                continue;
            }
            is_divisible &= flags.is_multiple_of(order);
            count += u64::from(flags / order);
            tally.classes += 1;
            tally.matrices += u64::from(flags / order);
            tally.members += row.members();
            tally.first.get_or_insert(*row);
        }
        if !is_divisible || count != row.count() {
            return Err(Error::Check(format!(
                "the flags of {} by growth do not fit its count {} and its {order} automorphisms",
                row.name(),
                row.count()
            )));
        }
    }
    Ok(values.into_iter().zip(tallies).filter(|(_, tally)| tally.classes > 0).collect())
}
