//! Results as rows of named fields, and the formats that they are printed in.

use crate::options::Context;
use crate::output;
use pivotless::probability::Size;
use serde_json::{Value, json};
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
}

/// Cells under a header.
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// Each column is a name and a JSON pointer into an object. A missing field is an empty cell.
    pub fn of(objects: &[Value], columns: &[(&str, &str)]) -> Self {
        let cell = |object: &Value, pointer| match object.pointer(pointer) {
            None | Some(Value::Null) => String::new(),
            Some(Value::String(text)) => text.clone(),
            Some(other) => other.to_string(),
        };
        let row = |object| columns.iter().map(|(_, pointer)| cell(object, pointer)).collect();
        Self {
            header: columns.iter().map(|(name, _)| name.to_string()).collect(),
            rows: objects.iter().map(row).collect(),
        }
    }

    pub fn new(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Self {
        Self { header: header.iter().map(|name| name.to_string()).collect(), rows: rows.collect() }
    }

    pub fn write_csv(&self, out: impl Write) -> anyhow::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        self.lines().try_for_each(|line| writer.write_record(line))?;
        Ok(writer.flush()?)
    }

    /// Prints aligned columns.
    pub fn print(&self) -> anyhow::Result<()> {
        let width = |column: usize| {
            self.lines().map(|line| line[column].chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<_> = (0..self.header.len()).map(width).collect();
        let mut out = io::BufWriter::new(io::stdout());
        for line in self.lines() {
            let pad = |(cell, width): (&String, &usize)| {
                cell.clone() + &" ".repeat(width + 2 - cell.chars().count())
            };
            writeln!(out, "{}", line.iter().zip(&widths).map(pad).collect::<String>().trim_end())?;
        }
        Ok(out.flush()?)
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        [&self.header].into_iter().chain(&self.rows)
    }
}

/// Prints `rows` for a program. `whole` is what `--format json` prints.
pub fn for_programs(
    context: &Context,
    format: Format,
    whole: &Value,
    rows: &[Value],
    table: &Table,
) -> anyhow::Result<()> {
    match format {
        Format::Json => output::json(context, whole),
        Format::Jsonl => Ok(rows.iter().try_for_each(|row| writeln!(io::stdout(), "{row}"))?),
        Format::Csv => table.write_csv(io::stdout()),
        Format::Text => table.print(),
    }
}

/// One result by itself, or the rows of a table.
pub fn whole(rows: &[Value], is_table: bool) -> Value {
    match rows {
        [only] if !is_table => only.clone(),
        _ => json!({ "rows": rows }),
    }
}

pub fn size(n: Size) -> Value {
    match n {
        Size::Finite(n) => n.into(),
        Size::Infinite => "inf".into(),
    }
}

/// A double to so many significant digits.
pub fn significant(x: f64, digits: usize) -> String {
    match x.abs().log10().floor() {
        _ if x == 0.0 => "0".into(),
        power if (-5.0..digits as f64).contains(&power) => {
            format!("{x:.*}", (digits as f64 - 1.0 - power) as usize)
        }
        _ => format!("{x:.*e}", digits - 1),
    }
}
