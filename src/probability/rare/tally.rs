//! Adds up the results of independent populations, and turns them into an estimate with an interval.

use crate::probability::Estimate;
use std::f64::consts::LN_10;

/// An interval needs an effective number of populations that is at least this, and at least half of their true number.
const MIN_POPULATIONS: f64 = 50.0;

/// The point that a standard normal variable exceeds with probability 2.5%.
const NORMAL_QUANTILE: f64 = 1.959_964;

/// An event that is expected this many times is missed with probability 2.5%.
const UNSEEN_EVENTS: f64 = 3.69;

/// A sum of positive numbers of any size, which are given by their natural logarithms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LogSum {
    /// The logarithm of the greatest term.
    log_unit: f64,
    units: f64,
}

impl Default for LogSum {
    fn default() -> Self {
        Self { log_unit: f64::NEG_INFINITY, units: 0.0 }
    }
}

impl LogSum {
    pub fn add(&mut self, log: f64) {
        if log > self.log_unit {
            self.units = self.units * (self.log_unit - log).exp() + 1.0;
            self.log_unit = log;
        } else if log > f64::NEG_INFINITY {
            self.units += (log - self.log_unit).exp();
        }
    }

    /// The logarithm of the sum: −∞ if it is empty.
    pub fn log(&self) -> f64 {
        self.log_unit + self.units.ln()
    }
}

/// An estimate with its 95% interval, as decimal logarithms, since a probability can be below the least double.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LogEstimate {
    /// log₁₀ of the estimate.
    pub value: f64,
    /// log₁₀ of the lower end of the interval.
    pub low: f64,
    /// log₁₀ of the upper end of the interval.
    pub high: f64,
}

impl LogEstimate {
    /// The numbers themselves. They underflow below about 1e-308.
    pub fn to_estimate(self) -> Estimate {
        let [value, low, high] = [self.value, self.low, self.high].map(|log| 10f64.powf(log));
        Estimate { value, low, high }
    }

    /// As [`Estimate::digits`].
    pub fn digits(self) -> usize {
        Self { value: self.value - self.high, low: self.low - self.high, high: 0.0 }
            .to_estimate()
            .digits()
    }
}

/// The results of independent populations.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RareTally {
    samples: u64,
    populations: u64,
    /// At index k − 1, the step that bordered the matrices to size k.
    steps: Vec<StepTally>,
}

/// What the populations found at one size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct StepTally {
    /// The populations that reached this size.
    surviving: u64,
    hits: u64,
    failures: u64,
    /// The sum, over the populations, of the matrices drawn in the step that drew the fewest, up to this one.
    fewest_drawn: u64,
    /// The populations' estimates of the probability at this size.
    estimates: LogSum,
    squared_estimates: LogSum,
    /// Their estimates of the probability that the first zero minor has this size.
    failure_estimates: LogSum,
}

impl RareTally {
    /// The matrices that the populations began with.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// The number of populations.
    pub fn populations(&self) -> u64 {
        self.populations
    }

    /// The number of populations that reached size n.
    pub fn surviving(&self) -> u64 {
        self.last_step().surviving
    }

    /// The effective number of populations, which is how many equal ones would be worth as much: (Σ estimates)² / Σ
    /// estimates².
    pub fn effective_populations(&self) -> f64 {
        let last = self.last_step();
        match last.surviving {
            0 => 0.0,
            _ => (2.0 * last.estimates.log() - last.squared_estimates.log()).exp(),
        }
    }

    /// The number of strongly non-singular n×n matrices found. It is not the estimate times the samples.
    pub fn hits(&self) -> u64 {
        self.last_step().hits
    }

    /// For k = 1 to n: the matrices drawn that failed at size k, and log₁₀ of the estimated probability that the first
    /// zero minor is k×k.
    pub fn failures(&self) -> impl Iterator<Item = (u64, f64)> {
        self.steps.iter().map(|step| (step.failures, self.log10_mean(&step.failure_estimates)))
    }

