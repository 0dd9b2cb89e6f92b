//! A sampled estimate, plain or for rare events, beside what is proved.

use super::bound::{BoundReport, BoundRequest};
use super::steps::Step;
use crate::number::{Digits, grouped, power_of_ten, significant};
use crate::probability::{
    Distribution, Estimate, LogEstimate, Property, RareSampler, RareTally, SampleTally, Sampler,
    Size, failure_ratio,
};
use crate::report::Table;
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use serde_json::{Value, json};
use std::fmt;

/// The digits of a bound beside an estimate, in text.
pub(super) const BOUND_DIGITS: Digits = Digits::constant(7);

/// What to sample.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SimulationRequest {
    /// The distribution of each entry.
    pub entries: Distribution,
    /// The size of the matrices, from 1 to 1,000.
    pub n: usize,
    /// The matrices to draw; for rare events, those of all populations together.
    pub samples: u64,
    /// The same seed gives the same result, on any number of threads.
    pub seed: u64,
    /// What is asked of each matrix.
    pub property: Property,
    /// Samples with a [`RareSampler`], which takes only [`Property::StronglyNonsingular`].
    pub rare: bool,
    /// The code path, in place of that of [`Isa::from_env`]. It does not change the result.
    pub isa: Option<Isa>,
}

/// What either kind of sampling found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// Independent matrices.
    Plain(SampleTally),
    /// Independent populations.
    Rare(RareTally),
}

/// An estimate of the probability of a property.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulation {
    /// What was sampled.
    pub request: SimulationRequest,
    /// What was found.
    pub outcome: Outcome,
    /// For strong non-singularity and Bernoulli entries, the proved bound or the exact value.
    pub bounds: Option<BoundReport>,
}

/// An estimate to the digits that its interval warrants, however small it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrintedEstimate {
    /// The estimate.
    pub value: String,
    /// The ends of the 95% interval, if there is one.
    pub interval: Option<[String; 2]>,
}

impl SimulationRequest {
    /// The number of samples, unless another is asked for.
    pub const DEFAULT_SAMPLES: u64 = 1_000_000;

    /// Direct sampling for strong non-singularity, from seed 0.
    pub fn new(entries: Distribution, n: usize) -> Self {
        let property = Property::StronglyNonsingular;
        Self {
            entries,
            n,
            samples: Self::DEFAULT_SAMPLES,
            seed: 0,
            property,
            rare: false,
            isa: None,
        }
    }

    /// Samples, on all threads.
    pub fn run(&self, monitor: &Monitor) -> Result<Simulation> {
        let outcome = self.sample(monitor)?;
        self.report(outcome, monitor)
    }

    pub(super) fn sample(&self, monitor: &Monitor) -> Result<Outcome> {
        if self.samples == 0 {
            return Err(Error::Input("an estimate needs at least 1 sample".into()));
        }
        match (self.rare, self.property) {
            (false, _) => Ok(Outcome::Plain(self.sampler()?.run(0..self.samples, monitor)?)),
            (true, Property::StronglyNonsingular) => {
                let sampler = RareSampler::new(&self.entries, self.n, self.seed, self.isa()?)?;
                Ok(Outcome::Rare(sampler.run(self.samples, monitor)?))
            }
            (true, _) => Err(Error::Input(
                "rare events are sampled one leading minor at a time, which cannot test invertibility".into(),
            )),
        }
    }

    pub(super) fn report(&self, outcome: Outcome, monitor: &Monitor) -> Result<Simulation> {
        Ok(Simulation { request: self.clone(), outcome, bounds: self.bounds(monitor)? })
    }

    pub(super) fn sampler(&self) -> Result<Sampler> {
        Sampler::new(&self.entries, self.n, self.property, self.seed, self.isa()?)
    }

    pub(super) fn bounds(&self, monitor: &Monitor) -> Result<Option<BoundReport>> {
        let p =
            self.entries.as_bernoulli().filter(|_| self.property == Property::StronglyNonsingular);
        let n = Size::Finite(self.n as u64);
        p.map(|p| BoundRequest::default().at(&p, n, &monitor.part())).transpose()
    }

    fn isa(&self) -> Result<Isa> {
        self.isa.map_or_else(Isa::from_env, Ok)
    }
}

impl Outcome {
    /// What a sampling for strong non-singularity finds at the smaller size `n`.
    pub(super) fn truncated(&self, n: usize) -> Self {
        match self {
            Self::Plain(tally) => Self::Plain(tally.truncated(n)),
            Self::Rare(tally) => Self::Rare(tally.truncated(n)),
        }
    }

