//! What is counted, and by which method.

use crate::enumerate::plain::Entries;
use num_bigint::BigUint;
use num_traits::One;
use serde::{Deserialize, Serialize};
use std::fmt;

/// What a run counts. Runs of equal jobs may share a folder.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Job {
    /// The size of the matrices.
    pub n: usize,
    /// Whether the count is split by the number of ones. With the classes method it always is.
    pub by_ones: bool,
    /// The values of the entries, unless they are 0 and 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub entries: Option<Entries>,
    /// The method.
    #[serde(flatten)]
    pub method: Method,
}

/// A way to count.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "method", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// By the spans of the first rows.
    Flats,
    /// The paper's Algorithm 1.
    Classes {
        /// The name of the canonicalizer.
        backend: String,
        /// Its version: the stored forms mean nothing to another.
        backend_version: String,
    },
    /// Flats in their plainest form, for any entries.
    Plain,
    /// An [`Enumerator`](crate::enumerate::Enumerator) from outside this library.
    Custom {
        /// Its name.
        enumerator: String,
        /// Its version: the stored units mean nothing to another.
        enumerator_version: String,
    },
}

impl Job {
    /// The job of an enumerator of your own. Set [`Self::by_ones`] if its sums are a table by ones.
    ///
    /// A folder tells jobs apart by these values alone, so change `version` whenever a unit would come out differently.
    pub fn custom(name: &str, version: &str, n: usize) -> Self {
        let method = Method::Custom { enumerator: name.into(), enumerator_version: version.into() };
        Self::new(n, false, method)
    }

    pub(super) fn new(n: usize, by_ones: bool, method: Method) -> Self {
        Self { n, by_ones, entries: None, method }
    }

    /// The job of a table by ones of 0/1 matrices, by the default method.
    pub(super) fn table_by_ones(n: usize) -> Self {
        Self::new(n, true, Method::Flats)
    }

    /// The factor that turns the sums of this job's units into its count. It is 1, unless the units count 0/1 matrices
    /// in place of those with the job's entries. Stored results are read without an enumerator, so the job must know.
    pub(super) fn count_factor(&self) -> BigUint {
        let entries = self.entries.as_ref().filter(|_| self.method == Method::Flats);
        let shortcut = entries.and_then(|entries| entries.shortcut(self.n));
        shortcut.map_or_else(BigUint::one, |shortcut| shortcut.factor)
    }

    /// Whether this job stores families of flats, which format 1 assigned to units in another way.
    pub(super) fn has_families(&self) -> bool {
        self.by_ones && self.method == Method::Flats
    }

    /// What differs from another job, in words.
    pub(super) fn differences(&self, wanted: &Self) -> String {
        let weights = |job: &Self| if job.by_ones { "counts by ones" } else { "totals" };
        let mut differences = Vec::new();
        if self.n != wanted.n {
            differences.push(format!("n = {}, not {}", self.n, wanted.n));
        }
        if self.entries != wanted.entries {
            let entries =
                |job: &Self| job.entries.as_ref().map_or("0,1".into(), Entries::to_string);
            differences.push(format!("the entries {}, not {}", entries(self), entries(wanted)));
        } else if self.method != wanted.method {
            differences.push(format!("{}, not {}", self.method, wanted.method));
        } else if self.by_ones != wanted.by_ones {
            differences.push(format!("{}, not {}", weights(self), weights(wanted)));
        }
        differences.join("; ")
    }
}

impl Method {
    /// The name of the backend, if this is the classes method.
    pub fn backend(&self) -> Option<&str> {
        match self {
            Self::Classes { backend, .. } => Some(backend),
            _ => None,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flats => write!(f, "the flats method"),
            Self::Classes { backend, backend_version } => {
                write!(f, "the classes method on {backend} {backend_version}")
            }
            Self::Plain => write!(f, "the plain method"),
            Self::Custom { enumerator, enumerator_version } => {
                write!(f, "the enumerator {enumerator} {enumerator_version}")
            }
        }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { n, by_ones, entries, method } = self;
        let entries =
            entries.as_ref().map(|entries| format!(" with entries {entries}")).unwrap_or_default();
        let split = if *by_ones { " by ones" } else { "" };
        write!(f, "{n}x{n}{entries}{split}, {method}")
    }
}
