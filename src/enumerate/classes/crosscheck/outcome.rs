//! What a crosscheck finds.

use crate::Error;
use crate::matrix::BitMatrix;
use num_bigint::BigUint;
use std::time::Duration;

/// One backend's run of Algorithm 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Speed {
    /// The backend's name.
    pub name: String,
    /// Its version.
    pub version: String,
    /// The classes that it found at the last size that it finished.
    pub classes: u64,
    /// The matrices that it canonicalized.
    pub matrices: u64,
    /// The time that the run took on the current rayon pool.
    pub time: Duration,
}

impl Speed {
    /// Matrices canonicalized in a second.
    pub fn rate(&self) -> f64 {
        self.matrices as f64 / self.time.as_secs_f64().max(1e-9)
    }
}

/// The counts of one size, on which the flats method and the plain method agree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AgreedCounts {
    /// The size.
    pub n: usize,
    /// N_n.
    pub strongly_nonsingular: BigUint,
    /// I_n.
    pub invertible: BigUint,
}

/// Evidence of a fault.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Disagreement {
    /// The backend that stands against the rest, or `flats` if the two flats methods differ.
    pub backend: String,
    /// What went wrong.
    pub reason: String,
    /// The one or two matrices that show it. There are none if the fault lies in sums alone.
    pub witness: Vec<BitMatrix>,
}

/// Why a crosscheck ends early.
#[derive(Debug)]
pub enum CrosscheckStop {
    Disagreement(Disagreement),
    Failure(Error),
}

impl CrosscheckStop {
    /// A disagreement that no single matrix shows.
    pub fn without_counterexample(backend: &str, reason: String) -> Self {
        Self::Disagreement(Disagreement { backend: backend.into(), reason, witness: Vec::new() })
    }
}

impl From<Error> for CrosscheckStop {
    fn from(error: Error) -> Self {
        Self::Failure(error)
    }
}
