//! The growth factor max(‖L‖, ‖U‖ / ‖A‖) of random matrices, in the largest-entry norm.

mod fit;
mod measure;
mod sample;
#[cfg(test)]
mod tests;

pub use fit::{CONJECTURED_EXPONENT, PROVED_EXPONENT, fit_exponent};
pub use sample::Growth;

use super::sampling::{MAX_SAMPLED_SIZE, check_samples, word};
use super::{Distribution, Property, Sampler};
use crate::simd::Isa;
use crate::{Error, Monitor, Result, parallel};
use measure::Matrices;
use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The most growth factors that are kept for one size.
const MAX_FACTORED: u64 = 100_000_000;

/// The distribution of the entries: read from `gaussian`, or as a [`Distribution`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrowthEntries {
    /// Finitely many values.
    Discrete(Distribution),
    /// Standard normal. Such a matrix has an LU factorization with probability 1.
    Gaussian,
}

impl FromStr for GrowthEntries {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "gaussian" | "normal" => Ok(Self::Gaussian),
            _ => text.parse().map(Self::Discrete),
        }
    }
}

impl fmt::Display for GrowthEntries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Discrete(distribution) => distribution.fmt(f),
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

    /// The number of matrices at which sampling stops: those with a factorization, or else all.
    pub(crate) fn wanted(&self) -> u64 {
        self.factored.unwrap_or(self.samples).min(self.samples)
    }
}

/// Samples the growth factor of n×n matrices, for n from 2 to 1,000.
///
/// Whether a discrete matrix has an LU factorization is decided exactly; floating point only measures its growth.
pub fn growth(
    entries: &GrowthEntries,
    n: usize,
    options: &GrowthOptions,
    monitor: &Monitor,
) -> Result<Growth> {
    monitor.begin(options.wanted());
    growth_within_stage(entries, n, options, 1, monitor)
}

/// As [`growth`], within a stage that the caller has begun. Each matrix that is wanted is `steps_each` steps of it.
pub(crate) fn growth_within_stage(
    entries: &GrowthEntries,
    n: usize,
    options: &GrowthOptions,
    steps_each: u64,
    monitor: &Monitor,
) -> Result<Growth> {
    if !(2..=MAX_SAMPLED_SIZE).contains(&n) {
        return Err(Error::Input(format!(
            "the growth factor is sampled for n from 2 to 1,000, not {n}"
        )));
    }
    let GrowthOptions { samples, seed, isa, .. } = *options;
    let wanted = options.wanted();
    check_samples(samples)?;
    if wanted > MAX_FACTORED {
        return Err(Error::Input("at most 10^8 growth factors are kept at each size".into()));
    }
    let stream = word(seed, n as u64);
    let sampler = match entries {
        GrowthEntries::Discrete(distribution) => {
            Some(Sampler::new(distribution, n - 1, Property::StronglyNonsingular, stream, isa)?)
        }
        GrowthEntries::Gaussian => None,
    };
    let matrices = Matrices::new(sampler.as_ref(), n, isa);
    let mut found = Growth { size: n, drawn: 0, unresolved: 0, logs: Vec::new(), worst: None };
    // The greatest logarithm so far, and the key of its matrix.
    let mut greatest: Option<(f64, u64)> = None;
    let unresolved = AtomicU64::new(0);
    let measure = |&key: &u64| {
        let log = matrices.log10_growth(key, monitor)?;
        if log.is_none() {
            check_resolved(unresolved.fetch_add(1, Relaxed) + 1, wanted, n)?;
        }
        Ok((key, log))
    };
    // Drawing ends when enough matrices are drawn or enough are kept, so progress follows whichever is nearer.
    let [drawn, kept, recorded] = [0; 3].map(AtomicU64::new);
    let record_progress = |more_drawn: u64, more_kept: u64| {
        let share_drawn =
            (drawn.fetch_add(more_drawn, Relaxed) + more_drawn) as f64 / samples as f64;
        let by_drawn = (share_drawn * (wanted * steps_each) as f64) as u64;
        let by_kept = (kept.fetch_add(more_kept, Relaxed) + more_kept) * steps_each;
        let done = by_drawn.max(by_kept);
        monitor.advance(done.saturating_sub(recorded.fetch_max(done, Relaxed)))
    };
    while found.drawn < samples && found.factored() < wanted {
        // A round draws no more matrices than are still wanted, so the number drawn is the least that suffices.
        let round = (samples - found.drawn).min(wanted - found.factored()).min(1 << 16);
        let piece = (round / 64).clamp(1, ((1 << 30) / n.pow(3)) as u64);
        let pieces = parallel::try_map(0..round.div_ceil(piece), |index| {
            let numbers = found.drawn + index * piece..found.drawn + round.min((index + 1) * piece);
            let keys = match &sampler {
                Some(sampler) => sampler.sieve(numbers.clone(), monitor)?.0,
                None => numbers.clone().map(|number| word(stream, number)).collect(),
            };
            let logs = keys.iter().map(measure).collect::<Result<Vec<_>>>()?;
            record_progress(numbers.end - numbers.start, keys.len() as u64)?;
            Ok(logs)
        });
        for (key, log) in pieces?.concat() {
            let Some(log) = log else {
                found.unresolved += 1;
                continue;
            };
            found.logs.push(log);
            if greatest.is_none_or(|(so_far, _)| log > so_far) {
                greatest = Some((log, key));
            }
        }
        found.drawn += round;
    }
    check_resolved(found.unresolved, found.factored(), n)?;
    found.logs.sort_by(f64::total_cmp);
    found.worst = greatest.map(|(_, key)| (entries.clone(), key));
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
