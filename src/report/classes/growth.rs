//! Exact growth factors in print: their distribution over a list of classes, and the members of one class.

use super::summary::latex_with_part;
use crate::enumerate::Shard;
use crate::enumerate::classes::export::Format;
use crate::enumerate::classes::{
    ClassList, GrowthFactor, MAX_DISTRIBUTION_SIZE, Member, Members, Share, growth_shares,
};
use crate::number::grouped;
use crate::report::Table;
use crate::simd::Isa;
use crate::{Error, Monitor, Result, latex};
use itertools::Itertools;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

const COLUMNS: [&str; 5] = ["growth", "classes", "matrices", "members", "example"];

/// The strongly non-singular matrices of some classes, by their growth factor.
///
/// ```
/// use pivotless::report::classes::GrowthDistribution;
/// use pivotless::{Monitor, simd::Isa};
///
/// let distribution = GrowthDistribution::of(&pivotless::classes(4)?, Isa::from_env()?, &Monitor::new())?;
/// assert_eq!(distribution.shares[&3.into()].matrices, 40);
/// # Ok::<(), pivotless::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GrowthDistribution {
    /// The size of the matrices.
    pub n: usize,
    /// The share of each growth factor that occurs. Its `matrices` and its `example` have exactly that growth factor.
    /// Its `classes` are those that hold such a matrix, and its `members` are all the matrices of those classes. One
    /// class can therefore be in several shares.
    pub shares: BTreeMap<GrowthFactor, Share>,
    /// Whether it comes from a stored run, and was not computed now.
    pub stored: bool,
    /// The part of the classes that it covers, unless it covers them all.
    pub shard: Option<Shard>,
}

impl GrowthDistribution {
    /// The largest n.
    pub const MAX_SIZE: usize = MAX_DISTRIBUTION_SIZE;

    /// Fails unless there is a distribution for this size. Call it to refuse a size before its list is made.
    pub fn check_size(n: usize) -> Result<()> {
        match n {
            1..=Self::MAX_SIZE => Ok(()),
            _ => Err(Error::Input(format!(
                "the exact distribution of the growth factor is for n from 1 to {}, not {n}",
                Self::MAX_SIZE
            ))),
        }
    }

    /// The distribution over `list`, computed on the current rayon pool. Each example is from the first class in the
    /// list that has its growth factor.
    pub fn of(list: &ClassList, isa: Isa, monitor: &Monitor) -> Result<Self> {
        Self::check_size(list.size())?;
        let shares = growth_shares(list, isa, monitor)?;
        let shard = Some(list.shard()).filter(|&shard| shard != Shard::WHOLE);
        Ok(Self { n: list.size(), shares, stored: false, shard })
    }

    /// The number of strongly non-singular matrices: N_n, if the list was whole.
    pub fn total(&self) -> u128 {
        self.shares.values().map(|share| u128::from(share.matrices)).sum()
    }

    /// The cells of each row, with the counts as `number` writes them.
    fn rows(&self, number: fn(u64) -> String) -> impl Iterator<Item = [String; COLUMNS.len()]> {
        self.shares.iter().map(move |(growth, share)| {
            let [classes, matrices, members] =
                [share.classes, share.matrices, share.members].map(number);
            let example = share.example.map(|matrix| matrix.to_string()).unwrap_or_default();
            [growth.to_string(), classes, matrices, members, example]
        })
    }

    /// A JSON object for each growth factor, in increasing order, with all values as strings.
    pub fn records(&self) -> Vec<Value> {
        let record = |row| COLUMNS.into_iter().zip::<[String; COLUMNS.len()]>(row).collect();
        self.rows(|count| count.to_string()).map(record).collect()
    }

    /// As one JSON object that holds the [`Self::records`].
    pub fn to_json(&self) -> Value {
        let mut object = json!({
            "n": self.n,
            "by": "growth",
            "distribution": self.records(),
            "stored": self.stored,
        });
        if let Some(shard) = self.shard {
            object["shard"] = shard.to_string().into();
        }
        object
    }

    /// As columns that are aligned to the right. Only the matrices have a sum below, since the rows share classes.
    pub fn to_text(&self) -> String {
        let mut rows = vec![COLUMNS.map(str::to_owned)];
        rows.extend(self.rows(grouped));
        rows.push(["all", "", &grouped(self.total()), "", ""].map(str::to_owned));
        let widest = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        let widths: [usize; COLUMNS.len()] = std::array::from_fn(widest);
        let line = |row: &[String; COLUMNS.len()]| {
            let mut cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}"));
            cells.join("  ").trim_end().to_owned() + "\n"
        };
        rows.iter().map(line).collect()
    }

    /// As a header and a line for each growth factor.
    pub fn to_csv(&self) -> String {
        Table::new(&COLUMNS, self.rows(|count| count.to_string()).map(Vec::from)).csv()
    }

    /// The rows of [`Self::to_csv`], as [`Table::to_latex`] lays them out.
    pub fn to_latex(&self) -> String {
        let rows = self.rows(|count| count.to_string()).map(Vec::from);
        latex_with_part(&Table::new(&COLUMNS, rows), self.shard)
    }
}

impl Members {
    /// Writes a line for each of the first `limit` members: as JSON lines, CSV or LaTeX, or else as text.
    #[doc(hidden)]
    pub fn write(&self, limit: u64, format: Format, out: &mut dyn Write) -> io::Result<()> {
        if format == Format::Latex {
            let write_csv = |csv: &mut dyn Write| self.write(limit, Format::Csv, csv);
            return latex::write_list(self.len().min(limit), out, write_csv);
        }
        let mut out = BufWriter::with_capacity(1 << 16, out);
        if format == Format::Csv {
            writeln!(out, "matrix,growth")?;
        }
        for (_, Member { matrix, growth }) in (0..limit).zip(self.iter()) {
            match format {
                Format::Jsonl => writeln!(out, r#"{{"matrix":"{matrix}","growth":"{growth}"}}"#)?,
                Format::Csv => writeln!(out, "{matrix},{growth}")?,
                _ => writeln!(out, "{matrix}  growth {growth}")?,
            }
        }
        out.flush()
    }
}
