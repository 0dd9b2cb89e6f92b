//! `probability`: N_n(p) from the exact counts.

use super::arguments::{self, Grid};
use super::report::{self, Format, Table};
use crate::options::Context;
use pivotless::probability::{Decimal, Digits, Size, exact};
use pivotless::{Error, Result};
use serde_json::json;
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    grid: Grid,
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
        let own = self.table.as_deref().map(arguments::table).transpose()?;
        let rows = self.grid.points()?.into_iter().map(|(p, n)| {
            let value = match own.as_ref().filter(|own| n == Size::Finite(own.size() as u64)) {
                Some(own) => own.probability(p),
                None => exact(p, n),
            };
            let value = value.map_err(|cause| {
                Error::Input(format!("n = {n}: {cause}. Try `bound` or `simulate`"))
            })?;
            Ok(json!({
                "p": p.to_string(),
                "n": report::size(n),
                "value": Decimal::nearest(&value, self.digits).to_string(),
                "fraction": format!("{}/{}", value.numer(), value.denom()),
            }))
        });
        let rows = rows.collect::<Result<Vec<_>>>()?;
        let columns = [("p", "/p"), ("n", "/n"), ("value", "/value"), ("fraction", "/fraction")];
        let table = Table::of(&rows, &columns);
        match (self.format, &table.rows[0][..]) {
            (Format::Text, _) if self.grid.is_table() => Table::of(&rows, &columns[..3]).print(),
            (Format::Text, [p, n, value, fraction]) => {
                Ok(writeln!(io::stdout(), "N_{n}({p}) = {fraction}\ndecimal: {value}")?)
            }
            (format, _) => report::for_programs(
                context,
                format,
                &report::whole(&rows, self.grid.is_table()),
                &rows,
                &table,
            ),
        }
    }
}
