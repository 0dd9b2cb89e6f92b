//! Counts the outcomes of samples, and turns them into an estimate with an interval.

use crate::{Error, Result};

/// The verdicts on some samples. The default is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SampleTally {
    pub(super) hits: u64,
    pub(super) failures: Vec<u64>,
}

impl SampleTally {
    /// The number of matrices drawn.
    pub fn samples(&self) -> u64 {
        self.hits + self.failures.iter().sum::<u64>()
    }

    /// The number that have the property.
    pub fn hits(&self) -> u64 {
        self.hits
    }

    /// At index k − 1, the number whose first vanishing leading minor is k×k. Invertibility fails only at k = n.
    pub fn failures(&self) -> &[u64] {
        &self.failures
    }

    /// The tally of the leading `n`×`n` blocks, which is what the same seed and samples give at that size. A larger `n`
    /// changes nothing. It has no meaning for invertibility, which a leading block need not share.
    pub fn truncated(&self, n: usize) -> Self {
        let (failures, later) = self.failures.split_at(n.min(self.failures.len()));
        Self { hits: self.hits + later.iter().sum::<u64>(), failures: failures.to_vec() }
    }

    /// The fraction of hits among the matrices that reached the last step, or `None` if none did.
    pub(crate) fn survival(&self) -> Option<Estimate> {
        let last_step = Self { hits: self.hits, failures: vec![*self.failures.last()?] };
        (last_step.samples() > 0).then(|| last_step.estimate())
    }

    /// Adds the verdicts on other samples of the same sampler.
    pub fn merge(&mut self, other: &Self) {
        self.hits += other.hits;
        self.failures.resize(self.failures.len().max(other.failures.len()), 0);
        self.failures.iter_mut().zip(&other.failures).for_each(|(sum, count)| *sum += count);
    }

    /// The fraction of hits, with the 95% interval of Clopper and Pearson. With no samples, that is 0 to 1.
    pub fn estimate(&self) -> Estimate {
        let hits = self.hits;
        let samples = self.samples();
        // The rarer outcome keeps more digits.
        let (low, high) = if hits <= samples / 2 {
            clopper_pearson(hits, samples)
        } else {
            let (low, high) = clopper_pearson(samples - hits, samples);
            (1.0 - high, 1.0 - low)
        };
        Estimate { value: hits as f64 / samples.max(1) as f64, low, high }
    }
}

/// An estimate with its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The estimate.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}

impl Estimate {
    /// The significant digits that are worth printing: two beyond those on which the ends of the interval agree.
    pub fn digits(&self) -> usize {
        ((self.high / (self.high - self.low)).log10() as usize).min(12) + 3
    }
}

/// Refuses more samples than one call takes.
pub(crate) fn check_samples(samples: u64) -> Result<()> {
    if samples > 10u64.pow(15) {
        Err(Error::Input("the limit is 10^15 samples".into()))
    } else {
        Ok(())
    }
}

/// The probabilities at which `hits` or more, and `hits` or fewer, have a chance of 2.5%.
fn clopper_pearson(hits: u64, samples: u64) -> (f64, f64) {
    if samples == 0 {
        return (0.0, 1.0);
    }
    let k = hits as f64;
    let n = samples as f64;
    // Each end lies within this many hits of the estimate, and is found by bisection.
    let reach = 3.0 * k.sqrt() + 5.0;
    let solve = |mut inside: f64, mut outside: f64, upper: bool| {
        for _ in 0..48 {
            let p = inside.midpoint(outside);
            let fewer = tail(samples - hits, hits, (1.0 - p) / p);
            let more = tail(hits, samples - hits, p / (1.0 - p));
            let chance = (1.0 + if upper { fewer } else { more }) / (1.0 + fewer + more);
            if chance > 0.025 { inside = p } else { outside = p }
        }
        outside
    };
    let low = if hits == 0 { 0.0 } else { solve(k / n, (k - reach).max(0.0) / n, false) };
    (low, solve(k / n, (k + reach).min(n) / n, true))
}

/// P(X > hits) / P(X = hits) for a binomial X with these odds.
fn tail(hits: u64, misses: u64, odds: f64) -> f64 {
    let mut term = 1.0;
    let mut sum = 0.0;
    for step in 0..misses {
        term *= (misses - step) as f64 / (hits + step + 1) as f64 * odds;
        sum += term;
        if term < sum * 1e-17 {
            break;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    fn estimate(hits: u64, samples: u64) -> Estimate {
        SampleTally { hits, failures: vec![samples - hits] }.estimate()
    }

    #[test]
    fn the_ends_have_their_closed_forms() {
        for samples in [1, 2, 10, 1000, 10u64.pow(12)] {
            let end = -(0.025f64.ln() / samples as f64).exp_m1();
            let none = estimate(0, samples);
            let all = estimate(samples, samples);
            assert!(none.low == 0.0 && (none.high / end - 1.0).abs() < 1e-9);
            assert!(all.high == 1.0 && (all.low - (1.0 - end)).abs() < 1e-9);
        }
    }

    #[test]
    fn the_middle_meets_the_tables_and_the_normal_law() {
        let few = estimate(5, 10);
        assert!((few.low - 0.187086).abs() < 1e-6 && (few.high - 0.812914).abs() < 1e-6);
        let many = estimate(100_000_000, 10_000_000_000);
        let half_width = 1.959964 * (0.01 * 0.99 / 1e10f64).sqrt();
        assert!(((many.high - many.low) / (2.0 * half_width) - 1.0).abs() < 1e-3);
    }
}
