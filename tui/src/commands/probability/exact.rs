//! `probability`: the exact probability, from the tables or from a count.

use super::arguments::{self, Sizes};
use super::print::{Format, Forms, single_or_rows};
use crate::options::Context;
use crate::progress;
use pivotless::number::Digits;
use pivotless::probability::{Distribution, List, Probability, Size};
use pivotless::report::Table;
use pivotless::report::probability::ExactValue;
use pivotless::{Error, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("law").args(["p", "dist"]).required(true))]
pub struct Args {
    #[arg(short, long, allow_hyphen_values = true, help = arguments::P_HELP)]
    p: Option<List<Probability>>,
    /// In place of --p, any distribution that `simulate` takes. Those without a table are counted, which suits a few
    /// values and n up to about 7
    #[arg(long, value_name = "D")]
    dist: Option<Distribution>,
    #[command(flatten)]
    sizes: Sizes,
    /// Counts of your own for one size: the JSON or CSV of `count`
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Significant digits of the decimal, which is rounded to nearest
    #[arg(long, value_name = "D", default_value = "20", value_parser = arguments::digits)]
    digits: Digits,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let values = self.values()?;
        let is_single =
            self.p.as_ref().is_none_or(List::is_single) && self.sizes.list().is_single();
        let rows = each_monitored("rounding", &values, |value| Ok(value.json(self.digits)))?;
        let distribution = if self.dist.is_some() { ("dist", "/dist") } else { ("p", "/p") };
        let columns = [distribution, ("n", "/n"), ("value", "/value"), ("fraction", "/fraction")];
        // Several fractions are too long for aligned columns.
        let shown = Table::from_json(&rows, if is_single { &columns } else { &columns[..3] });
        let text = if is_single { values[0].text(self.digits) } else { shown.to_string() };
        let json = single_or_rows(&rows, is_single);
        let table = Table::from_json(&rows, &columns);
        Forms { text: &text, json: &json, jsonl: &rows, csv: &table }.print_with_latex(
            self.format,
            context,
            || shown.to_latex(),
        )
    }

    fn values(&self) -> Result<Vec<ExactValue>> {
        let own = self.table.as_deref().map(arguments::table).transpose()?;
        let own = own.as_ref();
        let sizes = self.sizes.list();
        let mut values = Vec::new();
        if let Some(list) = &self.p {
            values = each_monitored("evaluating", &list.grid(sizes)?, |&(p, n)| {
                let value = ExactValue::bernoulli(p, n, own);
                value.map_err(|cause| advised(cause, n, "`bound` or `simulate`"))
            })?;
        }
        if let Some(distribution) = &self.dist {
            // The largest comes first, so that a size out of reach is refused before any is counted.
            let mut order: Vec<_> = sizes.values().iter().copied().enumerate().collect();
            order.sort_by_key(|&(_, n)| std::cmp::Reverse(n));
            let mut found = Vec::new();
            for (place, n) in order {
                let label = format!("counting n = {n}");
                let value = progress::monitored(&label, |monitor| {
                    ExactValue::of(distribution, n, own, monitor)
                });
                found.push((place, value.map_err(|cause| advised(cause, n, "`simulate`"))?));
            }
            found.sort_by_key(|&(place, _)| place);
            values.extend(found.into_iter().map(|(_, value)| value));
        }
        Ok(values)
    }
}

/// The result for each of `items`, with progress if they take long.
fn each_monitored<I, T>(
    label: &str,
    items: &[I],
    task: impl Fn(&I) -> Result<T>,
) -> Result<Vec<T>> {
    progress::monitored(label, |monitor| {
        monitor.begin(items.len() as u64);
        items.iter().map(|item| monitor.run_part(1, |_| task(item))).collect()
    })
}

/// Adds to a refusal the commands that reach further.
fn advised(cause: Error, n: Size, commands: &str) -> Error {
    match cause {
        Error::Input(cause) => Error::Input(format!("n = {n}: {cause}. Try {commands}")),
        cause => cause,
    }
}
