//! Exact probabilities, bounds and samples.

use crate::call::Call;
use crate::number::Number;
use pivotless::number::Digits;
use pivotless::probability::{Counts, Distribution, Factor, Probability, Property, Size};
use pivotless::read::Entry;
use pivotless::report::probability::{
    BoundReport, BoundRequest, ExactValue, Outcome, Simulation, SimulationRequest,
};
use pivotless::tables::ByOnes;
use pivotless::{BigRational, BigUint, Result};
use pyo3::prelude::*;

/// The distribution of each entry.
#[derive(FromPyObject)]
pub enum DistributionArg {
    /// Values, each with its weight.
    Weighted {
        #[pyo3(item)]
        pairs: Vec<(Number, Number)>,
    },
    /// The probability of a 1, or text that names a distribution.
    Single(Number),
}

impl DistributionArg {
    pub fn distribution(self) -> Result<Distribution> {
        match self {
            Self::Single(Number(Entry::Text(text)))
                if text.trim().starts_with(char::is_alphabetic) =>
            {
                text.parse()
            }
            Self::Single(p) => Ok(Distribution::bernoulli(&chance_of_a_one(p)?)),
            Self::Weighted { pairs } => {
                let exact =
                    |(value, weight): (Number, Number)| Ok((value.exact()?, weight.exact()?));
                Distribution::weighted(pairs.into_iter().map(exact).collect::<Result<Vec<_>>>()?)
            }
        }
    }
}

pub fn chance_of_a_one(p: Number) -> Result<Probability> {
    match p.0 {
        Entry::Text(text) => text.parse(),
        _ => Probability::new(p.exact()?),
    }
}

/// The exact probability. `n` is text, since it may be `inf`.
#[pyfunction]
pub fn probability(call: Call<'_>, law: DistributionArg, n: String) -> PyResult<BigRational> {
    call.run(move |monitor| {
        Ok(ExactValue::of(&law.distribution()?, n.parse()?, None, monitor)?.value)
    })
}

/// The arguments of `bound`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct BoundArguments {
    p: Number,
    n: String,
    base: Option<usize>,
    /// A size, with the total of the user's own counts and perhaps their table by ones.
    table: Option<(usize, BigUint, Option<ByOnes>)>,
    refined: bool,
    chain: bool,
    best: bool,
    factors: bool,
    digits: u64,
}

/// The fields of a Python `Bound`. `None` stands for infinity in `n` and in the end of `t_p`.
#[derive(IntoPyObject)]
pub struct BoundFields {
    p: BigRational,
    n: Option<u64>,
    upper_bound: String,
    base: usize,
    refined: bool,
    exact: Option<BigRational>,
    t_p: Option<(u64, Option<u64>)>,
    cut_after: Option<u64>,
    chain: bool,
    max_digits: Option<u32>,
    /// The step, the ones, the value and the shortfall of each factor.
    factors: Vec<(u64, Option<usize>, String, String)>,
    text: String,
}

impl From<BoundReport> for BoundFields {
    fn from(report: BoundReport) -> Self {
        let finite = |size| match size {
            Size::Finite(n) => Some(n),
            Size::Infinite => None,
        };
        let factor = |factor: &Factor| {
            (factor.step, factor.ones, factor.value.to_string(), factor.shortfall.to_string())
        };
        Self {
            factors: report.bound.factors.iter().map(factor).collect(),
            text: report.to_string(),
            p: report.p.value().clone(),
            n: finite(report.n),
            upper_bound: report.bound.upper.to_string(),
            base: report.bound.base,
            refined: report.refined,
            exact: report.bound.exact,
            t_p: report.bound.t_p.map(|steps| (steps.first, finite(steps.last))),
            cut_after: report.bound.cut_after,
            chain: report.bound.chain,
            max_digits: report.bound.max_digits,
        }
    }
}

/// A proved upper bound.
#[pyfunction]
pub fn bound(call: Call<'_>, arguments: BoundArguments) -> PyResult<BoundFields> {
    call.run(move |monitor| {
        let mut request = BoundRequest::default();
        request.best = arguments.best;
        request.options.refined = arguments.refined;
        request.options.factors = arguments.factors;
        request.options.chain = arguments.chain;
        request.options.digits = Digits::new(arguments.digits.try_into().unwrap_or(u32::MAX))?;
        request.options.base = match arguments.table {
            Some((n, total, by_ones)) => Some(Counts::new(n, total, by_ones)?),
            None => arguments.base.map(Counts::built_in).transpose()?,
        };
        let p = chance_of_a_one(arguments.p)?;
        Ok(request.at(&p, arguments.n.parse()?, monitor)?.into())
    })
}

/// The arguments of `simulate`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SimulationArguments {
    law: DistributionArg,
    n: usize,
    samples: u64,
    seed: u64,
    invertible: bool,
    rare: bool,
}

/// The fields of a Python `Simulation`.
#[derive(IntoPyObject)]
pub struct SimulationFields {
    dist: String,
    hits: u64,
    estimate: f64,
    interval: Option<(f64, f64)>,
    log10_interval: Option<(f64, f64)>,
    log10_estimate: f64,
    failures: Vec<u64>,
    upper_bound: Option<String>,
    text: String,
}

impl From<&Simulation> for SimulationFields {
    fn from(found: &Simulation) -> Self {
        let (log10_estimate, failures) = match &found.outcome {
            Outcome::Plain(tally) => (found.value().log10(), tally.failures().to_vec()),
            Outcome::Rare(tally) => (tally.log10_value(), Vec::new()),
            _ => (found.value().log10(), Vec::new()),
        };
        Self {
            dist: found.request.entries.to_string(),
            hits: found.hits(),
            estimate: found.value(),
            interval: found.estimate().map(|estimate| (estimate.low, estimate.high)),
            log10_estimate,
            log10_interval: found.log_estimate().map(|estimate| (estimate.low, estimate.high)),
            failures,
            upper_bound: found.bounds.as_ref().map(|report| report.bound.upper.to_string()),
            text: found.to_string(),
        }
    }
}

/// A sampled estimate.
#[pyfunction]
pub fn simulate(call: Call<'_>, arguments: SimulationArguments) -> PyResult<SimulationFields> {
    let found = call.run(move |monitor| {
        let mut request = SimulationRequest::new(arguments.law.distribution()?, arguments.n);
        request.samples = arguments.samples;
        request.seed = arguments.seed;
        request.rare = arguments.rare;
        if arguments.invertible {
            request.property = Property::Invertible;
        }
        request.run(monitor)
    })?;
    if let Some(warning) = found.warning() {
        call.warn(&format!("{warning}; try more samples"))?;
    }
    Ok((&found).into())
}
