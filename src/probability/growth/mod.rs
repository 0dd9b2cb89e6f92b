//! The growth factor max(‖L‖, ‖U‖ / ‖A‖) of random matrices, in the largest-entry norm.

mod fit;
mod measure;
#[cfg(test)]
mod tests;

pub use fit::{CONJECTURED_EXPONENT, PROVED_EXPONENT, fit_exponent};

use super::sampling::{MAX_SIZE, check_samples, word};
use super::{Distribution, Property, Sampler};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use measure::Matrices;
use rayon::prelude::*;
use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The most growth factors that are kept for one size.
const MAX_FACTORED: u64 = 100_000_000;

/// The law of the entries: read from `gaussian`, or as a [`Distribution`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entries {
    /// Finitely many values.
    Discrete(Distribution),
    /// Standard normal. Such a matrix has an LU factorization with probability 1.
    Gaussian,
}

impl FromStr for Entries {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "gaussian" | "normal" => Ok(Self::Gaussian),
            _ => text.parse().map(Self::Discrete),
        }
    }
}

impl fmt::Display for Entries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Discrete(law) => law.fmt(f),
            Self::Gaussian => f.pad("gaussian"),
        }
    }
}

/// How many matrices [`growth`] draws, and which.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct GrowthOptions {
    /// The most matrices to draw.
    pub samples: u64,
    /// Stops as soon as so many have an LU factorization.
    pub factored: Option<u64>,
    /// Each size gets an independent stream from it.
    pub seed: u64,
    /// The code path, which does not change the result.
    pub isa: Isa,
}

impl GrowthOptions {
    /// Draws `samples` matrices from seed 0.
    pub fn new(samples: u64, isa: Isa) -> Self {
        Self { samples, factored: None, seed: 0, isa }
    }
}

/// The sampled growth factors at one size.
#[derive(Clone, Debug, PartialEq)]
pub struct Growth {
    size: usize,
    drawn: u64,
    unresolved: u64,
    /// Rising decimal logarithms, since a growth factor can overflow a double.
    logs: Vec<f64>,
}

impl Growth {
    /// n.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of matrices drawn.
    pub fn drawn(&self) -> u64 {
        self.drawn
    }

    /// The number that have an LU factorization: their first n − 1 leading minors are non-zero.
    pub fn factored(&self) -> u64 {
        self.logs.len() as u64 + self.unresolved
    }

    /// Those of them that the quantiles leave out: too ill-conditioned for doubles, and too large for exact arithmetic.
    pub fn unresolved(&self) -> u64 {
        self.unresolved
    }

    /// log₁₀ of the least growth factor that this share of the samples does not exceed.
    pub fn log10_quantile(&self, share: f64) -> Option<f64> {
        let rank = (share * self.logs.len() as f64).ceil() as usize;
        self.logs.get(rank.min(self.logs.len()).saturating_sub(1)).copied()
    }
}

/// Samples the growth factor of n×n matrices, for n from 2 to 1,000.
///
/// Whether a discrete matrix has an LU factorization is decided exactly; floating point only measures its growth.
pub fn growth(
    entries: &Entries,
    n: usize,
    options: &GrowthOptions,
    monitor: &Monitor,
) -> Result<Growth> {
    if !(2..=MAX_SIZE).contains(&n) {
        return Err(Error::Input(format!("growth takes n from 2 to 1,000, not {n}")));
    }
    let GrowthOptions { samples, factored, seed, isa } = *options;
    let wanted = factored.unwrap_or(samples).min(samples);
    check_samples(samples)?;
    if wanted > MAX_FACTORED {
        return Err(Error::Input("growth keeps at most 10^8 samples at each size".into()));
    }
    let stream = word(seed, n as u64);
    let sampler = match entries {
        Entries::Discrete(law) => {
            Some(Sampler::new(law, n - 1, Property::StronglyNonsingular, stream, isa)?)
        }
        Entries::Gaussian => None,
    };
    let matrices = Matrices::new(sampler.as_ref(), n, isa);
    let mut found = Growth { size: n, drawn: 0, unresolved: 0, logs: Vec::new() };
    let unresolved = AtomicU64::new(0);
    let measure = |&key: &u64| {
        let log = matrices.log10_growth(key, monitor)?;
        if log.is_none() {
            check_resolved(unresolved.fetch_add(1, Relaxed) + 1, wanted, n)?;
        }
        Ok(log)
    };
    monitor.begin(wanted);
    while found.drawn < samples && found.factored() < wanted {
        // Never more than are still wanted, so that the count drawn is the least that suffices.
        let round = (samples - found.drawn).min(wanted - found.factored()).min(1 << 16);
        let piece = (round / 64).clamp(1, ((1 << 30) / n.pow(3)) as u64);
        let pieces = (0..round.div_ceil(piece)).into_par_iter().map(|index| {
            let numbers = found.drawn + index * piece..found.drawn + round.min((index + 1) * piece);
            let keys = match &sampler {
                Some(sampler) => sampler.sieve(numbers.clone(), monitor)?.0,
                None => numbers.clone().map(|number| word(stream, number)).collect(),
            };
            let logs = keys.iter().map(measure).collect::<Result<Vec<_>>>()?;
            monitor.advance(if wanted < samples { keys.len() } else { numbers.count() } as u64)?;
            Ok(logs)
        });
        for log in pieces.collect::<Result<Vec<_>>>()?.concat() {
            match log {
                Some(log) => found.logs.push(log),
                None => found.unresolved += 1,
            }
        }
        found.drawn += round;
    }
    check_resolved(found.unresolved, found.factored(), n)?;
    found.logs.sort_by(f64::total_cmp);
    Ok(found)
}

/// Quantiles mean little if more than 1% of the samples are missing from them.
fn check_resolved(unresolved: u64, factored: u64, n: usize) -> Result<()> {
    if unresolved <= 1 + factored / 100 {
        return Ok(());
    }
    Err(Error::Unavailable(format!(
        "at n = {n}, these entries differ too much in size for doubles to measure the growth, \
         and exact arithmetic would take too long; choose a smaller n"
    )))
}
