//! `growth`: quantiles of the growth factor against n.

use super::arguments::{self, List};
use super::report::{self, Format, Table, significant};
use crate::options::Context;
use crate::{output, progress};
use pivotless::Result;
use pivotless::probability::{
    CONJECTURED_EXPONENT, Entries, Estimate, Growth, GrowthOptions, PROVED_EXPONENT, fit_exponent,
    growth,
};
use serde_json::{Map, Value, json};
use std::io::{self, Write};

const QUANTILES: [(&str, f64); 7] = [
    ("min", 0.0),
    ("q10", 0.1),
    ("q25", 0.25),
    ("median", 0.5),
    ("q75", 0.75),
    ("q90", 0.9),
    ("max", 1.0),
];

#[derive(clap::Args)]
pub struct Args {
    /// The law of each entry: gaussian, or any that `simulate` takes
    #[arg(long, value_name = "D")]
    dist: Entries,
    /// The sizes, from 2 to 1000: a list 10,100,1000 or a range 10..100:10
    #[arg(long, value_name = "N,N,…", value_parser = arguments::growth_sizes)]
    n: List<usize>,
    /// The number of matrices to draw at each size. Only about 1% of large 0/1 matrices have an LU factorization
    /// [default: 1000, or 1e7 with --factored]
    #[arg(long, value_name = "S", value_parser = arguments::positive)]
    samples: Option<u64>,
    /// At each size, stop drawing once F matrices have an LU factorization
    #[arg(long, value_name = "F", value_parser = arguments::positive)]
    factored: Option<u64>,
    /// The same seed gives the same result on any number of threads
    #[arg(long, value_name = "X", default_value_t = 0)]
    seed: u64,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let samples =
            self.samples.unwrap_or(if self.factored.is_some() { 10_000_000 } else { 1000 });
        let mut options = GrowthOptions::new(samples, context.isa);
        (options.factored, options.seed) = (self.factored, self.seed);
        let sizes = sample(&self.dist, &self.n.values, &options)?;
        let fit = fit_exponent(&sizes);
        if self.format == Format::Text {
            return self.print(&sizes, fit);
        }
        let rows: Vec<_> = sizes.iter().map(row).collect();
        let whole = json!({
            "dist": self.dist.to_string(),
            "seed": self.seed.to_string(),
            "sizes": rows,
            "exponent": fit.map(|fit| fit.value),
            "exponent_low": fit.map(|fit| fit.low),
            "exponent_high": fit.map(|fit| fit.high),
            "proved_exponent": PROVED_EXPONENT,
            "conjectured_exponent": CONJECTURED_EXPONENT,
        });
        report::for_programs(context, self.format, &whole, &rows, &table(&sizes, 6))
    }

    fn print(&self, sizes: &[Growth], fit: Option<Estimate>) -> anyhow::Result<()> {
        let mut out = io::stdout();
        writeln!(
            out,
            "Growth factor of the matrices that have an LU factorization ({}, seed {})\n",
            self.dist, self.seed
        )?;
        table(sizes, 3).print()?;
        match fit {
            Some(Estimate { value, low, high }) => {
                writeln!(
                    out,
                    "\nThe median grows as n^{value:.2}; 95% interval of the exponent: {low:.2} to {high:.2}"
                )?;
            }
            None => writeln!(
                out,
                "\nNo exponent: a fit needs two sizes with six factored matrices each; see --factored"
            )?,
        }
        if fit.is_some() && self.dist != Entries::Gaussian && sizes[0].size() < 30 {
            writeln!(
                out,
                "Below n = 30 or so, small integer minors keep the pivots from 0, which steepens the fit"
            )?;
        }
        Ok(writeln!(out, "The paper proves an exponent of at most 5/2, and conjectures 3/2")?)
    }
}

/// Samples each size in turn.
pub fn sample(entries: &Entries, sizes: &[usize], options: &GrowthOptions) -> Result<Vec<Growth>> {
    let sample = |&n: &usize| {
        let found = progress::monitored(&format!("growth at n = {n}"), |monitor| {
            growth(entries, n, options, monitor)
        })?;
        if let left_out @ 1.. = found.unresolved() {
            output::note(format_args!(
                "note: at n = {n}, too ill-conditioned to measure and left out: {left_out}"
            ));
        }
        Ok(found)
    };
    sizes.iter().map(sample).collect()
}

/// The counts and quantiles of each size, the latter to so many digits.
pub fn table(sizes: &[Growth], digits: usize) -> Table {
    let cell = |log: f64| match 10f64.powf(log) {
        growth if growth.is_finite() => significant(growth, digits),
        _ => format!("{}e{}", significant(10f64.powf(log.fract()), digits), log.trunc()),
    };
    let rows = sizes.iter().map(|found| {
        let counts =
            [found.size() as u64, found.drawn(), found.factored()].map(|count| count.to_string());
        let quantiles =
            QUANTILES.map(|(_, share)| found.log10_quantile(share).map(cell).unwrap_or_default());
        counts.into_iter().chain(quantiles).collect()
    });
    Table::new(&[&["n", "drawn", "factored"][..], &QUANTILES.map(|(name, _)| name)].concat(), rows)
}

fn row(found: &Growth) -> Value {
    let quantiles = |scale: fn(f64) -> f64| -> Map<_, _> {
        QUANTILES
            .iter()
            .map(|&(name, share)| (name.into(), found.log10_quantile(share).map(scale).into()))
            .collect()
    };
    json!({
        "n": found.size(),
        "drawn": found.drawn().to_string(),
        "factored": found.factored().to_string(),
        "unresolved": found.unresolved().to_string(),
        "quantiles": quantiles(|log| 10f64.powf(log)),
        "log10_quantiles": quantiles(|log| log),
    })
}
