//! `growth`: quantiles of the growth factor against n.

use super::arguments::{self, GrowthSizes};
use super::print::{Format, Forms};
use crate::options::Context;
use crate::{output, progress};
use pivotless::probability::{Distribution, GrowthEntries, Probability};
use pivotless::report::probability::GrowthRequest;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("law").args(["dist", "p"]).required(true))]
pub struct Args {
    /// The distribution of each entry: gaussian, or any that `simulate` takes
    #[arg(long, value_name = "D")]
    dist: Option<GrowthEntries>,
    /// Short for --dist bernoulli:P
    #[arg(short, long, allow_hyphen_values = true)]
    p: Option<Probability>,
    #[command(flatten)]
    sizes: GrowthSizes,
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
        let bernoulli = self.p.as_ref().map(Distribution::bernoulli).map(GrowthEntries::Discrete);
        let distribution = self.dist.or(bernoulli).expect("clap requires one of the two");
        let sizes = self.sizes.given().ok_or_else(arguments::missing_size)?;
        let mut request = GrowthRequest::new(distribution, sizes);
        request.samples = self.samples;
        request.factored = self.factored;
        request.seed = self.seed;
        request.isa = Some(context.isa);
        let report = progress::monitored("sampling", |monitor| request.run(monitor, |_| ()))?;

        let rows = report.sizes_json();
        Forms { text: &report, json: &report.json(), jsonl: &rows, csv: &report.table(6) }
            .print(self.format, context)?;
        report.notes().iter().for_each(|note| output::note(format_args!("note: {note}")));
        if self.format == Format::Text && report.exponent.is_none() && report.sizes.len() > 1 {
            output::note(
                "note: --factored F draws until F matrices of each size have a factorization",
            );
        }
        Ok(())
    }
}
