//! The formats that results are printed in.

use crate::options::Context;
use crate::output;
use pivotless::report::Table;
use serde_json::{Value, json};
use std::fmt::Display;
use std::io::{self, Write};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    /// One object; a table is its "rows"
    Json,
    /// An object on each line, one for each row
    Jsonl,
    Csv,
    /// Tables for a paper, laid out for a page
    Latex,
}

/// One result, in the form that each format prints.
pub struct Forms<'a> {
    pub text: &'a dyn Display,
    pub json: &'a Value,
    pub jsonl: &'a [Value],
    pub csv: &'a Table,
}

impl Forms<'_> {
    /// Prints one form. LaTeX has the columns of the CSV.
    pub fn print(&self, format: Format, context: &Context) -> anyhow::Result<()> {
        self.print_with_latex(format, context, || self.csv.to_latex())
    }

    /// As [`Self::print`], for a result whose LaTeX differs from its CSV.
    pub fn print_with_latex(
        &self,
        format: Format,
        context: &Context,
        latex: impl FnOnce() -> String,
    ) -> anyhow::Result<()> {
        let mut out = io::BufWriter::new(io::stdout());
        match format {
            Format::Text => write!(out, "{}", self.text)?,
            Format::Json => output::json(context, self.json)?,
            Format::Jsonl => self.jsonl.iter().try_for_each(|row| writeln!(out, "{row}"))?,
            Format::Csv => self.csv.write_csv(&mut out)?,
            Format::Latex => write!(out, "{}", latex())?,
        }
        Ok(out.flush()?)
    }
}

/// The JSON of a single result by itself, or else of a table with its rows.
pub fn single_or_rows(rows: &[Value], is_single: bool) -> Value {
    match rows {
        [only] if is_single => only.clone(),
        _ => json!({ "rows": rows }),
    }
}
