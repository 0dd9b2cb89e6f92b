//! What the library is asked for.

use crate::explorer::job::Feed;
use pivotless::probability::{
    Bound, BoundOptions, Counts, Decimal, Digits, Distribution, Estimate, Probability, Property,
    Sampler, Size, bound, exact,
};
use pivotless::simd::Isa;
use pivotless::tables::Tables;
use pivotless::{Monitor, Result};
use rayon::prelude::*;

pub const PAPER_BASE: usize = 9;

const MAX_SAMPLED: u64 = 1000;

/// The digits of the factors and of the curves.
const FEW_DIGITS: u32 = 6;

/// Each p with the decimal logarithm of its value.
pub type Curve = Vec<(f64, f64)>;

/// A form of the theorem, for one size.
#[derive(Clone, Copy, PartialEq)]
pub struct Theorem {
    pub n: Size,
    pub base: usize,
    pub refined: bool,
}

pub struct Point {
    pub bound: Bound,
    /// N_n(p) itself, if a table reaches n.
    pub exact: Option<Decimal>,
    /// Each step, with its least and its greatest factor over the ones of the base matrix.
    pub factors: Vec<(u64, [Decimal; 2])>,
}

impl Theorem {
    fn options(self, digits: Digits) -> Result<BoundOptions> {
        let mut options = BoundOptions::default();
        (options.base, options.refined, options.digits) =
            (Some(Counts::built_in(self.base)?), self.refined, digits);
        Ok(options)
    }

    pub fn flags(self) -> String {
        let mut flags = format!("--n {}", self.n);
        flags.extend((self.base != PAPER_BASE).then(|| format!(" --base {}", self.base)));
        flags.extend(self.refined.then_some(" --refined"));
        flags
    }

    /// The largest table may hold only a total, which serves at p = 1/2 alone.
    pub fn for_every_p(self) -> Self {
        Self { base: self.base.min(largest_by_ones()), ..self }
    }

    pub fn exact_size(self) -> usize {
        match self.n {
            Size::Finite(n) => n.min(largest_by_ones() as u64) as usize,
            Size::Infinite => largest_by_ones(),
        }
    }

    pub fn sampled_size(self) -> Option<usize> {
        if let Size::Finite(n @ ..=MAX_SAMPLED) = self.n { Some(n as usize) } else { None }
    }

    pub fn at(self, p: &Probability, monitor: &Monitor) -> Result<Point> {
        let mut options = self.options(Digits::new(FEW_DIGITS)?)?;
        options.factors = true;
        let all = bound(p, self.n, &options, monitor)?.factors;
        let factors = all.chunk_by(|a, b| a.step == b.step).filter_map(|step| {
            let values = || step.iter().map(|factor| &factor.value);
            let order = |a: &&Decimal, b: &&Decimal| log10(a).total_cmp(&log10(b));
            Some((step[0].step, [values().min_by(order)?.clone(), values().max_by(order)?.clone()]))
        });
        Ok(Point {
            bound: bound(p, self.n, &self.options(Digits::default())?, monitor)?,
            exact: exact(p, self.n).ok().map(|value| Decimal::nearest(&value, Digits::default())),
            factors: factors.collect(),
        })
    }

    pub fn curve(self, monitor: &Monitor) -> Result<Curve> {
        let options = self.options(Digits::new(FEW_DIGITS)?)?;
        over_p(monitor, |p| Ok(bound(p, self.n, &options, &monitor.part())?.upper))
    }
}

pub fn exact_curve(n: usize, monitor: &Monitor) -> Result<Curve> {
    let counts = Counts::built_in(n)?;
    over_p(monitor, |p| Ok(Decimal::nearest(&counts.probability(p)?, Digits::new(FEW_DIGITS)?)))
}

fn over_p(
    monitor: &Monitor,
    value: impl Fn(&Probability) -> Result<Decimal> + Sync,
) -> Result<Curve> {
    monitor.begin(101);
    let point = |hundredths| {
        let p = Probability::fraction(hundredths, 100)?;
        monitor.advance(1)?;
        Ok((p.to_f64(), log10(&value(&p)?)))
    };
    (0..=100).into_par_iter().map(point).collect()
}

fn largest_by_ones() -> usize {
    let largest = Counts::largest().size();
    (1..=largest).rfind(|&n| Tables::counted().by_ones(n).is_some()).unwrap_or(1)
}

/// It holds where a double would underflow. The logarithm of 0 is −∞.
pub fn log10(value: &Decimal) -> f64 {
    let text = value.to_string();
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    mantissa.parse().map_or(f64::NAN, f64::log10) + exponent.parse().unwrap_or(f64::NAN)
}

/// The matrices drawn at each p: fewer, the more each costs.
pub fn samples(n: usize) -> u64 {
    match n {
        ..=48 => 50_000,
        49..=200 => 5_000,
        _ => 1_000,
    }
}

/// Estimates at p = 0.05, 0.10, … 0.95, each shown as it comes.
pub fn sample(
    n: usize,
    isa: Isa,
    feed: &Feed<Vec<(f64, Estimate)>>,
) -> anyhow::Result<Vec<(f64, Estimate)>> {
    let mut estimates = Vec::new();
    feed.monitor.begin(19);
    for twentieths in 1..20 {
        let p = Probability::fraction(twentieths, 20)?;
        let sampler =
            Sampler::new(&Distribution::bernoulli(&p), n, Property::StronglyNonsingular, 0, isa)?;
        estimates.push((p.to_f64(), sampler.run(0..samples(n), &feed.monitor.part())?.estimate()));
        feed.monitor.advance(1)?;
        feed.show(estimates.clone());
    }
    Ok(estimates)
}
