//! `table`: prints or tests a table that is built into the program.

use super::report::Format;
use crate::options::Context;
use crate::{output, progress};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pivotless::Error;
use pivotless::number::parse::whole;
use pivotless::report::classes::Statistic;
use pivotless::report::count::{CheckOptions, StoredTable};
use std::io::{self, Write};

/// Print a stored table of 0/1 matrices at once, or test it; `count` and `classes` compute these tables
#[derive(clap::Args)]
pub struct Args {
    /// The size of the matrices: up to 10 by ones
    #[arg(value_name = "N", required_unless_present = "n")]
    size: Option<usize>,
    /// The same as N
    #[arg(short, long, value_name = "N", conflicts_with = "size")]
    n: Option<usize>,
    /// Split the matrices by their number of ones, or by |det|
    #[arg(long, value_name = "STATISTIC", default_value = "ones",
        value_parser = PossibleValuesParser::new(["ones", "det"]).try_map(|name| name.parse::<Statistic>()))]
    by: Statistic,
    /// The invertible matrices instead; a table by det has them as its members
    #[arg(long)]
    invertible: bool,
    /// Test the table now, within a minute: its sums, its first entries, and each entry that fresh samples reach
    #[arg(long)]
    check: bool,
    /// The samples for each number of ones; by det, 40 times as many in all [default: 500000]
    #[arg(long, value_name = "S", requires = "check", value_parser = whole)]
    samples: Option<u64>,
    /// The seed of the samples [default: a random one, which is printed]
    #[arg(long, requires = "check")]
    seed: Option<u64>,
    /// How to print the table; a check is printed as text or json
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        // The parser requires either N or --n.
        let n = self.size.or(self.n).unwrap_or_default();
        let table = StoredTable::new(n, self.by, self.invertible)?;
        if self.check {
            return self.check(context, &table);
        }
        let print = |text: String| io::stdout().write_all(text.as_bytes());
        match self.format {
            Format::Text => print(table.to_text())?,
            Format::Json => output::json(context, &table.to_json())?,
            Format::Csv => print(table.to_csv())?,
            Format::Bfile => print(table.to_bfile())?,
            Format::Latex => print(table.to_latex())?,
        }
        if self.format != Format::Text {
            output::note(table.origin());
        }
        output::note("Add --check to test it now.");
        Ok(())
    }

    fn check(&self, context: &Context, table: &StoredTable) -> anyhow::Result<()> {
        if !matches!(self.format, Format::Text | Format::Json) {
            return Err(Error::Input("a check is printed as text or json".into()).into());
        }
        let mut options = CheckOptions::new(context.isa);
        options.samples = self.samples.unwrap_or(options.samples);
        options.seed = self.seed.unwrap_or(options.seed);
        let outcome = progress::monitored("sampling", |monitor| table.check(&options, monitor))?;
        let printed = match self.format {
            Format::Json => output::json(context, &outcome.to_json(table)),
            _ => io::stdout().write_all(outcome.to_text().as_bytes()).map_err(Into::into),
        };
        // A closed pipe must not hide a failure.
        if !outcome.passed() {
            return Err(Error::Check("the stored table has failed a test".into()).into());
        }
        printed
    }
}
