//! Backends against each other, and the two counting methods against each other.
//!
//! Sizes are taken in rising order, and matrices by their ones, so the first witness is the smallest that is found.

mod examine;
mod trial;

use super::ClassList;
use crate::canon::Canonicalizer;
use crate::matrix::{BitMatrix, regular};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;
use std::time::Duration;
use trial::{Halt, Trial};

/// The outcome of a cross-validation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Crosscheck {
    /// What each backend did in Algorithm 1, in the order in which they were given.
    pub speeds: Vec<Speed>,
    /// The comparisons that passed; empty after a disagreement.
    pub passed: Vec<String>,
    /// The first disagreement, at which the work stopped.
    pub disagreement: Option<Disagreement>,
}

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

/// Evidence of a fault.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Disagreement {
    /// The backend that stands against the rest.
    pub backend: String,
    /// What went wrong.
    pub reason: String,
    /// The one or two matrices that show it. There are none if the fault lies in sums alone.
    pub witness: Vec<BitMatrix>,
}

impl Crosscheck {
    /// Runs Algorithm 1 up to size n ≤ 7 on each backend, and compares their partitions, counts and group orders.
    /// It adds relabellings, drawn from `seed`, of the classes and of regular matrices up to 16×16.
    pub fn run(
        n: usize,
        backends: &[Arc<dyn Canonicalizer>],
        seed: u64,
        isa: Isa,
        monitor: &Monitor,
    ) -> Result<Self> {
        ClassList::check_size(n)?;
        if backends.is_empty() {
            return Err(Error::Input("a crosscheck needs at least one backend".into()));
        }
        if let Some(backend) = backends.iter().find(|backend| backend.max_size() < n) {
            let (name, limit) = (backend.name(), backend.max_size());
            return Err(Error::Input(format!("backend {name} stops at size {limit}, below {n}")));
        }
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let hard = regular::collection(&mut random);
        let mut trial = Trial::new(backends, random, isa, monitor);
        let outcome = hard.chunk_by(|a, b| a.size() == b.size()).try_for_each(|hard| {
            let size = hard[0].size();
            if size <= n {
                trial.all_matrices(size)?;
                trial.grow(size)?;
                trial.compare_methods(size)?;
            }
            trial.relabel(hard, 16)
        });
        let (passed, disagreement) = match outcome {
            Ok(()) => (passed(n, hard.len(), backends), None),
            Err(Halt::Disagreement(disagreement)) => (Vec::new(), Some(disagreement)),
            Err(Halt::Failure(error)) => return Err(error),
        };
        Ok(Self { speeds: trial.speeds, passed, disagreement })
    }

    /// Whether every comparison passed.
    pub fn agree(&self) -> bool {
        self.disagreement.is_none()
    }
}

fn passed(n: usize, hard: usize, backends: &[Arc<dyn Canonicalizer>]) -> Vec<String> {
    let limited = backends.iter().filter(|backend| backend.max_size() < BitMatrix::MAX_SIZE);
    let limits: String =
        limited.map(|b| format!("; {} stops at size {}", b.name(), b.max_size())).collect();
    vec![
        format!("the partitions, counts and group orders of Algorithm 1, up to size {n}"),
        format!(
            "every matrix up to size {}, and relabellings of the classes",
            n.min(trial::EXHAUSTIVE)
        ),
        format!("relabellings of {hard} regular matrices up to size 16{limits}"),
        format!("the classes method and the flats method, for each number of ones up to size {n}"),
    ]
}
