//! The stored distributions of the growth factor, and their tests.

use super::check::{CheckOptions, MAX_RECOUNTED_CLASSES, TableCheck, named};
use super::{file, sampling};
use crate::canon::Native;
use crate::elimination::{Detail, RationalMatrix, inspect};
use crate::enumerate::classes::{ClassList, GrowthFactor};
use crate::matrix::BitMatrix;
use crate::report::classes::GrowthDistribution;
use crate::report::count::Evidence;
use crate::run::{Options, Task};
use crate::simd::Isa;
use crate::{BigRational, BigUint, Error, Monitor, Result};
use serde_json::Value;

impl GrowthDistribution {
    /// The distribution over all n×n matrices, which an earlier run computed. Fails if it is not stored.
    pub fn stored(n: usize) -> Result<Self> {
        let tables = &file::contents().by_growth;
        let shares = tables.get(&n).cloned().ok_or_else(|| {
            Error::Input(format!(
                "n = {n} is out of range: the stored tables by growth go from 1 to {}",
                tables.len()
            ))
        })?;
        Ok(Self { n, shares, stored: true, shard: None })
    }

    /// For a stored table: says that it was looked up, and gives the command that computes it.
    #[doc(hidden)]
    pub fn stored_origin(&self) -> String {
        super::origin(&self.command())
    }

    fn command(&self) -> String {
        format!("pivotless classes {} --by growth", self.n)
    }

    /// The object that `table` prints, with the outcome of a check if one was made.
    #[doc(hidden)]
    pub fn to_table_json(&self, outcome: Option<&TableCheck>) -> Value {
        let mut object = self.to_json();
        match outcome {
            Some(outcome) => {
                outcome.evidence.add_to(&mut object);
                outcome.add_verdict_to(&mut object);
            }
            None => Evidence::default().add_to(&mut object),
        }
        object
    }

    /// Tests, on the current rayon pool, that this is the distribution over all n×n matrices, with transposition in the
    /// classes. A test that fails is in the result, and is no error.
    pub fn check(&self, options: &CheckOptions, monitor: &Monitor) -> Result<TableCheck> {
        let n = self.n;
        Self::check_size(n)?;
        let CheckOptions { isa, samples, seed } = *options;
        let mut outcome = TableCheck::begin(options)?;
        let command = self.command();

        let count = Task::totals(n)?.count_within(&Options::new(isa), &monitor.part())?;
        outcome.test(
            count.strongly_nonsingular().total == BigUint::from(self.total()),
            format!("the entries add up to N_{n}, counted afresh from ±1 matrices"),
        );

        let mut are_sound = true;
        for (&growth, share) in &self.shares {
            are_sound &= match share.example.filter(|example| example.size() == n) {
                Some(example) => has_growth(&example, growth, isa, &monitor.part())?,
                None => false,
            };
        }
        let claim = "each example is strongly non-singular, and has its growth factor";
        outcome.test(are_sound, claim.into());

        let is_recounted = n <= MAX_RECOUNTED_CLASSES;
        if is_recounted {
            let list = ClassList::new(n, &Native::new(isa), isa, &monitor.part())?;
            let fresh = Self::of(&list, isa, &monitor.part())?;
            // Any matrix with the right growth factor will do as an example.
            let counts = |table: &Self| -> Vec<_> {
                let shares = table.shares.iter();
                shares.map(|(&growth, s)| (growth, s.classes, s.matrices, s.members)).collect()
            };
            let claim = "every count equals that from a fresh list of the classes";
            outcome.test(counts(&fresh) == counts(self), claim.into());
        } else {
            outcome.not_tested.push(format!(
                "the columns `classes` and `members`, and that no rare growth factor is missing; `{command}` \
                 computes them"
            ));
        }

        let entries = self.shares.iter().map(|(&growth, share)| (growth, share.matrices.into()));
        let (values, trials) = sampling::by_growth(n, &entries.collect(), samples, seed, monitor)?;
        let inexact = (0..values.len()).filter(|_| !is_recounted).collect();
        let named = |places| named("growth", places, |place| values[place].to_string());
        outcome.add_trials(&trials, inexact, &named, &command);
        Ok(outcome)
    }
}

/// Whether an exact LU factorization finds `matrix` strongly non-singular, and with this growth factor.
fn has_growth(
    matrix: &BitMatrix,
    growth: GrowthFactor,
    isa: Isa,
    monitor: &Monitor,
) -> Result<bool> {
    let entry = |i, j| BigRational::from_integer(u8::from(matrix.get(i, j)).into());
    let found =
        inspect(&RationalMatrix::from_fn(matrix.size(), entry), Detail::Growth, isa, monitor)?;
    let growth = BigRational::new((*growth.numer()).into(), (*growth.denom()).into());
    Ok(found.is_strongly_nonsingular() && found.growth == Some(growth))
}
