//! `growth`: quantiles of the growth factor against n.

use super::arguments::{self, GrowthSizes};
use super::figure_files::check_writable;
use super::print::{Format, Forms};
use crate::commands::counting::cancelled_by_signals;
use crate::options::Context;
use crate::{output, progress};
use pivotless::Error;
use pivotless::probability::{Distribution, GrowthEntries, Probability};
use pivotless::report::probability::{GrowthReport, GrowthRequest};
use serde_json::Value;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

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
    /// Also write every sampled growth factor to this file, as CSV
    #[arg(long, value_name = "FILE.csv", visible_alias = "values")]
    out: Option<PathBuf>,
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
        self.out.as_deref().map(check_values_file).transpose()?;
        let report = progress::monitored("sampling", |monitor| request.run(monitor, |_| ()))?;
        // The file comes first, so that a closed pipe cannot lose it. A failure to write it must not lose the report.
        let saved = self.out.as_deref().map(|path| save_values(&report, path)).transpose();

        // The JSON holds the worst matrices, which can be long, so it is built only if it is printed.
        let json = if self.format == Format::Json { report.json() } else { Value::Null };
        let rows = if self.format == Format::Jsonl { report.sizes_json() } else { Vec::new() };
        let printed = Forms { text: &report, json: &json, jsonl: &rows, csv: &report.table(6) }
            .print_with_latex(self.format, context, || report.to_latex());
        saved.and(printed)?;
        report.notes().iter().for_each(|note| output::note(format_args!("note: {note}")));
        if self.format == Format::Text && report.exponent.is_none() && report.sizes.len() > 1 {
            output::note(
                "note: --factored F draws until F matrices of each size have a factorization",
            );
        }
        Ok(())
    }
}

fn check_values_file(path: &Path) -> Result<(), Error> {
    let is_csv =
        |ending: &OsStr| ["csv", "txt"].iter().any(|ours| ending.eq_ignore_ascii_case(ours));
    if !path.extension().is_none_or(is_csv) {
        let cause = format!("{}: the values are CSV, so end the name in .csv", path.display());
        return Err(Error::Input(cause));
    }
    check_writable(path)
}

/// A signal cancels the writing instead of ending the process, so that the unfinished file is removed.
fn save_values(report: &GrowthReport, path: &Path) -> anyhow::Result<()> {
    let monitor = cancelled_by_signals()?;
    Ok(progress::monitored_by(&monitor, "writing", || report.save_values(path, &monitor))?)
}