    fn log_estimate(&self) -> Option<LogEstimate> {
        match self {
            Self::Plain(tally) => {
                let Estimate { value, low, high } = tally.estimate();
                Some(LogEstimate { value: value.log10(), low: low.log10(), high: high.log10() })
            }
            Self::Rare(tally) => tally.estimate(),
        }
    }

    pub(super) fn printed(&self) -> PrintedEstimate {
        let tally = match self {
            Self::Plain(tally) => return tally.estimate().into(),
            Self::Rare(tally) => tally,
        };
        let estimate = tally.estimate();
        let print = |log| power_of_ten(log, estimate.map_or(2, LogEstimate::digits));
        PrintedEstimate {
            value: print(tally.log10_value()),
            interval: estimate.map(|estimate| [estimate.low, estimate.high].map(print)),
        }
    }

    /// The estimate, and the two ends of its interval.
    pub(super) fn estimate_json(&self) -> [Value; 3] {
        match self {
            Self::Plain(tally) => {
                let Estimate { value, low, high } = tally.estimate();
                [value, low, high].map(Value::from)
            }
            Self::Rare(tally) => {
                let interval = tally.estimate();
                [Some(tally.log10_value()), interval.map(|at| at.low), interval.map(|at| at.high)]
                    .map(|log| log.map(json_from_log10).unwrap_or_default())
            }
        }
    }
}

impl Simulation {
    /// The estimate. It underflows below about 1e-308, where [`Self::log_estimate`] does not.
    pub fn value(&self) -> f64 {
        match &self.outcome {
            Outcome::Plain(tally) => tally.estimate().value,
            Outcome::Rare(tally) => 10f64.powf(tally.log10_value()),
        }
    }

    /// The estimate with its interval. Only rare events can lack one, and [`Self::warning`] then says why.
    pub fn estimate(&self) -> Option<Estimate> {
        match &self.outcome {
            Outcome::Plain(tally) => Some(tally.estimate()),
            Outcome::Rare(tally) => tally.estimate().map(LogEstimate::to_estimate),
        }
    }

    /// [`Self::estimate`], as decimal logarithms.
    pub fn log_estimate(&self) -> Option<LogEstimate> {
        self.outcome.log_estimate()
    }

    /// At index k − 1, what [`Self::log_estimate`] gives at size k with the same seed and samples, for k = 1 to n.
    /// A sampling for invertibility has an estimate only at size n.
    pub fn log_estimates(&self) -> Vec<Option<LogEstimate>> {
        let n = self.request.n;
        let is_known = |k| k == n || self.request.property == Property::StronglyNonsingular;
        (1..=n).map(|k| is_known(k).then(|| self.outcome.truncated(k).log_estimate())?).collect()
    }

    /// The number of n×n matrices that were found to have the property.
    pub fn hits(&self) -> u64 {
        match &self.outcome {
            Outcome::Plain(tally) => tally.hits(),
            Outcome::Rare(tally) => tally.hits(),
        }
    }

    /// Why there is no interval, if there is none.
    pub fn warning(&self) -> Option<String> {
        let Outcome::Rare(tally) = &self.outcome else { return None };
        let [surviving, all] = [tally.surviving(), tally.populations()].map(grouped);
        let worth = tally.effective_populations().floor();
        match tally.estimate() {
            Some(_) => None,
            None if tally.surviving() == 0 => {
                Some(format!("none of the {all} populations survived, so there is no interval"))
            }
            None => Some(format!(
                "too few populations survived for an interval: {surviving} of {all}, with the worth of {worth} \
                 equal ones. The estimate may be far off"
            )),
        }
    }

    /// The estimate and its interval, for people.
    #[doc(hidden)]
    pub fn printed(&self) -> PrintedEstimate {
        self.outcome.printed()
    }

    /// The report as a JSON object.
    pub fn json(&self) -> Value {
        self.json_with(&self.steps())
    }

    /// [`Self::json`], for a caller that already has the steps.
    pub(super) fn json_with(&self, steps: &[Step]) -> Value {
        let mut object = self.summary_json();
        object["failures"] = self.failures_json().into();
        object["steps"] = steps.iter().map(Step::json).collect();
        let has_exact = steps.iter().any(Step::has_exact);
        object["exact_survival_from"] = has_exact.then_some("stored tables").into();
        object
    }

