//! A list of classes in a few numbers: its totals, or its distribution over a statistic.

use super::statistic::{Statistic, Statistics};
use crate::canon::Canonicalizer;
use crate::enumerate::Shard;
use crate::enumerate::classes::{ClassList, ClassRow, Share};
use crate::latex;
use crate::number::grouped;
use crate::report::Table;
use itertools::Itertools;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// The totals of a list of classes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The size of the matrices.
    pub n: usize,
    /// The number of classes.
    pub classes: u64,
    /// The sum of their counts.
    pub total: u64,
    /// The name of the backend that found them.
    pub backend: String,
    /// Its version.
    pub backend_version: String,
    /// Whether it comes from a stored run, and was not computed now.
    pub stored: bool,
    /// The part of the classes that it covers, unless it covers them all.
    pub shard: Option<Shard>,
}

impl Summary {
    /// The totals of `list`, which `backend` made.
    pub fn of(list: &ClassList, backend: &dyn Canonicalizer) -> Self {
        Self {
            n: list.size(),
            classes: list.rows().len() as u64,
            total: list.total(),
            backend: backend.name().into(),
            backend_version: backend.version().into(),
            stored: false,
            shard: part_of(list),
        }
    }

    /// As one JSON object, with the counts as strings.
    pub fn to_json(&self) -> Value {
        let object = json!({
            "n": self.n,
            "classes": self.classes.to_string(),
            "total": self.total.to_string(),
            "backend": self.backend,
            "backend_version": self.backend_version,
        });
        with_origin(object, self.stored, self.shard)
    }

    /// As a header and one line.
    pub fn to_csv(&self) -> String {
        format!("n,classes,total\n{},{},{}\n", self.n, self.classes, self.total)
    }

    /// The same, as LaTeX.
    pub fn to_latex(&self) -> String {
        let row = vec![self.n.to_string(), self.classes.to_string(), self.total.to_string()];
        latex_with_part(&Table::new(&["n", "classes", "total"], [row]), self.shard)
    }
}

/// The classes and the strongly non-singular matrices at each value of a statistic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClassDistribution {
    /// The size of the matrices.
    pub n: usize,
    /// The statistic.
    pub statistic: Statistic,
    /// The share of each value that occurs.
    pub shares: BTreeMap<u64, Share>,
    /// Whether it comes from a stored run, and was not computed now.
    pub stored: bool,
    /// The part of the classes that it covers, unless it covers them all.
    pub shard: Option<Shard>,
}

impl ClassDistribution {
    /// The distribution of `statistic` over `list`.
    pub fn of(list: &ClassList, statistic: Statistic) -> Self {
        let shares = list.distribution(|row| Statistics::from(row)[statistic]);
        Self { n: list.size(), statistic, shares, stored: false, shard: part_of(list) }
    }

    /// The same numbers, in the type that also holds a distribution by the permanent.
    pub fn table(&self) -> DistributionTable {
        let Self { n, statistic, stored, shard, .. } = *self;
        DistributionTable { n, by: statistic.name(), shares: self.shares.clone(), stored, shard }
    }

    /// A JSON object for each value, with the counts as strings.
    pub fn records(&self) -> Vec<Value> {
        self.table().records()
    }

    /// As one JSON object that holds the [`Self::records`].
    pub fn to_json(&self) -> Value {
        self.table().to_json()
    }

    /// As columns that are aligned to the right, with their sums below.
    pub fn to_text(&self) -> String {
        self.table().to_text()
    }

    /// As a header and a line for each value.
    pub fn to_csv(&self) -> String {
        self.table().to_csv()
    }
}

/// The classes and the matrices at each value of a [`Statistic`] or of the permanent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DistributionTable {
    /// The size of the matrices.
    pub n: usize,
    /// The name of the column of values.
    pub by: &'static str,
    /// The sums at each value that occurs.
    pub shares: BTreeMap<u64, Share>,
    /// Whether it comes from a stored run, and was not computed now.
    pub stored: bool,
    /// The part of the classes that it covers, unless it covers them all.
    pub shard: Option<Shard>,
}

impl DistributionTable {
    /// The distribution of the permanent over `list`.
    pub fn by_permanent(list: &ClassList) -> Self {
        let shares = list.distribution_of(ClassRow::permanents(list.rows()));
        Self { n: list.size(), by: "permanent", shares, stored: false, shard: part_of(list) }
    }

    /// A JSON object for each value, with the counts as strings.
    pub fn records(&self) -> Vec<Value> {
        let record = |(value, share): (&u64, &Share)| {
            json!({
                self.by: value,
                "classes": share.classes.to_string(),
                "matrices": share.matrices.to_string(),
                "members": share.members.to_string(),
                "example": share.example,
            })
        };
        self.shares.iter().map(record).collect()
    }

    /// As one JSON object that holds the [`Self::records`].
    pub fn to_json(&self) -> Value {
        let object = json!({ "n": self.n, "by": self.by, "distribution": self.records() });
        with_origin(object, self.stored, self.shard)
    }

    /// As columns that are aligned to the right, with their sums below.
    pub fn to_text(&self) -> String {
        let name = self.by;
        let mut rows = vec![[name, "classes", "matrices", "members", "example"].map(str::to_owned)];
        let mut sums = [0u128; 3];
        for (value, share) in &self.shares {
            let counts = [share.classes, share.matrices, share.members];
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += u128::from(count));
            let [classes, matrices, members] = counts.map(grouped);
            let example = share.example.map(|matrix| matrix.to_string()).unwrap_or_default();
            rows.push([grouped(value), classes, matrices, members, example]);
        }
        let [classes, matrices, members] = sums.map(grouped);
        rows.push(["all".into(), classes, matrices, members, String::new()]);

        let widest = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        let widths: [usize; 5] = std::array::from_fn(widest);
        let mut text = String::new();
        for row in &rows {
            let line =
                row.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}")).join("  ");
            text += line.trim_end();
            text.push('\n');
        }
        text
    }

    /// As a header and a line for each value.
    pub fn to_csv(&self) -> String {
        self.cells().csv()
    }

    /// The same rows, as [`Table::to_latex`] lays them out.
    pub fn to_latex(&self) -> String {
        latex_with_part(&self.cells(), self.shard)
    }

    fn cells(&self) -> Table {
        let row = |(&value, share): (&u64, &Share)| {
            let numbers = [value, share.classes, share.matrices, share.members];
            let example = share.example.map(|matrix| matrix.to_string());
            numbers.iter().map(u64::to_string).chain(example).collect()
        };
        let header = [self.by, "classes", "matrices", "members", "example"];
        Table::new(&header, self.shares.iter().map(row))
    }
}

/// A table as LaTeX, after a comment that names its part if it has one.
pub(super) fn latex_with_part(table: &Table, shard: Option<Shard>) -> String {
    let about = shard.map(|shard| format!("Only part {shard} of the classes"));
    latex::comment(&about.unwrap_or_default()) + &table.to_latex()
}

fn part_of(list: &ClassList) -> Option<Shard> {
    Some(list.shard()).filter(|&shard| shard != Shard::WHOLE)
}

/// Adds to a JSON object whether it is stored, and its part if it has one.
fn with_origin(mut object: Value, stored: bool, shard: Option<Shard>) -> Value {
    object["stored"] = stored.into();
    if let Some(shard) = shard {
        object["shard"] = shard.to_string().into();
    }
    object
}
