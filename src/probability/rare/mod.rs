//! Estimates of probabilities that are too small for direct sampling, by sequential Monte Carlo.
//!
//! A population of strongly non-singular k×k matrices is bordered at random, and refilled from the survivors. The
//! product of the fractions that survive is an unbiased estimate. The members of one population are related, so the
//! interval comes from many independent populations. See "Rare events" in docs/probability.md.

mod field;
mod member;
mod minor_test;
mod population;
mod proposal;
mod tally;
#[cfg(test)]
mod tests;

pub use tally::{LogEstimate, RareTally};

use super::sampling::{Distribution, check_samples, check_size, word};
use crate::simd::Isa;
use crate::{Monitor, Result, parallel};
use minor_test::MinorTest;
use population::Experiment;
use proposal::Proposal;

/// The samples are shared among this many populations, unless that makes one too large.
const POPULATIONS: u64 = 100;

/// The most members in one population.
const MAX_MEMBERS: u64 = 1 << 16;

/// This many populations are run, and then added up in order, so that the sum does not depend on the threads.
const BATCH: u64 = 1024;

/// Estimates the probability that a random matrix is strongly non-singular, however small that is.
///
/// The verdict on each matrix is exact, and the result depends on the seed alone, not on threads or the code path.
///
/// ```
/// use pivotless::probability::RareSampler;
/// use pivotless::{Monitor, simd::Isa};
/// let sampler = RareSampler::new(&"bernoulli:1e-6".parse()?, 8, 0, Isa::from_env()?)?;
/// let estimate = sampler.run(50_000, &Monitor::new())?.estimate().expect("enough populations survive");
/// assert_eq!(estimate.value.round(), -48.0);
/// # Ok::<(), pivotless::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RareSampler {
    experiment: Experiment,
    stream: u64,
}

impl RareSampler {
    /// A sampler of n×n matrices with independent entries, for n from 1 to 1,000.
    pub fn new(entries: &Distribution, n: usize, seed: u64, isa: Isa) -> Result<Self> {
        check_size(n)?;
        let proposal = Proposal::new(entries);
        let minor_test = MinorTest::new(&entries.values, proposal.commonest(), isa);
        Ok(Self { experiment: Experiment { proposal, minor_test, n }, stream: word(seed, 1) })
    }

    /// Runs independent populations of `samples` matrices in all, on all threads.
    pub fn run(&self, samples: u64, monitor: &Monitor) -> Result<RareTally> {
        check_samples(samples)?;
        let populations = samples.div_ceil(MAX_MEMBERS).max(POPULATIONS).min(samples);
        monitor.begin(populations);
        let run_one = |index: u64| {
            let members = samples / populations + u64::from(index < samples % populations);
            let key = word(self.stream, index);
            monitor.run_part(1, |part| self.experiment.run(members as usize, key, part))
        };
        let mut tally = RareTally::empty(self.experiment.n);
        for first in (0..populations).step_by(BATCH as usize) {
            let batch = parallel::try_map(first..populations.min(first + BATCH), run_one)?;
            batch.iter().for_each(|one| tally.merge(one));
        }
        Ok(tally)
    }
}
