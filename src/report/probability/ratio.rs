//! The experiment of Theorem 1.3: on `geometric:K`, the chance of a zero leading minor over the largest mass.

use crate::probability::{
    Distribution, Estimate, Property, SampleTally, Sampler, check_samples, failure_ratio,
};
use crate::simd::Isa;
use crate::{Monitor, Result};

/// The values of K.
const EXPONENTS: [u32; 15] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 200];

/// The ratio at several K, which tends to [`RATIO_LIMIT`](crate::probability::RATIO_LIMIT).
#[derive(Clone, Debug)]
pub struct RatioExperiment {
    distributions: Vec<(Distribution, Sampler, SampleTally)>,
    /// The samples that each K is to get in the end.
    planned: u64,
    drawn: u64,
}

/// The result at one K.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RatioPoint {
    /// K, for entries uniform on 0, 1, 2, 4, … 2^K.
    pub exponent: u32,
    /// The probability P of strong non-singularity.
    pub probability: Estimate,
    /// (1 − P) / |ξ|∞.
    pub ratio: Estimate,
}

impl RatioExperiment {
    /// The size of the matrices, unless another is asked for.
    pub const DEFAULT_SIZE: usize = 16;

    /// Plans `samples` n×n matrices at each K, and begins a stage of `monitor` for all of them.
    pub fn new(n: usize, samples: u64, seed: u64, isa: Isa, monitor: &Monitor) -> Result<Self> {
        check_samples(samples)?;
        let mut distributions = Vec::new();
        for exponent in EXPONENTS {
            let distribution = Distribution::geometric(exponent)?;
            let sampler = Sampler::new(&distribution, n, Property::StronglyNonsingular, seed, isa)?;
            distributions.push((distribution, sampler, SampleTally::default()));
        }
        monitor.begin(samples * distributions.len() as u64);
        Ok(Self { distributions, planned: samples, drawn: 0 })
    }

    /// Draws so many more at each K, or what is left of the plan.
    pub fn draw(&mut self, samples: u64, monitor: &Monitor) -> Result<()> {
        let end = self.planned.min(self.drawn.saturating_add(samples));
        let mut distributions = self.distributions.clone();
        for (index, (_, sampler, tally)) in (0..).zip(&mut distributions) {
            // Each K has sample numbers of its own, so that the errors are independent.
            let first = index * self.planned;
            tally.merge(&sampler.run_within_stage(first + self.drawn..first + end, monitor)?);
        }
        self.distributions = distributions;
        self.drawn = end;
        Ok(())
    }

    /// The samples drawn so far at each K.
    pub fn drawn(&self) -> u64 {
        self.drawn
    }

    /// The results so far, by rising K.
    pub fn points(&self) -> Vec<RatioPoint> {
        let point =
            |(exponent, (distribution, _, tally)): (u32, &(Distribution, Sampler, SampleTally))| {
                let probability = tally.estimate();
                RatioPoint {
                    exponent,
                    probability,
                    ratio: failure_ratio(distribution, probability),
                }
            };
        EXPONENTS.into_iter().zip(&self.distributions).map(point).collect()
    }
}
