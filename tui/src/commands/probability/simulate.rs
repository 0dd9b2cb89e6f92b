//! `simulate`: a Monte Carlo estimate.

use super::arguments;
use super::report::{self, Format, Table, significant};
use crate::options::Context;
use crate::{output, progress};
use pivotless::probability::{
    Bound, BoundOptions, Counts, Digits, Distribution, Probability, Property, Sampler, Size, Tally,
    bound, failure_ratio,
};
use pivotless::{Monitor, Result};
use serde_json::{Value, json};
use std::io::{self, Write};

#[derive(clap::Args)]
pub struct Args {
    /// The law of each entry: bernoulli:P, sign, geometric:K (uniform on 0, 1, 2, 4, … 2^K), uniform:A,B,… or
    /// weighted:A=W,B=W,…. Values may be fractions, decimals or powers such as 2^1000
    #[arg(long, value_name = "D")]
    dist: Distribution,
    /// The size of the matrices, up to 1000
    #[arg(long, value_parser = arguments::sampled_size::<1>)]
    n: usize,
    /// The number of matrices to draw
    #[arg(long, value_name = "S", default_value = "1e6", value_parser = arguments::positive)]
    samples: u64,
    /// The same seed gives the same result, on any machine and any number of threads
    #[arg(long, value_name = "X", default_value_t = 0)]
    seed: u64,
    /// Ask only that the determinant be non-zero
    #[arg(long)]
    invertible: bool,
    /// How to print the result; jsonl and csv list the failures at each leading minor
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let property =
            if self.invertible { Property::Invertible } else { Property::StronglyNonsingular };
        let sampler = Sampler::new(&self.dist, self.n, property, self.seed, context.isa)?;
        let tally =
            progress::monitored("sampling", |monitor| sampler.run(0..self.samples, monitor))?;
        let bounds = self.bounds()?;
        if self.format == Format::Text {
            return self.print(&tally, &bounds);
        }
        let estimate = tally.estimate();
        let failures = self
            .failures(&tally)
            .map(|(k, count, share)| json!({"k": k, "count": count.to_string(), "share": share}));
        let failures: Vec<Value> = failures.collect();
        let whole = json!({
            "dist": self.dist.to_string(),
            "n": self.n,
            "property": self.property(),
            "samples": self.samples.to_string(),
            "seed": self.seed.to_string(),
            "hits": tally.hits().to_string(),
            "estimate": estimate.value,
            "low": estimate.low,
            "high": estimate.high,
            "upper_bound": bounds.first().map(|bound| bound.upper.to_string()),
            "beside": bounds.get(1).map(|other| json!({"base": other.base, "upper_bound": other.upper.to_string()})),
            "ratio": (!self.invertible).then(|| failure_ratio(&self.dist, estimate).value),
            "failures": failures,
        });
        let table = Table::of(&failures, &[("k", "/k"), ("count", "/count"), ("share", "/share")]);
        report::for_programs(context, self.format, &whole, &failures, &table)
    }

    fn property(&self) -> &'static str {
        if self.invertible { "invertible" } else { "strongly non-singular" }
    }

    /// For Bernoulli entries: the paper's bound, and at p = 1/2 the one from a larger table.
    fn bounds(&self) -> Result<Vec<Bound>> {
        let Some(p) = self.dist.as_bernoulli().filter(|_| !self.invertible) else {
            return Ok(Vec::new());
        };
        let (n, mut options) = (Size::Finite(self.n as u64), BoundOptions::default());
        options.digits =
            if self.format == Format::Text { Digits::new(7)? } else { Digits::default() };
        let mut bounds = vec![bound(&p, n, &options, &Monitor::new())?];
        let largest = Counts::largest();
        if p == Probability::half() && largest.size().min(self.n) > bounds[0].base {
            options.base = Some(largest);
            bounds.push(bound(&p, n, &options, &Monitor::new())?);
        }
        Ok(bounds)
    }

    /// Each size of minor, with the number and the share of samples that first fail there.
    fn failures(&self, tally: &Tally) -> impl Iterator<Item = (usize, u64, f64)> {
        (1..)
            .zip(tally.failures())
            .map(|(k, &count)| (k, count, count as f64 / self.samples as f64))
    }

    fn print(&self, tally: &Tally, bounds: &[Bound]) -> anyhow::Result<()> {
        let (Self { dist, n, seed, .. }, mut out) = (self, io::stdout());
        let [hits, samples] = [tally.hits(), self.samples].map(output::grouped);
        writeln!(
            out,
            "{hits} of {samples} matrices are {} (n = {n}, {dist}, seed {seed})",
            self.property()
        )?;
        let estimate = tally.estimate();
        // Two digits beyond those on which the ends of the interval agree.
        let digits =
            ((estimate.high / (estimate.high - estimate.low)).log10() as usize + 3).min(17);
        let [value, low, high] =
            [estimate.value, estimate.low, estimate.high].map(|x| significant(x, digits));
        writeln!(out, "estimate      {value}\n95% interval  {low} to {high}")?;
        for Bound { upper, exact, base, .. } in bounds {
            match exact {
                Some(_) => writeln!(out, "exact value   {upper} (rounded up)")?,
                None => writeln!(out, "upper bound   {upper} (base {base})")?,
            }
        }
        if self.invertible || tally.hits() == self.samples {
            return Ok(());
        }
        writeln!(out)?;
        let failures = self.failures(tally).filter(|&(_, count, _)| count > 0);
        let rows = failures.map(|(k, count, share)| {
            vec![k.to_string(), output::grouped(count), significant(share, 4)]
        });
        Table::new(&["first zero minor", "matrices", "share"], rows).print()
    }
}
