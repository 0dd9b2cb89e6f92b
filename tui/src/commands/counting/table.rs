//! `table`: prints or tests a table that is built into the program.

use super::report::Format;
use crate::options::Context;
use crate::{output, progress};
use pivotless::number::parse::whole;
use pivotless::report::classes::{GrowthDistribution, Statistic};
use pivotless::report::count::{CheckOptions, StoredTable, TableCheck};
use pivotless::{Error, Monitor};
use serde_json::Value;
use std::io::{self, Write};

/// Print a stored table of 0/1 matrices at once, or test it; `count` and `classes` compute these tables
#[derive(clap::Args)]
pub struct Args {
    /// The size of the matrices: up to 10 by ones, and 7 by growth
    #[arg(value_name = "N", required_unless_present = "n")]
    size: Option<usize>,
    /// The same as N
    #[arg(short, long, value_name = "N", conflicts_with = "size")]
    n: Option<usize>,
    /// Split the matrices by their number of ones, by |det|, or by their growth factor
    #[arg(long, value_name = "STATISTIC", value_enum, default_value_t)]
    by: By,
    /// The invertible matrices instead; a table by det has them as its members
    #[arg(long)]
    invertible: bool,
    /// Test the table now, within a minute: its sums, its first entries, and each entry that fresh samples reach
    #[arg(long)]
    check: bool,
    /// The samples for each number of ones; by det or growth, 40 times as many in all [default: 500000]
    #[arg(long, value_name = "S", requires = "check", value_parser = whole)]
    samples: Option<u64>,
    /// The seed of the samples [default: a random one, which is printed]
    #[arg(long, requires = "check")]
    seed: Option<u64>,
    /// How to print the table; a check is printed as text or json
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum By {
    #[default]
    Ones,
    Det,
    Growth,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        // The parser requires either N or --n.
        let n = self.size.or(self.n).unwrap_or_default();
        match self.by {
            By::Ones => self.by_statistic(context, n, Statistic::Ones),
            By::Det => self.by_statistic(context, n, Statistic::Determinant),
            By::Growth => self.by_growth(context, n),
        }
    }

    fn by_statistic(&self, context: &Context, n: usize, by: Statistic) -> anyhow::Result<()> {
        let table = StoredTable::new(n, by, self.invertible)?;
        if self.check {
            let check = |options: &_, monitor: &_| table.check(options, monitor);
            return self.check(context, check, |outcome| outcome.to_json(&table));
        }
        match self.format {
            Format::Text => print(table.to_text())?,
            Format::Json => output::json(context, &table.to_json())?,
            Format::Csv => print(table.to_csv())?,
            Format::Bfile => print(table.to_bfile())?,
            Format::Latex => print(table.to_latex())?,
        }
        self.note_origin(&table.origin());
        Ok(())
    }

    fn by_growth(&self, context: &Context, n: usize) -> anyhow::Result<()> {
        let refuse = |cause: &str| Err(Error::Input(cause.into()).into());
        if self.invertible {
            return refuse(
                "a matrix that needs pivoting has no growth factor; leave out --invertible",
            );
        }
        let table = GrowthDistribution::stored(n)?;
        if self.check {
            let check = |options: &_, monitor: &_| table.check(options, monitor);
            return self.check(context, check, |outcome| table.to_table_json(Some(outcome)));
        }
        match self.format {
            Format::Text => print(format!("{}{}\n", table.to_text(), table.stored_origin()))?,
            Format::Json => output::json(context, &table.to_table_json(None))?,
            Format::Csv => print(table.to_csv())?,
            Format::Bfile => {
                return refuse(
                    "a b-file has no place for fractions; choose text, json, csv or latex",
                );
            }
            Format::Latex => print(table.to_latex())?,
        }
        self.note_origin(&table.stored_origin());
        Ok(())
    }

    /// The text form of a table ends with its origin, so only the other forms need it here.
    fn note_origin(&self, origin: &str) {
        if self.format != Format::Text {
            output::note(origin);
        }
        output::note("Add --check to test it now.");
    }

    fn check(
        &self,
        context: &Context,
        check: impl FnOnce(&CheckOptions, &Monitor) -> pivotless::Result<TableCheck>,
        to_json: impl FnOnce(&TableCheck) -> Value,
    ) -> anyhow::Result<()> {
        if !matches!(self.format, Format::Text | Format::Json) {
            return Err(Error::Input("a check is printed as text or json".into()).into());
        }
        let mut options = CheckOptions::new(context.isa);
        options.samples = self.samples.unwrap_or(options.samples);
        options.seed = self.seed.unwrap_or(options.seed);
        let outcome = progress::monitored("sampling", |monitor| check(&options, monitor))?;
        let printed = match self.format {
            Format::Json => output::json(context, &to_json(&outcome)),
            _ => print(outcome.to_text()).map_err(Into::into),
        };
        // A closed pipe must not hide a failure.
        if !outcome.passed() {
            return Err(Error::Check("the stored table has failed a test".into()).into());
        }
        printed
    }
}

fn print(text: String) -> io::Result<()> {
    io::stdout().write_all(text.as_bytes())
}
