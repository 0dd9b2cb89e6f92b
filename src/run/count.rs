//! The result of a run: exact counts, the checks that they passed, and how much of that this process saw for itself.

use super::audit::Audited;
use super::job::Job;
use super::task::Task;
use crate::enumerate::Tally;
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
        let factor = job.count_factor();
        let counts = sums.iter().map(|sum| sum * &factor);
        let terms = counts.clone().enumerate().filter(|(_, count)| !count.is_zero());
        Self { total: counts.sum(), by_ones: job.by_ones.then(|| terms.collect()) }
    }
}

/// How much of a run the process that holds its result has seen for itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coverage {
    /// Whether it tested the sums of every level, and not only of those that a folder still had.
    pub tested_every_level: bool,
    /// Whether it computed every unit, and so also made the checks within units.
    pub made_every_unit: bool,
}

/// An exact count that has passed its checks. Two counts are equal whichever process made those checks.
#[derive(Clone, Debug, Serialize, Deserialize)]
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
    /// `None` for a result that was read. It is never stored, since it holds for this process alone.
    #[serde(skip)]
    coverage: Option<Coverage>,
    /// The top units that this process computed again.
    #[serde(skip)]
    audits: Vec<Audited>,
}

impl PartialEq for Count {
    fn eq(&self, other: &Self) -> bool {
        let Self { job, sums, invertible, checks, classes, coverage: _, audits: _ } = self;
        (job, sums, invertible, checks, classes)
            == (&other.job, &other.sums, &other.invertible, &other.checks, &other.classes)
    }
}

impl Eq for Count {}

impl Count {
    /// `top` is the tally of the complete top level, which has passed `checks`.
    pub(super) fn of(task: &Task, top: Tally, checks: Vec<String>, coverage: Coverage) -> Self {
        let job = task.job().clone();
        let classes = job.method.backend().map(|_| top.items);
        let Tally { sums, invertible, .. } = top;
        Self {
            job,
            sums,
            invertible,
            checks,
            classes,
            coverage: Some(coverage),
            audits: Vec::new(),
        }
    }

    /// The result that an earlier count by ones gave, with the checks that it recorded.
    pub(crate) fn stored(
        n: usize,
        strongly_nonsingular: &ByOnes,
        invertible: &ByOnes,
        checks: Vec<String>,
    ) -> Self {
        let sums = |table: &ByOnes| -> Vec<BigUint> {
            (0..=n * n).map(|ones| table.get(&ones).cloned().unwrap_or_default()).collect()
        };
        Self {
            job: Job::table_by_ones(n),
            sums: sums(strongly_nonsingular),
            invertible: sums(invertible),
            checks,
            classes: None,
            coverage: None,
            audits: Vec::new(),
        }
    }

    /// Adds audits of its run to the checks that this process made.
    #[doc(hidden)]
    pub fn add_audits(&mut self, audits: Vec<Audited>) {
        self.audits.extend(audits);
    }

    pub(crate) fn audits(&self) -> &[Audited] {
        &self.audits
    }

    pub(crate) fn coverage(&self) -> Option<Coverage> {
        self.coverage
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

    /// The checks that it passed, in words, whichever worker made them.
    /// [`Evidence`](crate::report::count::Evidence) tells which of them this process made.
    pub fn checks(&self) -> &[String] {
        &self.checks
    }
}
