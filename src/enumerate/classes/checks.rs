//! The checks of the top level of a count by classes, against values that other methods gave.

use super::extender::possible_ones;
use super::histograms::{Axis, Histograms};
use super::list::{Equivalence, Share};
use crate::enumerate::Tally;
use crate::tables::{ByOnes, Tables};
use crate::{BigUint, Error, Result};

/// Checks the ends of the table by ones, and the sum of the parents' counts.
///
/// Only the identity has n ones. With one more, there are three matrices for each pair i < j: those whose block on
/// {i, j} has three ones and a one in its first corner.
pub fn of_table(n: usize, tally: &Tally) -> Result<Vec<String>> {
    let sum = |k: usize| tally.sums.get(k).cloned().unwrap_or_default();
    let mut impossible = (0..tally.sums.len()).filter(|k| !possible_ones(n).contains(k));
    if impossible.any(|k| sum(k) != BigUint::ZERO)
        || sum(n) != 1u8.into()
        || sum(n + 1) != (3 * n * (n - 1) / 2).into()
    {
        return Err(Error::Check("the ends of the table by ones are wrong".into()));
    }
    let mut passed = vec!["the ends of the table by ones equal their closed forms".to_owned()];
    if let Some(known) = Tables::counted().total(n - 1) {
        if tally.weights.first() != Some(&known) {
            return Err(Error::Check(format!("the parents do not add up to N_{}", n - 1)));
        }
        passed.push(format!("the parents add up to N_{}", n - 1));
    }
    Ok(passed)
}

/// Compares the histograms of all the classes of one size with every published value that they imply.
pub fn of_histograms(histograms: &Histograms) -> Result<Vec<String>> {
    let n = histograms.size();
    let published = Tables::published();
    let by_ones = histograms.along(Axis::Ones, Equivalence::WithoutTransposition);
    let by_determinant = histograms.along(Axis::Determinant, Equivalence::WithTransposition);
    let sum = |field: fn(&Share) -> u64| by_ones.values().map(field).sum::<BigUint>();
    let table: ByOnes =
        by_ones.iter().map(|(&ones, share)| (ones as usize, share.matrices.into())).collect();
    let unimodular = by_determinant.get(&1).map_or(0, |share| share.members);
    let comparisons = [
        (
            published.by_ones(n).map(|known| known == table),
            format!("the counts of the {n}x{n} classes give the published table by ones"),
        ),
        (
            published.invertible(n).map(|known| known == sum(|share| share.members)),
            format!("the members of the {n}x{n} classes add up to the published I_{n}"),
        ),
        (
            published.determinant_one(n).map(|known| known * 2u8 == unimodular.into()),
            format!("the members with |det| = 1 number twice A086264({n})"),
        ),
        (
            published
                .classes_without_transposition(n)
                .map(|known| known == sum(|share| share.classes)),
            format!("without transposition the classes number A116976({n})"),
        ),
    ];
    let mut passed = Vec::new();
    for (holds, claim) in comparisons {
        match holds {
            Some(true) => passed.push(claim),
            Some(false) => return Err(Error::Check(format!("it is not true that {claim}"))),
            None => {}
        }
    }
    Ok(passed)
}
