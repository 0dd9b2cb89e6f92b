//! Monte Carlo estimates in which the verdict on each matrix is exact.
//!
//! Most matrices fail at a small minor, so the samples pass a sieve of growing leading blocks, and only the survivors of
//! one stage are drawn at the next size.

mod distribution;
mod lanes;
mod property;
mod source;
mod tally;
#[cfg(test)]
pub(super) mod tests;
mod verdict;

pub use distribution::Distribution;
pub(super) use lanes::faithful_size;
pub use property::Property;
pub(super) use source::{Choice, place, word};
pub(crate) use tally::check_samples;
pub use tally::{Estimate, SampleTally};
pub(super) use verdict::ExactTest;

use crate::simd::Isa;
use crate::{BigInt, Error, Monitor, Result, parallel};
use lanes::{Field, FirstZeros};
use num_traits::ToPrimitive;
use std::ops::Range;

/// The largest matrices that are sampled.
pub const MAX_SAMPLED_SIZE: usize = 1000;

/// The largest matrices that are eliminated side by side; more would leave the cache.
const MAX_LANE_SIZE: usize = 48;

/// Refuses a size that cannot be sampled.
pub(super) fn check_size(n: usize) -> Result<()> {
    match n {
        1..=MAX_SAMPLED_SIZE => Ok(()),
        _ => Err(Error::Input(format!("sampling takes n from 1 to 1,000, not {n}"))),
    }
}

/// A numbered sequence of random matrices, and a property to test them for.
///
/// A matrix depends on the seed and its number alone, so batches merge to the result of one call, on any threads and any
/// code path.
///
/// ```
/// use pivotless::probability::{Property, Sampler};
/// use pivotless::{Monitor, simd::Isa};
/// let sampler = Sampler::new(&"sign".parse()?, 12, Property::StronglyNonsingular, 7, Isa::from_env()?)?;
/// let mut tally = sampler.run(0..300, &Monitor::new())?;
/// tally.merge(&sampler.run(300..1000, &Monitor::new())?);
/// assert_eq!(tally, sampler.run(0..1000, &Monitor::new())?);
/// # Ok::<(), pivotless::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sampler {
    values: Vec<BigInt>,
    choice: Choice,
    narrow: Field<f32>,
    wide: Field<f64>,
    size: usize,
    property: Property,
    stream: u64,
    isa: Isa,
}

impl Sampler {
    /// A sampler of n×n matrices with independent entries, for n from 1 to 1,000.
    pub fn new(
        entries: &Distribution,
        n: usize,
        property: Property,
        seed: u64,
        isa: Isa,
    ) -> Result<Self> {
        check_size(n)?;
        Ok(Self {
            values: entries.values.clone(),
            choice: Choice::new(&entries.masses),
            narrow: Field::new(&entries.values),
            wide: Field::new(&entries.values),
            size: n,
            property,
            stream: word(seed, 0),
            isa,
        })
    }

    /// Tests the matrices with these numbers, on all threads.
    pub fn run(&self, samples: Range<u64>, monitor: &Monitor) -> Result<SampleTally> {
        monitor.begin(samples.end.saturating_sub(samples.start));
        self.run_within_stage(samples, monitor)
    }

    /// As [`Self::run`], within a stage that the caller has begun. Each sample advances that stage by one step.
    pub(crate) fn run_within_stage(
        &self,
        samples: Range<u64>,
        monitor: &Monitor,
    ) -> Result<SampleTally> {
        let count = samples.end.saturating_sub(samples.start);
        check_samples(count)?;
        // A chunk takes a fraction of a second, and there are enough chunks to share among threads.
        let chunk = ((1 << 30) / self.size.pow(3) as u64).min(count / 16).clamp(1, 1 << 14);
        let of_chunk = |index: usize| {
            let index = index as u64;
            let start = samples.start + index * chunk;
            let length = chunk.min(count - index * chunk);
            let (_, tally) = self.sieve(start..start + length, monitor)?;
            monitor.advance(length).map(|()| tally)
        };
        let empty = SampleTally { hits: 0, failures: vec![0; self.size] };
        parallel::sum(count.div_ceil(chunk) as usize, of_chunk, empty, |sum, tally| {
            sum.merge(&tally)
        })
    }

