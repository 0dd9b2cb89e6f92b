//! The result of a count.

use super::{Job, Task};
use crate::Result;
use crate::enumerate::Tally;
use crate::simd::Isa;
use crate::tables::ByOnes;
use num_bigint::BigUint;
use num_traits::Zero;
use serde::{Deserialize, Serialize};

/// A number of matrices, split by their number of ones if the job was.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Matrices {
    /// All of them.
    pub total: BigUint,
    /// Those with each number of ones.
    pub by_ones: Option<ByOnes>,
}

impl Matrices {
    pub(super) fn of(job: &Job, sums: &[BigUint]) -> Self {
        let terms = sums.iter().cloned().enumerate().filter(|(_, count)| !count.is_zero());
        Self { total: sums.iter().sum(), by_ones: job.by_ones.then(|| terms.collect()) }
    }
}

/// An exact count that has passed its checks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Count {
    job: Job,
    #[serde(with = "super::decimal")]
    sums: Vec<BigUint>,
    #[serde(with = "super::decimal")]
    invertible: Vec<BigUint>,
    checks: Vec<String>,
}

impl Count {
    /// Checks the tally of each level that is given. The last must be the whole top level.
    pub(super) fn conclude(task: &Task, tallies: Vec<(usize, Tally)>, isa: Isa) -> Result<Self> {
        let mut checks = Vec::new();
        for (level, tally) in &tallies {
            checks.extend(task.enumerator().check(*level, tally, isa)?);
        }
        Ok(Self::of(task, tallies.into_iter().last().unwrap_or_default().1, checks))
    }

    pub(super) fn of(task: &Task, top: Tally, checks: Vec<String>) -> Self {
        Self { job: task.job().clone(), sums: top.sums, invertible: top.invertible, checks }
    }

    /// What was counted.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// The strongly non-singular matrices.
    pub fn strongly_nonsingular(&self) -> Matrices {
        Matrices::of(&self.job, &self.sums)
    }

    /// The invertible matrices, which the flats method counts along the way.
    pub fn invertible(&self) -> Option<Matrices> {
        (!self.invertible.is_empty()).then(|| Matrices::of(&self.job, &self.invertible))
    }

    /// The checks that it passed, in words.
    pub fn checks(&self) -> &[String] {
        &self.checks
    }
}