    /// The tally that the same seed and samples give at the smaller size `n`. A larger `n` changes nothing.
    pub fn truncated(&self, n: usize) -> Self {
        Self { steps: self.steps.iter().take(n).copied().collect(), ..*self }
    }

    /// log₁₀ of the estimated chance of surviving the last step, or `None` if no matrix reached that step.
    ///
    /// It is the survivors' part of the weight that was drawn in the step. Unlike the ratio of the estimates at two
    /// sizes, it cannot exceed 1.
    pub(crate) fn log10_survival(&self) -> Option<f64> {
        let last = self.last_step();
        let mut drawn = last.estimates;
        drawn.add(last.failure_estimates.log());
        (last.hits + last.failures > 0).then(|| (last.estimates.log() - drawn.log()) / LN_10)
    }

    /// log₁₀ of the populations' mean, which is unbiased but may be far off where [`Self::estimate`] gives nothing.
    pub fn log10_value(&self) -> f64 {
        self.log10_mean(&self.last_step().estimates)
    }

    /// The mean with its 95% interval, or `None` if too few populations survive or carry weight for one to be trusted.
    pub fn estimate(&self) -> Option<LogEstimate> {
        let populations = self.populations as f64;
        let effective = self.effective_populations();
        if effective < MIN_POPULATIONS.max(populations / 2.0) {
            return None;
        }
        let freedom = populations - 1.0;
        let relative_error = ((populations / effective - 1.0).max(0.0) / freedom).sqrt();
        // This is Student's quantile, to the first order in 1 / freedom.
        let quantile =
            NORMAL_QUANTILE + (NORMAL_QUANTILE.powi(3) + NORMAL_QUANTILE) / (4.0 * freedom);
        // Populations can agree merely because none has met a rare failure.
        let unseen = UNSEEN_EVENTS / self.last_step().fewest_drawn as f64;
        let reach = (quantile * relative_error + unseen) / LN_10;
        let value = self.log10_value();
        Some(LogEstimate { value, low: value - reach, high: (value + reach).min(0.0) })
    }

    /// Weights can carry a mean past 1, where no probability is.
    fn log10_mean(&self, sum: &LogSum) -> f64 {
        ((sum.log() - (self.populations.max(1) as f64).ln()) / LN_10).min(0.0)
    }

    fn last_step(&self) -> StepTally {
        self.steps.last().copied().unwrap_or_default()
    }

    pub(super) fn empty(n: usize) -> Self {
        Self { steps: vec![StepTally::default(); n], ..Self::default() }
    }

    /// The tally of a population that has yet to take its first step.
    pub(super) fn one_population(n: usize, members: usize) -> Self {
        let samples = members as u64;
        let step = StepTally { fewest_drawn: samples, ..StepTally::default() };
        Self { samples, populations: 1, steps: vec![step; n] }
    }

    /// Records the bordering of one population's k×k matrices.
    pub(super) fn record_step(
        &mut self,
        k: usize,
        drawn: usize,
        survivors: usize,
        log_failed: f64,
    ) {
        for step in &mut self.steps[k..] {
            step.fewest_drawn = step.fewest_drawn.min(drawn as u64);
        }
        let step = &mut self.steps[k];
        step.hits = survivors as u64;
        step.failures = (drawn - survivors) as u64;
        step.failure_estimates.add(log_failed);
    }

    /// Records that one population has survived the bordering of its k×k matrices.
    pub(super) fn record_estimate(&mut self, k: usize, log_estimate: f64) {
        let step = &mut self.steps[k];
        step.surviving = 1;
        step.estimates.add(log_estimate);
        step.squared_estimates.add(2.0 * log_estimate);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.samples += other.samples;
        self.populations += other.populations;
        for (sum, part) in self.steps.iter_mut().zip(&other.steps) {
            sum.surviving += part.surviving;
            sum.hits += part.hits;
            sum.failures += part.failures;
            sum.fewest_drawn += part.fewest_drawn;
            sum.estimates.add(part.estimates.log());
            sum.squared_estimates.add(part.squared_estimates.log());
            sum.failure_estimates.add(part.failure_estimates.log());
        }
    }
}
