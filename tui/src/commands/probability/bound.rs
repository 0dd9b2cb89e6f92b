//! `bound`: Theorem 5.1, Corollary 5.2, and the bound from light lines.

use super::arguments::{self, Sizes};
use super::print::{Format, Forms, single_or_rows};
use crate::options::Context;
use crate::{output, progress};
use pivotless::number::{Digits, grouped};
use pivotless::probability::{Counts, List, Probability};
use pivotless::report::Table;
use pivotless::report::probability::{BoundReport, BoundRequest};
use pivotless::{Error, Result};
use serde_json::Value;
use std::path::PathBuf;

const COLUMNS: [(&str, &str); 7] = [
    ("p", "/p"),
    ("n", "/n"),
    ("upper_bound", "/upper_bound"),
    ("exact", "/exact"),
    ("base", "/base"),
    ("t_p_first", "/t_p/0"),
    ("t_p_last", "/t_p/1"),
];

const BESIDE_COLUMNS: [(&str, &str); 2] =
    [("other_base", "/beside/base"), ("other_upper_bound", "/beside/upper_bound")];

/// These say where a bound came from the chain, stopped early, or has fewer digits than were asked for.
const CHAIN_COLUMNS: [(&str, &str); 3] =
    [("chain", "/chain"), ("cut_after", "/cut_after"), ("max_digits", "/max_digits")];

#[derive(clap::Args)]
pub struct Args {
    #[arg(short, long, allow_hyphen_values = true, help = arguments::P_HELP)]
    p: List<Probability>,
    #[command(flatten)]
    sizes: Sizes,
    /// Start from the exact counts of B×B matrices [default: 9, as in the paper; with --chain, the largest]
    #[arg(long, value_name = "B")]
    base: Option<usize>,
    /// Start from counts of your own: the JSON or CSV of `count`. At p = 1/2 the total is enough
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Keep the factor for a zero row or column at the steps outside T_p, which the paper drops
    #[arg(long)]
    refined: bool,
    /// Give the bound from light lines, which is far lower for p near 0 or 1. It has at most 10 digits
    #[arg(long)]
    chain: bool,
    /// Give the least bound from any base, by the theorem, refined or not, or by the chain, and say which it is
    #[arg(long, conflicts_with_all = ["base", "refined", "chain"])]
    best: bool,
    /// Significant digits, up to 10,000; the last is rounded up
    #[arg(long, value_name = "D", default_value = "20", value_parser = arguments::digits)]
    digits: Digits,
    /// List the factor of each step k, for each number of ones in the base matrix
    #[arg(long)]
    factors: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let is_single = self.p.is_single() && self.sizes.list().is_single();
        if self.factors && !is_single {
            return Err(Error::Input("--factors takes one p and one n".into()).into());
        }
        let request = self.request()?;
        let points = self.p.grid(self.sizes.list())?;
        let reports = progress::monitored("bounding", |monitor| request.at_each(&points, monitor))?;
        self.print_notes(&reports);

        let rows: Vec<_> = reports.iter().map(BoundReport::json).collect();
        let first = &reports[0];
        let table = if self.factors { first.factor_table(false) } else { self.table_of(&rows) };
        let text = match is_single {
            true if self.factors => format!("{first}{}", first.factor_table(true)),
            true => first.to_string(),
            false => table.to_string(),
        };
        let json = single_or_rows(&rows, is_single);
        Forms { text: &text, json: &json, jsonl: &rows, csv: &table }.print(self.format, context)
    }

    fn print_notes(&self, reports: &[BoundReport]) {
        let bounds = || reports.iter().map(|report| &report.bound);
        if let Some(step) = bounds().filter(|bound| !bound.chain).find_map(|bound| bound.cut_after)
        {
            output::note(format_args!(
                "note: the factors after k = {} are left out; the bound is true, but not sharp",
                grouped(step)
            ));
        }
        if bounds().any(|bound| bound.chain && bound.cut_after.is_some()) {
            output::note(format_args!(
                "note: the chain stops before n, and later steps count only zero lines; the bound is true"
            ));
        }
        if self.best && self.factors {
            output::note(format_args!(
                "note: the chain has no factors, so --best --factors tries only Theorem 5.1"
            ));
        }
    }

    fn request(&self) -> Result<BoundRequest> {
        let mut request = BoundRequest::default();
        request.best = self.best;
        request.options.base = self.base()?;
        request.options.refined = self.refined;
        request.options.chain = self.chain;
        request.options.digits = self.digits;
        request.options.factors = self.factors;
        Ok(request)
    }

    fn base(&self) -> Result<Option<Counts>> {
        let own = self.table.as_deref().map(arguments::table).transpose()?;
        match (own, self.base) {
            (Some(own), Some(base)) if own.size() != base => Err(Error::Input(format!(
                "--base is {base}, but the table is for n = {}",
                own.size()
            ))),
            (None, Some(base)) => match Counts::built_in(base) {
                Ok(counts) => Ok(Some(counts)),
                Err(cause) => Err(Error::Input(format!("--base {base}: {cause}"))),
            },
            (own, _) => Ok(own),
        }
    }

    /// CSV has the same columns whatever the values; text leaves out those that would be empty.
    fn table_of(&self, rows: &[Value]) -> Table {
        let mut columns = COLUMNS.to_vec();
        if self.format != Format::Text || rows.iter().any(|row| !row["beside"].is_null()) {
            columns.extend(BESIDE_COLUMNS);
        }
        if self.best {
            columns.push(("refined", "/refined"));
        }
        if self.best || self.chain {
            let is_filled = |name: &str| rows.iter().any(|row| !row[name].is_null());
            let is_shown =
                |(name, _): &(&str, &str)| self.format != Format::Text || is_filled(name);
            columns.extend(CHAIN_COLUMNS.into_iter().filter(is_shown));
        }
        Table::from_json(rows, &columns)
    }
}
