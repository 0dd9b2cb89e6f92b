//! Cells under a header, as aligned text, CSV or LaTeX.

use serde_json::Value;
use std::{fmt, io};

/// A table of text. It displays as aligned columns, each line ending in a newline.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table whose rows are truncated or padded to the length of the header.
    pub fn new(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        let fitted = |mut row: Vec<String>| {
            row.resize(header.len(), String::new());
            row
        };
        Self {
            header: header.iter().map(|name| name.to_string()).collect(),
            rows: rows.into_iter().map(fitted).collect(),
        }
    }

    /// A row for each object. Each column is a name and a JSON pointer; a missing field is an empty cell.
    pub fn from_json(objects: &[Value], columns: &[(&str, &str)]) -> Self {
        let cell = |object: &Value, pointer| match object.pointer(pointer) {
            None | Some(Value::Null) => String::new(),
            Some(Value::String(text)) => text.clone(),
            Some(other) => other.to_string(),
        };
        let row = |object| columns.iter().map(|(_, pointer)| cell(object, pointer)).collect();
        let header: Vec<_> = columns.iter().map(|&(name, _)| name).collect();
        Self::new(&header, objects.iter().map(row))
    }

    /// The name of each column.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The cells of each row.
    pub fn rows(&self) -> &[Vec<String>] {
        &self.rows
    }

    /// Writes the header and the rows as CSV.
    pub fn write_csv(&self, out: impl io::Write) -> csv::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        self.lines().try_for_each(|line| writer.write_record(line))?;
        Ok(writer.flush()?)
    }

    /// The header and the rows as CSV.
    pub fn csv(&self) -> String {
        let mut bytes = Vec::new();
        self.write_csv(&mut bytes).expect("rows of one length can be written to memory");
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// The table as LaTeX that needs no package: one or more `tabular`s, each of which fits a page of a 10-point
    /// `article`. A long table is folded into columns side by side, and a wide one is split into parts.
    ///
    /// Numbers are set as mathematics with all their digits, other cells are escaped, and empty columns are left out.
    /// The name of a column is taken as LaTeX if it stands between dollar signs.
    ///
    /// ```
    /// let table = pivotless::report::Table::new(&["n", "$N_n(p)$"], [vec!["inf".into(), "1.2e-20".into()]]);
    /// assert!(table.to_latex().contains(r"$\infty$ & $1.2\times10^{-20}$"));
    /// ```
    pub fn to_latex(&self) -> String {
        crate::latex::table(&self.header, &self.rows)
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        [&self.header].into_iter().chain(&self.rows)
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            self.lines().map(|line| line[column].chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<_> = (0..self.header.len()).map(width).collect();
        let padded = |(cell, width): (&String, &usize)| {
            cell.clone() + &" ".repeat(width + 2 - cell.chars().count())
        };
        for line in self.lines() {
            writeln!(f, "{}", line.iter().zip(&widths).map(padded).collect::<String>().trim_end())?;
        }
        Ok(())
    }
}
