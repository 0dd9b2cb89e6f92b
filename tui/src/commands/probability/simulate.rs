//! `simulate`: a Monte Carlo estimate.

use super::arguments::{self, SampledSize};
use super::print::{Format, Forms};
use crate::options::Context;
use crate::{output, progress};
use pivotless::probability::{Distribution, Probability, Property};
use pivotless::report::Table;
use pivotless::report::probability::{Simulation, SimulationRequest};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("law").args(["dist", "p"]).required(true))]
pub struct Args {
    /// The distribution of each entry: bernoulli:P, sign, geometric:K (uniform on 0, 1, 2, 4, … 2^K), uniform:A,B,…
    /// or weighted:A=W,B=W,…. Values may be fractions, decimals or powers such as 2^1000
    #[arg(long, value_name = "D")]
    dist: Option<Distribution>,
    /// Short for --dist bernoulli:P
    #[arg(short, long, allow_hyphen_values = true)]
    p: Option<Probability>,
    #[command(flatten)]
    size: SampledSize,
    /// The number of matrices to draw; with --rare, those of all populations together
    #[arg(long, value_name = "S", value_parser = arguments::positive)]
    #[arg(default_value_t = SimulationRequest::DEFAULT_SAMPLES)]
    samples: u64,
    /// The same seed gives the same result on any number of threads
    #[arg(long, value_name = "X", default_value_t = 0)]
    seed: u64,
    /// Ask only that the determinant be non-zero
    #[arg(long)]
    invertible: bool,
    /// For probabilities too small for direct sampling: grow populations of matrices, one border at a time
    #[arg(long)]
    rare: bool,
    /// How to print the result; jsonl and csv list the failures at each leading minor
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let bernoulli = self.p.as_ref().map(Distribution::bernoulli);
        let distribution = self.dist.or(bernoulli).expect("clap requires one of the two");
        let n = self.size.given().ok_or_else(arguments::missing_size)?;
        let mut request = SimulationRequest::new(distribution, n);
        request.samples = self.samples;
        request.seed = self.seed;
        request.rare = self.rare;
        request.isa = Some(context.isa);
        if self.invertible {
            request.property = Property::Invertible;
        }
        let found = progress::monitored("sampling", |monitor| request.run(monitor))?;

        let failures = found.failures_json();
        let table =
            Table::from_json(&failures, &[("k", "/k"), ("count", "/count"), ("share", "/share")]);
        Forms { text: &found, json: &found.json(), jsonl: &failures, csv: &table }
            .print(self.format, context)?;
        advise(&found);
        Ok(())
    }
}

/// Says what to try when the samples gave no usable estimate.
fn advise(found: &Simulation) {
    let request = &found.request;
    if let Some(warning) = found.warning() {
        output::note(format_args!("note: {warning}; try more --samples"));
    } else if found.hits() == 0 && request.property == Property::StronglyNonsingular {
        output::note(
            "note: none was found; --rare estimates probabilities that are too small for direct sampling",
        );
    }
}
