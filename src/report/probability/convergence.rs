//! Estimates that sharpen while somebody watches.

use super::simulation::{BOUND_DIGITS, Outcome, Simulation, SimulationRequest};
use super::steps::Step;
use super::theorem::Curve;
use crate::probability::{
    Bound, Distribution, Estimate, Probability, Property, SampleTally, Sampler,
};
use crate::simd::Isa;
use crate::{Monitor, Result};
use std::time::{Duration, Instant};

/// The history keeps an estimate once the samples have grown by one part in so many.
const HISTORY_SPACING: u64 = 30;

/// [`SimulationRequest::sharpen`] begins with so many samples.
const FIRST_SAMPLES: u64 = 10_000;

/// It begins no further round after one that took this long.
const MAX_ROUND_TIME: Duration = Duration::from_secs(20);

/// An interval whose ends are within this ratio, ±0.5%, needs no more samples.
const SHARP_RATIO: f64 = 1.01;

/// Where direct sampling finds fewer matrices than this, sampling for rare events takes over.
const MIN_HITS: u64 = 20;

/// The samples at each p of [`estimates_over_p`].
const SAMPLES_ON_A_CURVE: u64 = 20_000;

/// A second try for an interval takes so many times the samples.
const SECOND_TRY: u64 = 5;

/// Direct sampling in batches, with the estimate after each.
#[derive(Clone, Debug)]
pub struct Convergence {
    request: SimulationRequest,
    sampler: Sampler,
    tally: SampleTally,
    history: Vec<(u64, Estimate)>,
    bound: Option<Bound>,
}

impl Convergence {
    /// Nothing is drawn yet. The request's `samples` and `rare` are not used.
    pub fn new(request: &SimulationRequest, monitor: &Monitor) -> Result<Self> {
        let sampler = request.sampler()?;
        // The second bound comes from a larger table, where there is one.
        let mut bound =
            request.bounds(monitor)?.map(|report| report.beside.unwrap_or(report.bound));
        if let Some(bound) = &mut bound {
            bound.upper = bound.upper.rounded_up(BOUND_DIGITS);
        }
        let request = request.clone();
        Ok(Self { request, sampler, tally: SampleTally::default(), history: Vec::new(), bound })
    }

    /// Draws until there are `samples` in all. The result is that of one run of so many.
    pub fn draw_until(&mut self, samples: u64, monitor: &Monitor) -> Result<()> {
        self.tally.merge(&self.sampler.run(self.tally.samples()..samples, monitor)?);
        if let [.., (before, _), (last, _)] = self.history[..]
            && last < before + before / HISTORY_SPACING
        {
            self.history.pop();
        }
        self.history.push((self.tally.samples(), self.tally.estimate()));
        Ok(())
    }

    /// The verdicts so far.
    pub fn tally(&self) -> &SampleTally {
        &self.tally
    }

    /// The estimate after so many samples. The last is that of the whole tally.
    pub fn history(&self) -> &[(u64, Estimate)] {
        &self.history
    }

    /// For each step: the sampled chance of surviving it, the ends of its interval, and the exact chance from stored
    /// tables. What is unknown is empty.
    pub fn survival(&self) -> Vec<[String; 4]> {
        if self.tally.samples() == 0 {
            return Vec::new();
        }
        let outcome = Outcome::Plain(self.tally.clone());
        let found = Simulation { request: self.request.clone(), outcome, bounds: None };
        found.steps().iter().map(Step::cells).collect()
    }

    /// For Bernoulli entries, the bound from the largest table, to seven digits.
    pub fn bound(&self) -> Option<&Bound> {
        self.bound.as_ref()
    }
}

impl SimulationRequest {
    /// Runs from scratch with twice the samples each time, and gives each result but the last to `show`. It ends at
    /// ±0.5%, or after a round of 20 seconds. It chooses `samples` and `rare` by itself, and each result says how.
    pub fn sharpen(
        &self,
        monitor: &Monitor,
        mut show: impl FnMut(Simulation),
    ) -> Result<Simulation> {
        let mut start = Instant::now();
        let mut found =
            Self { samples: FIRST_SAMPLES, ..self.clone() }.run_plain_or_rare(monitor)?;
        while !is_sharp(&found) && start.elapsed() < MAX_ROUND_TIME {
            let next = Self { samples: 2 * found.request.samples, ..found.request.clone() };
            show(found);
            start = Instant::now();
            found = next.run(monitor)?;
        }
        Ok(found)
    }

    fn run_plain_or_rare(&self, monitor: &Monitor) -> Result<Simulation> {
        let plain = Self { rare: false, ..self.clone() }.run(monitor)?;
        if plain.hits() >= MIN_HITS
            || self.property != Property::StronglyNonsingular
            || is_sharp(&plain)
        {
            return Ok(plain);
        }
        Self { rare: true, ..self.clone() }.run(monitor)
    }
}

impl Simulation {
    /// This result; or if too few populations survived for an interval, that of five times the samples.
    pub(crate) fn or_second_try(self, monitor: &Monitor) -> Result<Self> {
        if self.log_estimate().is_some() {
            return Ok(self);
        }
        SimulationRequest { samples: SECOND_TRY * self.request.samples, ..self.request }
            .run(monitor)
    }
}

/// Entries with only one value leave nothing to chance, so that more samples would tell nothing.
fn is_sharp(found: &Simulation) -> bool {
    found.request.entries.values.len() == 1
        || found.log_estimate().is_some_and(|at| at.high - at.low < SHARP_RATIO.log10())
}

/// Quick estimates of N_n(p) at p = 0.05, 0.10, … 0.95, in the tails by sampling for rare events. `show` is given the
/// curve so far. A p at which too few populations survive is left out.
pub fn estimates_over_p(
    n: usize,
    isa: Isa,
    monitor: &Monitor,
    mut show: impl FnMut(&Curve),
) -> Result<Curve> {
    let mut curve = Curve::new();
    monitor.begin(19);
    for twentieths in 1..20 {
        let p = Probability::fraction(twentieths, 20)?;
        let usual = SimulationRequest::new(Distribution::bernoulli(&p), n);
        let request = SimulationRequest { samples: SAMPLES_ON_A_CURVE, isa: Some(isa), ..usual };
        let sample = |part: &Monitor| request.run_plain_or_rare(part)?.or_second_try(part);
        let estimate = monitor.run_part(1, sample)?.log_estimate();
        curve.extend(estimate.map(|estimate| (p.to_f64(), estimate.value)));
        show(&curve);
    }
    Ok(curve)
}