    /// The rows of the matrix with this number, scaled so that the distribution's values are coprime integers.
    pub fn matrix(&self, sample: u64) -> Vec<Vec<BigInt>> {
        let block = self.block(self.key(sample), self.size);
        block
            .chunks(self.size)
            .map(|row| row.iter().map(|&index| self.values[index].clone()).collect())
            .collect()
    }

    #[inline(always)]
    pub(super) fn key(&self, sample: u64) -> u64 {
        word(self.stream, sample)
    }

    pub(super) fn values(&self) -> &[BigInt] {
        &self.values
    }

    pub(super) fn choice(&self) -> &Choice {
        &self.choice
    }

    /// The matrix of `key` at any size, as indices of values.
    pub(super) fn block(&self, key: u64, size: usize) -> Vec<usize> {
        self.choice.block(key, size)
    }

    /// The keys of the samples that have the property, in the order of their numbers, and the tally of all.
    pub(super) fn sieve(
        &self,
        samples: Range<u64>,
        monitor: &Monitor,
    ) -> Result<(Vec<u64>, SampleTally)> {
        let mut keys: Vec<u64> = samples.clone().map(|sample| self.key(sample)).collect();
        let mut failures = vec![0; self.size + 1];
        // Samples that the lanes cannot settle, each with its first doubtful minor.
        let mut doubtful = Vec::new();
        let mut reached = 0;
        for size in self.stages() {
            let (zeros, faithful) = self.first_zeros(&keys, size);
            // Survivors move to the front without a branch, since such a branch could not be predicted. The others are
            // counted by their first zero; `failures[0]` takes the survivors, and is dropped below.
            let mut kept = 0;
            for (at, zero) in zeros.into_iter().map(usize::from).enumerate() {
                let key = keys[at];
                keys[kept] = key;
                kept += usize::from(zero == 0);
                if zero > faithful { doubtful.push((key, zero)) } else { failures[zero] += 1 }
            }
            keys.truncate(kept);
            reached = size;
        }
        if reached < self.size {
            let next = if self.property == Property::Invertible { self.size } else { reached + 1 };
            doubtful.extend(keys.drain(..).map(|key| (key, next)));
        }
        let test = ExactTest { values: &self.values, property: self.property, isa: self.isa };
        let settled = keys.len();
        for (key, suspect) in doubtful {
            match test.first_zero(|size| self.block(key, size), suspect..=self.size, monitor)? {
                Some(zero) => failures[zero] += 1,
                None => keys.push(key),
            }
        }
        if keys.len() > settled {
            // The doubtful samples that passed are out of order. Distinct numbers have distinct keys.
            keys.sort_unstable();
            let in_order = samples.map(|sample| self.key(sample));
            keys = in_order.filter(|key| keys.binary_search(key).is_ok()).collect();
        }
        let tally = SampleTally { hits: keys.len() as u64, failures: failures.split_off(1) };
        Ok((keys, tally))
    }

    /// The sizes of the sieve.
    fn stages(&self) -> impl Iterator<Item = usize> {
        let n = self.size;
        // A singular leading block says nothing of invertibility, so that is tested at the full size alone.
        let nested = self.property == Property::StronglyNonsingular;
        let early = [2, 4, 7, 12, 24].into_iter().filter(move |size| nested && 4 * size <= 3 * n);
        early.chain((n <= MAX_LANE_SIZE).then_some(n))
    }

    /// Each key's first zero residue, and the size up to which that is a true zero.
    fn first_zeros(&self, keys: &[u64], size: usize) -> (Vec<u8>, usize) {
        let Self { ref narrow, ref wide, ref choice, property, isa, .. } = *self;
        if size <= narrow.faithful {
            (isa.run(FirstZeros { field: narrow, choice, property, size, keys }), size)
        } else {
            (isa.run(FirstZeros { field: wide, choice, property, size, keys }), wide.faithful)
        }
    }
}

/// The limit of [`failure_ratio`] on `geometric:K` as K grows, by Theorem 1.3 of the paper.
pub const RATIO_LIMIT: f64 = 5.0 / 3.0;

/// (1 − P) / |ξ|∞, for an estimate of P under the distribution ξ.
pub fn failure_ratio(entries: &Distribution, estimate: Estimate) -> Estimate {
    let mass = entries.largest_mass().to_f64().unwrap_or(1.0);
    let ratio = |p: f64| (1.0 - p) / mass;
    Estimate { value: ratio(estimate.value), low: ratio(estimate.high), high: ratio(estimate.low) }
}
