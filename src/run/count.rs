//! The result of a count.

use super::job::{Job, Method};
use super::task::Task;
use crate::enumerate::Tally;
use crate::tables::ByOnes;
use num_bigint::BigUint;
use num_traits::{One, Zero};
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
        // Where the flats method stands in for other entries, its units hold the counts of 0/1 matrices.
        let entries = job.entries.as_ref().filter(|_| job.method == Method::Flats);
        let shortcut = entries.and_then(|entries| entries.shortcut(job.n));
        let factor = shortcut.map_or_else(BigUint::one, |shortcut| shortcut.factor);
        let counts = sums.iter().map(|sum| sum * &factor);
        let terms = counts.clone().enumerate().filter(|(_, count)| !count.is_zero());
        Self { total: counts.sum(), by_ones: job.by_ones.then(|| terms.collect()) }
    }
}

/// An exact count that has passed its checks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Count {
    job: Job,
    #[serde(with = "crate::number::as_strings")]
    sums: Vec<BigUint>,
    #[serde(with = "crate::number::as_strings")]
    invertible: Vec<BigUint>,
    checks: Vec<String>,
    /// Absent from the results that earlier releases stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) classes: Option<u64>,
}

impl Count {
    /// `top` is the tally of the whole top level, which has passed `checks`.
    pub(super) fn of(task: &Task, top: Tally, checks: Vec<String>) -> Self {
        let job = task.job().clone();
        let classes = job.method.backend().map(|_| top.items);
        Self { job, sums: top.sums, invertible: top.invertible, checks, classes }
    }

    /// What was counted.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// The strongly non-singular matrices.
    pub fn strongly_nonsingular(&self) -> Matrices {
        Matrices::of(&self.job, &self.sums)
    }

    /// The invertible matrices, which both methods by flats count along the way.
    pub fn invertible(&self) -> Option<Matrices> {
        (!self.invertible.is_empty()).then(|| Matrices::of(&self.job, &self.invertible))
    }

    /// The number of classes of size n − 1, which the classes method counts along the way.
    pub fn classes(&self) -> Option<u64> {
        self.classes
    }

    /// The checks that it passed, in words.
    pub fn checks(&self) -> &[String] {
        &self.checks
    }
}
