//! Printing a count or a table of counts, with the checks and the comparison to the published values.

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

/// Counts each of `specs`, which differ only in their size, and prints one table. Each size's checks are told as it ends.
pub fn print_table(
    context: &Context,
    specs: &[JobSpec],
    format: Format,
    count: impl Fn(JobSpec) -> anyhow::Result<Count>,
) -> anyhow::Result<()> {
    let mut sizes: Vec<_> = specs.iter().map(|spec| spec.n).collect();
    if format == Format::Bfile {
        // A b-file has no gaps, and starts at the offset of its sequence.
        sizes = (1..=sizes.into_iter().max().unwrap_or(1)).collect();
    }
    let mut reports = Vec::new();
    let mut differing = Vec::new();
    for n in sizes {
        let spec = JobSpec { n, ..specs[0].clone() };
        let values = spec.requested_values();
        let report = CountReport::new(count(spec)?, values);
        let checks = Evidence::of(report.count()).sentences();
        for sentence in checks.iter().map(String::as_str).chain([report.verdict().sentence()]) {
            output::note(format_args!("n = {n}: {sentence}"));
        }
        if report.verdict() == PublishedComparison::Different {
            differing.push(n.to_string());
        }
        reports.push(report);
    }

    let print = |text: String| anyhow::Ok(io::stdout().write_all(text.as_bytes())?);
    let printed = match format {
        Format::Text => print(CountReport::text_table(&reports)),
        Format::Json => {
            let rows: Vec<_> = reports.iter().map(CountReport::to_json).collect();
            output::json(context, &serde_json::json!({ "rows": rows }))
        }
        Format::Csv => print(CountReport::csv_table(&reports)),
        Format::Bfile => {
            let (largest, smaller) = reports.split_last().expect("there is at least one size");
            print(largest.to_bfile(smaller))
        }
        Format::Latex => print(CountReport::latex_of(&reports)),
    };
    // A closed pipe must not hide a failure.
    if !differing.is_empty() {
        let sizes = differing.join(", ");
        let cause = format!("the result differs from the published value at n = {sizes}");
        return Err(Error::Check(cause).into());
    }
    printed
}
