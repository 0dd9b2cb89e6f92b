//! Backends against each other, and the counting methods against each other.
//!
//! Sizes are taken in rising order, and matrices by their ones, so the first counterexample is the smallest that is
//! found.

mod backend_checker;
mod comparison;
mod methods;
mod outcome;

pub use outcome::{AgreedCounts, Disagreement, Speed};

use super::list::ClassList;
use crate::canon::{Canonicalizer, GETTING_NAUTY};
use crate::matrix::{BitMatrix, regular};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use comparison::BackendComparison;
use outcome::CrosscheckStop;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;

/// Each regular matrix is tried beside this many relabellings of it.
const RELABELLINGS: usize = 16;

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
    /// The counts on which the two flats methods agreed, from size 1 upwards.
    pub counts: Vec<AgreedCounts>,
}

impl Crosscheck {
    /// The largest n.
    pub const MAX_SIZE: usize = 9;

    /// The size up to which a crosscheck of size n runs Algorithm 1.
    ///
    /// Past its limit of 7 it stops at 6. Those sizes are there for the flats methods, and size 7 would add many
    /// minutes on any backend but the native one.
    pub fn size_of_classes(n: usize) -> usize {
        if n <= ClassList::MAX_SIZE { n } else { ClassList::MAX_SIZE - 1 }
    }

    /// Runs Algorithm 1 on each backend, and compares their partitions, counts and group orders. It adds
    /// relabellings, drawn from `seed`, of the classes and of regular matrices up to 16×16. Then it counts each size
    /// up to n ≤ 9 by the flats method and by the plain method.
    pub fn run(
        n: usize,
        backends: &[Arc<dyn Canonicalizer>],
        seed: u64,
        isa: Isa,
        monitor: &Monitor,
    ) -> Result<Self> {
        check_request(n, backends)?;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let hard = regular::collection(&mut random);
        let mut comparison = BackendComparison::new(backends, random, isa, monitor);
        let mut counts = Vec::new();
        let mut compare_all = || {
            for hard_of_one_size in hard.chunk_by(|a, b| a.size() == b.size()) {
                let size = hard_of_one_size[0].size();
                if size <= Self::size_of_classes(n) {
                    comparison.all_matrices(size)?;
                    comparison.grow(size)?;
                    let backend = backends[0].name();
                    methods::classes_against_flats(
                        size,
                        comparison.classes(),
                        backend,
                        isa,
                        monitor,
                    )?;
                }
                comparison.relabel(hard_of_one_size, RELABELLINGS)?;
            }
            for size in 1..=n {
                counts.push(methods::plain_against_flats(size, isa, monitor)?);
            }
            Ok(())
        };
        let disagreement = match compare_all() {
            Ok(()) => None,
            Err(CrosscheckStop::Disagreement(disagreement)) => Some(disagreement),
            Err(CrosscheckStop::Failure(error)) => return Err(error),
        };
        let passed = match disagreement {
            None => comparisons(n, hard.len(), backends),
            Some(_) => Vec::new(),
        };
        Ok(Self { speeds: comparison.speeds, passed, disagreement, counts })
    }

    /// Whether every comparison passed.
    pub fn agree(&self) -> bool {
        self.disagreement.is_none()
    }

    /// What a crosscheck of a single backend has not shown, and how to get a second.
    pub fn caveat(&self) -> Option<String> {
        (self.speeds.len() == 1).then(|| {
            format!(
                "Only one backend took part, so no two backends were compared. This build may have left out nauty \
                 and Traces. {GETTING_NAUTY}"
            )
        })
    }
}

fn check_request(n: usize, backends: &[Arc<dyn Canonicalizer>]) -> Result<()> {
    if !(1..=Crosscheck::MAX_SIZE).contains(&n) {
        let largest = Crosscheck::MAX_SIZE;
        return Err(Error::Input(format!("a crosscheck takes n from 1 to {largest}, not {n}")));
    }
    if backends.is_empty() {
        return Err(Error::Input("a crosscheck needs at least one backend".into()));
    }
    let needed = Crosscheck::size_of_classes(n);
    match backends.iter().find(|backend| backend.max_size() < needed) {
        None => Ok(()),
        Some(backend) => Err(Error::Input(format!(
            "backend {} stops at size {}, below {needed}",
            backend.name(),
            backend.max_size()
        ))),
    }
}

/// What a whole crosscheck of size n has compared, in words. It had `hard` regular matrices.
fn comparisons(n: usize, hard: usize, backends: &[Arc<dyn Canonicalizer>]) -> Vec<String> {
    let classes = Crosscheck::size_of_classes(n);
    let exhaustive = classes.min(comparison::EXHAUSTIVE);
    let limits: String = backends
        .iter()
        .filter(|backend| backend.max_size() < BitMatrix::MAX_SIZE)
        .map(|backend| format!("; {} stops at size {}", backend.name(), backend.max_size()))
        .collect();
    let algorithm_1 = match backends {
        [_] => format!(
            "each step of Algorithm 1 and the sums that its parents imply, up to size {classes}"
        ),
        _ => {
            format!("the partitions, counts and group orders of Algorithm 1, up to size {classes}")
        }
    };
    vec![
        algorithm_1,
        format!("every matrix up to size {exhaustive}, and relabellings of the classes"),
        format!("relabellings of {hard} regular matrices up to size 16{limits}"),
        format!(
            "the classes method and the flats method, for each number of ones up to size {classes}"
        ),
        format!("the plain and the tuned flats method, on N_n and I_n up to size {n}"),
    ]
}
