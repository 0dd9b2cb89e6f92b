//! Printing a count, with its checks and its comparison to the published value.

use crate::options::Context;
use crate::output;
use pivotless::Error;
use pivotless::report::count::{CountReport, Evidence, PublishedComparison};
use pivotless::run::{Count, JobSpec};
use std::io::{self, Write};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Csv,
    /// All terms up to N, from the offset of the sequence in the OEIS; by ones, the rows k = 0 … n² one after another
    Bfile,
    /// A table for a paper: by ones for N, or else the totals up to N
    Latex,
}

/// Prints a result. `count_smaller` gives the earlier terms, for the formats that list them.
pub fn print(
    context: &Context,
    spec: &JobSpec,
    count: Count,
    format: Format,
    count_smaller: impl Fn(JobSpec) -> anyhow::Result<Count>,
) -> anyhow::Result<()> {
    let report = CountReport::new(count, spec.requested_values());
    let term = |n| {
        let count = count_smaller(JobSpec { n, buckets: None, ..spec.clone() })?;
        anyhow::Ok(CountReport::new(count, spec.requested_values()))
    };
    let smaller = || (1..spec.n).map(term).collect::<anyhow::Result<Vec<_>>>();
    let print = |text: String| io::stdout().write_all(text.as_bytes());
    match format {
        Format::Text => print(report.to_text())?,
        Format::Json => output::json(context, &report.to_json())?,
        Format::Csv => print(report.to_csv())?,
        Format::Bfile => print(report.to_bfile(&smaller()?))?,
        Format::Latex if spec.by_ones => print(report.to_latex(&[]))?,
        Format::Latex => print(report.to_latex(&smaller()?))?,
    }
    Evidence::of(report.count()).sentences().into_iter().for_each(output::note);
    if report.verdict() == PublishedComparison::Different {
        return Err(Error::Check("the result differs from the published value".into()).into());
    }
    output::note(report.verdict().sentence());
    Ok(())
}