    /// [`Self::json`] without its lists.
    pub(super) fn summary_json(&self) -> Value {
        let SimulationRequest { entries, n, samples, seed, property, .. } = &self.request;
        let [value, low, high] = self.outcome.estimate_json();
        let estimate = self.estimate().filter(|_| *property == Property::StronglyNonsingular);
        let mut object = json!({
            "dist": entries.to_string(),
            "p": entries.as_bernoulli().map(|p| p.to_string()),
            "n": n,
            "property": property.to_string(),
            "samples": samples.to_string(),
            "seed": seed.to_string(),
            "hits": self.hits().to_string(),
            "estimate": value,
            "low": low,
            "high": high,
            "upper_bound": self.bounds.as_ref().map(|report| report.bound.upper.to_string()),
            "beside": self.bounds.as_ref().and_then(BoundReport::beside_json),
            "ratio": estimate.map(|estimate| failure_ratio(entries, estimate).value),
        });
        if let Outcome::Rare(tally) = &self.outcome {
            object["rare"] = true.into();
            object["populations"] = tally.populations().into();
            object["surviving_populations"] = tally.surviving().into();
            object["warning"] = self.warning().into();
        }
        object
    }

    /// For each size k: the matrices that first failed there, and the estimated probability of that.
    pub fn failures_json(&self) -> Vec<Value> {
        let row = |k: usize, count: u64, share: Value| json!({"k": k, "count": count.to_string(), "share": share});
        match &self.outcome {
            Outcome::Plain(tally) => {
                let counts = (1..).zip(tally.failures());
                counts.map(|(k, &count)| row(k, count, self.share(count).into())).collect()
            }
            Outcome::Rare(tally) => {
                let failures = (1..).zip(tally.failures());
                failures.map(|(k, (count, log))| row(k, count, json_from_log10(log))).collect()
            }
        }
    }

    fn share(&self, count: u64) -> f64 {
        count as f64 / self.request.samples as f64
    }

    fn failure_table(&self, tally: &SampleTally) -> Table {
        let failures = (1..).zip(tally.failures()).filter(|&(_, &count)| count > 0);
        let rows = failures.map(|(k, &count): (usize, _)| {
            vec![k.to_string(), grouped(count), significant(self.share(count), 4)]
        });
        Table::new(&["first zero minor", "matrices", "share"], rows)
    }
}

/// A JSON number; or a string, where a reader's double would turn it into 0.
pub(super) fn json_from_log10(log: f64) -> Value {
    if log.is_finite() && log < -300.0 {
        power_of_ten(log, 10).into()
    } else {
        10f64.powf(log).into()
    }
}

impl From<Estimate> for PrintedEstimate {
    fn from(estimate: Estimate) -> Self {
        let print = |x| significant(x, estimate.digits());
        Self {
            value: print(estimate.value),
            interval: Some([estimate.low, estimate.high].map(print)),
        }
    }
}

/// A few lines, for direct sampling the table of failures, and the chance of surviving each step.
impl fmt::Display for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SimulationRequest { entries, n, samples, seed, property, .. } = &self.request;
        match &self.outcome {
            Outcome::Plain(tally) => write!(
                f,
                "{} of {} matrices are {property}",
                grouped(tally.hits()),
                grouped(samples)
            )?,
            Outcome::Rare(tally) => {
                let [surviving, all, samples] =
                    [tally.surviving(), tally.populations(), *samples].map(grouped);
                write!(
                    f,
                    "{surviving} of {all} populations survived, of {samples} matrices in all"
                )?
            }
        }
        writeln!(f, " (n = {n}, {entries}, seed {seed})")?;
        let PrintedEstimate { value, interval } = self.printed();
        writeln!(f, "estimate      {value}")?;
        match interval {
            Some([low, high]) => writeln!(f, "95% interval  {low} to {high}")?,
            None => writeln!(f, "95% interval  none: too few populations survived")?,
        }
        for bound in
            self.bounds.iter().flat_map(|report| [&report.bound].into_iter().chain(&report.beside))
        {
            let upper = bound.upper.rounded_up(BOUND_DIGITS);
            match bound.exact {
                Some(_) => writeln!(f, "exact value   {upper} (rounded up)")?,
                None => writeln!(f, "upper bound   {upper} (base {})", bound.base)?,
            }
        }
        if let Outcome::Plain(tally) = &self.outcome
            && *property != Property::Invertible
            && tally.hits() < *samples
        {
            write!(f, "\n{}", self.failure_table(tally))?;
        }
        self.write_steps(f)
    }
}
